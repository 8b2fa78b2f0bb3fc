//! The services under Scheme's numeric tower, which is itself in `runtime/scheme/core/numbers`.
//!
//! An *integer* here is a fixnum or a bignum, and no bignum has a value that a fixnum could hold.

pub(crate) mod bits;
pub(crate) mod flonum;
pub(crate) mod integer;
pub(crate) mod numeral;
pub(crate) mod random;
