//! The SSA control-flow graph and optimiser of exprsc.
