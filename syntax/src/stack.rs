//! Lets recursion follow a program's nesting, however deep.

/// Runs `work`, on a fresh piece of stack if this one is nearly used up.
/// Every function that recurses over a tree calls it once for each level.
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(feature = "std")]
    {
        const MARGIN: usize = 256 << 10;
        const PIECE: usize = 16 << 20;
        stacker::maybe_grow(MARGIN, PIECE, work)
    }
    #[cfg(not(feature = "std"))]
    work()
}
