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
    /// Lists the pending calls on standard error.
    Backtrace "backtrace" backtrace::list_calls() -> VOID, Writes;

    // Weak references

    /// A new ephemeron, as a bytevector. One that is `strong` never breaks.
    MakeEphemeron "make-ephemeron" weak::make_ephemeron(key, datum, strong) -> BYTEVECTOR, Reads;
    /// Its key, or `#f` if it is broken.
    EphemeronKey "ephemeron-key" weak::ephemeron_key(ephemeron) -> WEAKLY_HELD | BOOLEAN, Reads;
    /// Its datum, or `#f` if it is broken.
    EphemeronDatum "ephemeron-datum" weak::ephemeron_datum(ephemeron) -> WEAKLY_HELD | BOOLEAN, Reads;
    /// Whether a collection has found its key dead.
    EphemeronBroken "ephemeron-broken?" weak::is_broken(ephemeron) -> BOOLEAN, Reads;
    /// Does nothing, but needs a value for it.
    KeepAlive "keep-alive" weak::keep_alive(value) -> VOID, Writes;
    /// Frees all that is dead.
    CollectGarbage "collect-garbage" weak::collect_garbage() -> VOID, Writes;
    /// Sets the byte for each symbol that may still be held, and yields the words looked through.
    MarkSymbols "mark-symbols!" weak::mark_symbols(marks) -> FIXNUM, Writes;

    // Hashing

    /// A fixnum that is not negative, and is always the same for values that are `eq?`.
    IdentityHash "identity-hash" hash::identity_hash(value) -> FIXNUM, Reads;
    /// The like for flonums, bignums, strings and bytevectors with the same contents.
    ContentsHash "contents-hash" hash::contents_hash(object) -> FIXNUM, Reads;
    /// Puts two objects in one set, and says whether they already were.
    Unite "unite!" hash::unite(a, b) -> BOOLEAN, Writes;
    /// Leaves each object in a set of its own again.
    ForgetUnions "forget-unions!" hash::forget_unions() -> VOID, Writes;
} } }

pub(crate) use rows;
