//! The operations that compiled code leaves to the runtime, one row each.
//!
//! A service takes up to four words and returns one. It is called through
//! [`CALL_SERVICE`](crate::abi::CALL_SERVICE), may collect, and trusts its caller to have checked
//! the arguments. Its row names the function that does the work, which also takes the heap and the
//! roots; in the archive, the row exports that function under the service's symbol.

macro_rules! services {
    ($($(#[$doc:meta])* $variant:ident $name:literal
        $module:ident::$function:ident($($parameter:ident),*);)*) => {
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
        }

        $(
            #[cfg(exprsc_archive)]
            #[unsafe(export_name = concat!("exprsc_", stringify!($function)))]
            unsafe extern "C" fn $function($($parameter: u64),*) -> u64 {
                // SAFETY: compiled code calls this at a safepoint, with checked arguments.
                unsafe {
                    crate::executable::serve(|heap, roots| {
                        crate::$module::$function(heap, roots, $($parameter),*)
                    })
                }
            }
        )*
    };
}

services! {
    /// A new vector of zeros, whose length is a fixnum that is not negative.
    MakeVector "make-vector" vector::make_vector(length);
    /// A new vector with the elements of a static one.
    CopyVector "copy-vector" vector::copy_vector(template);
}
