//! The services on numbers and their numerals.

macro_rules! rows { ($($earlier:tt)*) => { rows::unicode::rows! {
    $($earlier)*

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
} } }

pub(crate) use rows;
