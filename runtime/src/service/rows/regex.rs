//! The services that regular expressions use.

macro_rules! rows { ($($earlier:tt)*) => { rows::foreign::rows! {
    $($earlier)*

    // Regular expressions

    /// The first letter of the name of a character's general category.
    CategoryInitial "category-initial" regex::category_initial(character) -> CHARACTER, Pure;
    /// How many characters make the extended grapheme cluster with which part of a string begins.
    GraphemeSize "grapheme-size" regex::grapheme_size(from, start, end) -> FIXNUM, Reads;
} } }

pub(crate) use rows;
