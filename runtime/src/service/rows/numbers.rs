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

    // Integers as bits, in two's complement

    /// The bits that both have.
    IntegerAnd "integer-and" integer::integer_and(a, b) -> FIXNUM | BIGNUM, Pure;
    /// The bits that either has.
    IntegerOr "integer-or" integer::integer_or(a, b) -> FIXNUM | BIGNUM, Pure;
    /// The bits that just one has.
    IntegerXor "integer-xor" integer::integer_xor(a, b) -> FIXNUM | BIGNUM, Pure;
    /// The product with a power of two, rounded down.
    IntegerShift "integer-shift" bits::integer_shift(integer, count) -> FIXNUM | BIGNUM, Pure;
    /// The place of a bignum's lowest one.
    BignumFirstBit "bignum-first-bit" bits::bignum_first_bit(bignum) -> FIXNUM, Pure;
    /// How many of its bits differ from its sign.
    BignumBitCount "bignum-bit-count" bits::bignum_bit_count(bignum) -> FIXNUM, Pure;
    /// Whether it has a one at a place.
    BignumBit "bignum-bit?" bits::bignum_bit(bignum, place) -> BOOLEAN, Pure;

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
    /// Two to a power.
    Exp2 "flexp2" flonum::exp2(x) -> FLONUM, Pure;
    /// One less than the exponential.
    ExpLessOne "flexpm1" flonum::expm1(x) -> FLONUM, Pure;
    /// The logarithm of one more.
    LogOfOneMore "fllog1p" flonum::log1p(x) -> FLONUM, Pure;
    /// The logarithm to base two.
    Log2 "fllog2" flonum::log2(x) -> FLONUM, Pure;
    /// The logarithm to base ten.
    Log10 "fllog10" flonum::log10(x) -> FLONUM, Pure;
    /// The cube root.
    CubeRoot "flcbrt" flonum::cbrt(x) -> FLONUM, Pure;
    /// The hyperbolic tangent.
    Tanh "fltanh" flonum::tanh(x) -> FLONUM, Pure;
    /// The inverse hyperbolic sine.
    Asinh "flasinh" flonum::asinh(x) -> FLONUM, Pure;
    /// The inverse hyperbolic cosine.
    Acosh "flacosh" flonum::acosh(x) -> FLONUM, Pure;
    /// The inverse hyperbolic tangent.
    Atanh "flatanh" flonum::atanh(x) -> FLONUM, Pure;
    /// The gamma function.
    Gamma "flgamma" flonum::tgamma(x) -> FLONUM, Pure;
    /// The logarithm of its magnitude.
    LogGamma "fllog-gamma" flonum::lgamma(x) -> FLONUM, Pure;
    /// The error function.
    Erf "flerf" flonum::erf(x) -> FLONUM, Pure;
    /// One less that.
    Erfc "flerfc" flonum::erfc(x) -> FLONUM, Pure;
    /// A Bessel function of the first kind.
    FirstBessel "flfirst-bessel" flonum::jn(order, x) -> FLONUM, Pure;
    /// One of the second kind.
    SecondBessel "flsecond-bessel" flonum::yn(order, x) -> FLONUM, Pure;
    /// The magnitude of the first, with the sign of the second.
    CopySign "flcopysign" flonum::copysign(x, y) -> FLONUM, Pure;
    /// The neighbour of the first that is towards the second.
    Adjacent "fladjacent" flonum::nextafter(x, y) -> FLONUM, Pure;
    /// A product plus a third, rounded once.
    MultiplyAdd "flmultiply-add" flonum::fma(x, y, z) -> FLONUM, Pure;
    /// What a quotient that is rounded towards zero leaves.
    FloatRemainder "flremainder" flonum::fmod(x, y) -> FLONUM, Pure;
    /// What one that is rounded to the nearest leaves.
    NearestRemainder "flnearest-remainder" flonum::remainder(x, y) -> FLONUM, Pure;
    /// The sign and the low bits of that quotient.
    QuotientBits "flquotient-bits" flonum::quotient_bits(x, y) -> FIXNUM, Pure;
    /// The logarithm to base two of the magnitude, rounded down, as C's `ilogb` has it.
    Exponent "flexponent" flonum::exponent(x) -> FIXNUM, Pure;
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
    /// The flonum nearest to the product of a quotient and a power of two.
    ScaledRatio "scaled-ratio" flonum::scaled_ratio(above, below, power) -> FLONUM, Pure;

    // Uniform vectors

    /// A new one, full of zeros. The element is given by its number.
    MakeUniform "make-uniform" uniform::make_uniform(element, length) -> UNIFORM, Reads;
    /// The same for elements of 64 bits, full of one number.
    MakeFilledUniform "make-filled-uniform" uniform::make_filled_uniform(element, length, fill)
        -> UNIFORM, Reads;
    /// The name of its element.
    UniformTag "uniform-tag" uniform::uniform_tag(vector) -> STRING, Reads;
    /// The number at an index.
    UniformRef "uniform-ref" uniform::uniform_ref(vector, at) -> FIXNUM | BIGNUM | FLONUM, Reads;
    /// The same, where that is an integer of 64 bits.
    WideRef "wide-ref" uniform::wide_ref(vector, at) -> FIXNUM | BIGNUM, Reads;
    /// Stores a value if it is a number that fits, and says whether it is.
    UniformSet "uniform-set!" uniform::uniform_set(vector, at, number) -> BOOLEAN, Writes;
    /// Whether two have the same element and hold the same.
    SameUniform "same-uniform?" uniform::same_uniform(a, b) -> BOOLEAN, Reads;

    // The state of a generator of random numbers

    /// Draws a fixnum from zero up to a limit.
    RandomBelow "random-below!" random::random_below(state, limit) -> FIXNUM, Writes;
    /// Mixes a fixnum into it.
    RandomStir "random-stir!" random::random_stir(state, seed) -> VOID, Writes;
    /// Mixes in what differs from run to run.
    Randomize "randomize!" random::randomize(state) -> VOID, Writes;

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
