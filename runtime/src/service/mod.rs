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

pub use self::facts::{Effects, Yields};
use crate::machine::Machine;
use crate::mutator::Made;
use crate::number::{flonum, integer, numeral};
use crate::{context, continuation, file, hash, sequence, unicode, vector};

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

services! {
    // Vectors

    /// A new vector of zeros, whose length is a fixnum that is not negative.
    MakeVector "make-vector" vector::make_vector(length) -> VECTOR, Reads;
    /// A new vector with the elements of a static one.
    CopyVector "copy-vector" vector::copy_vector(template) -> VECTOR, Reads;
    /// A new vector with `fill` for each element.
    MakeFilledVector "make-filled-vector" vector::make_filled_vector(length, fill) -> VECTOR, Reads;

    // Integers, each a fixnum or a bignum

    /// A sum.
    IntegerAdd "integer-add" integer::integer_add(a, b) -> FIXNUM | BIGNUM, Pure;
    /// A difference.
    IntegerSubtract "integer-subtract" integer::integer_subtract(a, b) -> FIXNUM | BIGNUM, Pure;
    /// A product.
    IntegerMultiply "integer-multiply" integer::integer_multiply(a, b) -> FIXNUM | BIGNUM, Pure;
    /// A quotient, rounded towards zero. The divisor is not zero.
    IntegerQuotient "integer-quotient" integer::integer_quotient(a, b) -> FIXNUM | BIGNUM, Pure;
    /// What that leaves.
    IntegerRemainder "integer-remainder" integer::integer_remainder(a, b) -> FIXNUM | BIGNUM, Pure;
    /// The greatest common divisor of two that are not both zero.
    IntegerGcd "integer-gcd" integer::integer_gcd(a, b) -> FIXNUM | BIGNUM, Pure;
    /// The square root, rounded down, of one that is not negative.
    IntegerRoot "integer-root" integer::integer_root(a) -> FIXNUM | BIGNUM, Pure;
    /// A power.
    IntegerPower "integer-power" integer::integer_power(base, exponent) -> FIXNUM | BIGNUM, Pure;
    /// How many bits the magnitude has.
    IntegerLength "integer-length" integer::integer_length(a) -> FIXNUM, Pure;
    /// -1, 0 or 1, as the first is less than, equal to or greater than the second.
    IntegerCompare "integer-compare" integer::integer_compare(a, b) -> FIXNUM, Pure;
    /// Whether a bignum is odd.
    BignumOdd "bignum-odd?" integer::bignum_is_odd(bignum) -> BOOLEAN, Pure;

    // Flonums

    /// The exponential.
    Exp "flexp" flonum::exp(x) -> FLONUM, Pure;
    /// The natural logarithm.
    Log "fllog" flonum::log(x) -> FLONUM, Pure;
    /// A power.
    Pow "flpow" flonum::pow(x, y) -> FLONUM, Pure;
    /// The distance of a point from the origin.
    Hypot "flhypot" flonum::hypot(x, y) -> FLONUM, Pure;
    /// The sine.
    Sin "flsin" flonum::sin(x) -> FLONUM, Pure;
    /// The cosine.
    Cos "flcos" flonum::cos(x) -> FLONUM, Pure;
    /// The tangent.
    Tan "fltan" flonum::tan(x) -> FLONUM, Pure;
    /// The hyperbolic sine.
    Sinh "flsinh" flonum::sinh(x) -> FLONUM, Pure;
    /// The hyperbolic cosine.
    Cosh "flcosh" flonum::cosh(x) -> FLONUM, Pure;
    /// The inverse sine.
    Asin "flasin" flonum::asin(x) -> FLONUM, Pure;
    /// The inverse cosine.
    Acos "flacos" flonum::acos(x) -> FLONUM, Pure;
    /// The inverse tangent.
    Atan "flatan" flonum::atan(x) -> FLONUM, Pure;
    /// The angle of a point.
    Atan2 "flatan2" flonum::atan2(y, x) -> FLONUM, Pure;
    /// The product with a power of two.
    Scale "flscale" flonum::scale(x, power) -> FLONUM, Pure;
    /// How many binary digits follow the point.
    BinaryPlaces "binary-places" flonum::binary_places(x) -> FIXNUM, Pure;
    /// The exact value of a flonum that is an integer.
    FlonumToInteger "flonum->integer" flonum::flonum_to_integer(x) -> FIXNUM | BIGNUM, Pure;
    /// The flonum nearest to an integer.
    IntegerToFlonum "integer->flonum" flonum::integer_to_flonum(integer) -> FLONUM, Pure;
    /// The flonum nearest to a quotient.
    RatioToFlonum "ratio->flonum" flonum::ratio_to_flonum(above, below) -> FLONUM, Pure;

    // Numerals

    /// The sign and digits of a bignum.
    BignumToString "bignum->string" integer::bignum_to_string(bignum, radix) -> STRING, Reads;
    /// The shortest decimal that reads back as a flonum.
    FlonumToString "flonum->string" numeral::flonum_to_string(x) -> STRING, Reads;
    /// The value of a string of digits.
    ParseInteger "parse-integer" numeral::parse_integer(digits, radix) -> FIXNUM | BIGNUM, Reads;
    /// The flonum nearest to a decimal.
    ParseFlonum "parse-flonum" numeral::parse_flonum(numeral) -> FLONUM, Reads;

    // Strings and bytevectors

    /// A new string, full of one character.
    MakeCharacters "make-characters" sequence::make_characters(length, fill) -> STRING, Reads;
    /// A new bytevector, full of one byte.
    MakeBytes "make-bytes" sequence::make_bytes(length, fill) -> BYTEVECTOR, Reads;
    /// A copy of part of a string.
    SliceString "slice-string" sequence::slice_string(from, start, end) -> STRING, Reads;
    /// A copy of part of a bytevector.
    SliceBytes "slice-bytes" sequence::slice_bytes(from, start, end) -> BYTEVECTOR, Reads;
    /// A new string with the characters of two.
    JoinStrings "join-strings" sequence::join_strings(front, back) -> STRING, Reads;
    /// Copies all of a string into a string, or of a bytevector into a bytevector.
    Place "place!" sequence::place(to, at, from) -> VOID, Writes;
    /// -1, 0 or 1, as the first string is less than, equal to or greater than the second.
    CompareStrings "compare-strings" sequence::compare_strings(a, b) -> FIXNUM, Reads;
    /// Whether two bytevectors hold the same.
    SameBytes "same-bytes?" sequence::same_bytes(a, b) -> BOOLEAN, Reads;
    /// Part of a string as UTF-8.
    EncodeUtf8 "encode-utf8" sequence::encode_utf8(from, start, end) -> BYTEVECTOR, Reads;
    /// The reverse, with U+FFFD for what is not UTF-8.
    DecodeUtf8 "decode-utf8" sequence::decode_utf8(from, start, end) -> STRING, Reads;

    // Unicode

    /// Whether a character has the property Alphabetic.
    Alphabetic "alphabetic?" unicode::is_alphabetic(character) -> BOOLEAN, Pure;
    /// Whether it has the property Uppercase.
    UpperCase "upper-case?" unicode::is_upper_case(character) -> BOOLEAN, Pure;
    /// Whether it has the property Lowercase.
    LowerCase "lower-case?" unicode::is_lower_case(character) -> BOOLEAN, Pure;
    /// Whether it has the property White_Space.
    WhiteSpace "white-space?" unicode::is_white_space(character) -> BOOLEAN, Pure;
    /// Its value as a decimal digit, or `#f`.
    DigitValue "digit-value" unicode::digit_value(character) -> FIXNUM | BOOLEAN, Pure;
    /// Its upper case, if that is one character.
    CharUpcase "char-upcase" unicode::char_upcase(character) -> CHARACTER, Pure;
    /// Its lower case.
    CharDowncase "char-downcase" unicode::char_downcase(character) -> CHARACTER, Pure;
    /// Its simple case folding.
    CharFoldcase "char-foldcase" unicode::char_foldcase(character) -> CHARACTER, Pure;
    /// A string in upper case.
    StringUpcase "string-upcase" unicode::string_upcase(string) -> STRING, Reads;
    /// A string in lower case.
    StringDowncase "string-downcase" unicode::string_downcase(string) -> STRING, Reads;
    /// The full case folding of a string.
    StringFoldcase "string-foldcase" unicode::string_foldcase(string) -> STRING, Reads;

    // Files. One that fails yields a string that says why.

    /// The descriptor of a file that it opens for input, or empties or makes for output.
    OpenFile "open-file" file::open_file(path, for_output) -> FIXNUM | STRING, Writes;
    /// Flushes and closes a file.
    CloseFile "close-file" file::close_file(file) -> BOOLEAN | STRING, Writes;
    /// Writes a character as UTF-8.
    PutCharacter "put-character" file::put_character(file, character) -> BOOLEAN | STRING, Writes;
    /// Writes a byte.
    PutByte "put-byte" file::put_byte(file, byte) -> BOOLEAN | STRING, Writes;
    /// Writes a string or a bytevector.
    Put "put" file::put(file, sequence) -> BOOLEAN | STRING, Writes;
    /// Writes what is buffered for a file.
    FlushFile "flush-file" file::flush_file(file) -> BOOLEAN | STRING, Writes;
    /// Writes what is buffered for all.
    FlushFiles "flush-files" file::flush_files() -> BOOLEAN | STRING, Writes;
    /// Reads into a string or a bytevector, and yields how many elements: 0 at the end.
    Get "get!" file::get(file, buffer) -> FIXNUM | STRING, Writes;
    /// Whether a read would return at once.
    FileReady "file-ready?" file::is_ready(file) -> BOOLEAN, Writes;
    /// Whether a path leads anywhere.
    FileExists "file-exists?" file::file_exists(path) -> BOOLEAN, Writes;
    /// Removes a file.
    DeleteFile "delete-file" file::delete_file(path) -> BOOLEAN | STRING, Writes;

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
