//! The operations that compiled code leaves to the runtime, one row each.
//!
//! A service takes up to four words and returns one. It is called through
//! [`CALL_SERVICE`](crate::abi::CALL_SERVICE), may collect, and trusts its caller to have checked
//! the arguments. Its row names the function that does the work, which takes the stopped program
//! first, and gives what it [`Yields`] and its [`Effects`]. In the archive, the row exports that
//! function under the service's symbol.

mod facts;

pub use self::facts::{Effects, Yields};
use crate::machine::Machine;
use crate::mutator::Made;

macro_rules! services {
    ($($(#[$doc:meta])* $variant:ident $name:literal
        $module:ident::$function:ident($($parameter:ident),*)
        -> $($yields:ident)|+, $effects:ident;)*) => {
        /// An operation that compiled code leaves to the runtime.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Service {
            $($(#[$doc])* $variant,)*
        }

        impl Service {
            /// Every service, in the order of their discriminants.
            pub const ALL: &[Service] = &[$(Service::$variant),*];

            /// Its name in listings.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Service::$variant => $name,)*
                }
            }

            /// The symbol of its function in the runtime archive.
            pub const fn symbol(self) -> &'static str {
                match self {
                    $(Service::$variant => concat!("exprsc_", stringify!($function)),)*
                }
            }

            /// How many arguments it takes.
            pub const fn parameters(self) -> usize {
                match self {
                    $(Service::$variant => <[&str]>::len(&[$(stringify!($parameter)),*]),)*
                }
            }

            /// The kinds of value that it may return.
            pub const fn yields(self) -> Yields {
                match self {
                    $(Service::$variant => Yields::NEVER$(.union(Yields::$yields))+,)*
                }
            }

            /// What else it does.
            pub const fn effects(self) -> Effects {
                match self {
                    $(Service::$variant => Effects::$effects,)*
                }
            }

            /// Does its work. The arguments beyond its parameters are ignored.
            ///
            /// # Safety
            ///
            /// The program is stopped at a safepoint, and has checked the arguments.
            pub unsafe fn call(self, program: &mut impl Machine, arguments: [u64; 4]) -> Made {
                match self {
                    $(Service::$variant => {
                        let [$($parameter,)* ..] = arguments;
                        // SAFETY: as the caller promises.
                        unsafe { crate::$module::$function(program, $($parameter),*) }
                    })*
                }
            }
        }

        $(
            #[cfg(exprsc_archive)]
            #[unsafe(export_name = concat!("exprsc_", stringify!($function)))]
            unsafe extern "C" fn $function($($parameter: u64),*) -> u64 {
                // SAFETY: compiled code calls this at a safepoint, with checked arguments.
                unsafe {
                    crate::executable::serve(|program| {
                        crate::$module::$function(program, $($parameter),*)
                    })
                }
            }
        )*
    };
}

services! {
    // Vectors

    /// A new vector of zeros, whose length is a fixnum that is not negative.
    MakeVector "make-vector" vector::make_vector(length) -> VECTOR, Reads;
    /// A new vector with the elements of a static one.
    CopyVector "copy-vector" vector::copy_vector(template) -> VECTOR, Reads;
    /// A new vector with `fill` for each element.
    MakeFilledVector "make-filled-vector" vector::make_filled_vector(length, fill) -> VECTOR, Reads;

    // Numbers

    // Characters, strings and bytevectors

    // Files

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

    // The source and the process

    /// The `file:line:column` of a site.
    SitePlace "site-place" context::site_place(site) -> STRING, Reads;
    /// What a site says has failed.
    SiteText "site-text" context::site_text(site) -> STRING, Reads;
    /// A word of the command line, or `#f` past the last.
    Argument "argument" context::argument(index) -> STRING | BOOLEAN, Reads;
    /// An entry of the environment as `NAME=value`, or `#f` past the last.
    EnvironmentEntry "environment-entry" context::environment_entry(index) -> STRING | BOOLEAN, Reads;
    /// Ends the process with a status, and does nothing first.
    Exit "exit" context::exit(status) -> NEVER, Writes;
    /// The time on a clock that never goes back.
    MonotonicNanoseconds "monotonic-nanoseconds" context::monotonic_nanoseconds() -> FIXNUM, Writes;
    /// The time since the start of 1970, without leap seconds.
    EpochSeconds "epoch-seconds" context::epoch_seconds() -> FLONUM, Writes;
}
