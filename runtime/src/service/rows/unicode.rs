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

    // Sets of characters, each a new string of the characters at which its runs start and stop

    /// Those that have the property Alphabetic.
    AlphabeticBounds "alphabetic-bounds" unicode::alphabetic_bounds() -> STRING, Reads;
    /// Those that have the property Uppercase.
    UpperCaseBounds "upper-case-bounds" unicode::upper_case_bounds() -> STRING, Reads;
    /// Those that have the property Lowercase.
    LowerCaseBounds "lower-case-bounds" unicode::lower_case_bounds() -> STRING, Reads;
    /// Those that have the property White_Space.
    WhiteSpaceBounds "white-space-bounds" unicode::white_space_bounds() -> STRING, Reads;
    /// Those that are of the category Lt.
    TitleCaseBounds "title-case-bounds" unicode::title_case_bounds() -> STRING, Reads;
    /// Those that are of the category Nd.
    DigitBounds "digit-bounds" unicode::digit_bounds() -> STRING, Reads;
    /// Those that are the tab or of the category Zs.
    BlankBounds "blank-bounds" unicode::blank_bounds() -> STRING, Reads;
    /// Those that are of a category P.
    PunctuationBounds "punctuation-bounds" unicode::punctuation_bounds() -> STRING, Reads;
    /// Those that are of a category S.
    SymbolBounds "symbol-bounds" unicode::symbol_bounds() -> STRING, Reads;
    /// Those that are of a category L, M, N, P or S.
    GraphicBounds "graphic-bounds" unicode::graphic_bounds() -> STRING, Reads;
} } }

pub(crate) use rows;
