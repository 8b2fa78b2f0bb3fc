//! A graph-colouring register allocator for SSA code, with an independent checker.
