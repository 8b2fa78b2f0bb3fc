//! The services that consult the tables of Unicode.

macro_rules! rows { ($($earlier:tt)*) => { rows::control::rows! {
    $($earlier)*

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
} } }

pub(crate) use rows;
