//! The services that reach the stack or the collector.

macro_rules! rows { ($($earlier:tt)*) => { rows::system::rows! {
    $($earlier)*

    // Continuations

    /// Returns its own continuation, and after that each value that is thrown to it.
    Capture "capture" continuation::capture() -> RESUMED, Transfers;
    /// Returns a value to a continuation.
    Throw "throw" continuation::throw(continuation, value) -> NEVER, Transfers;
    /// Returns its own continuation to another one.
    Switch "switch" continuation::switch(continuation) -> RESUMED, Transfers;
    /// Lets go of the frames that have been captured. The program must not return to them.
    ForgetCallers "forget-callers" continuation::forget_callers() -> VOID, Writes;

    // Hashing

    /// A fixnum that is not negative, and is always the same for values that are `eq?`.
    IdentityHash "identity-hash" hash::identity_hash(value) -> FIXNUM, Reads;
    /// The like for flonums, bignums, strings and bytevectors with the same contents.
    ContentsHash "contents-hash" hash::contents_hash(object) -> FIXNUM, Reads;
} } }

pub(crate) use rows;
