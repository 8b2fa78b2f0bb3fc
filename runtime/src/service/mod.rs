//! The operations that compiled code leaves to the runtime, one row each.
//!
//! A service takes up to four words and returns one. It is called through
//! [`CALL_SERVICE`](crate::abi::CALL_SERVICE), may collect, and trusts its caller to have checked
//! the arguments. Its row names the function that does the work, which takes the stopped program
//! first, and gives what it [`Yields`] and its [`Effects`]. In the archive, the row exports that
//! function under the service's symbol.
//!
//! Bytecode files call services by name, so a name that has been released keeps its meaning.

mod facts;
mod rows;

pub use self::facts::{Effects, Yields};
use crate::mutator::Made;
use crate::number::*;
use crate::runner::Runner;
use crate::*;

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
            pub unsafe fn call(self, program: &mut impl Runner, arguments: [u64; 4]) -> Made {
                match self {
                    $(Service::$variant => {
                        let [$($parameter,)* ..] = arguments;
                        // SAFETY: as the caller promises.
                        unsafe { $module::$function(program, $($parameter),*) }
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
                        $module::$function(program, $($parameter),*)
                    })
                }
            }
        )*
    };
}

rows::evaluation::rows! {}
