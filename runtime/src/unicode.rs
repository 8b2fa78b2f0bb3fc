//! The services that need Unicode's tables. A program that calls none of them links no table.

use alloc::string::String;

use unicase::UniCase;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use crate::layout::{self, FALSE, fixnum};
use crate::mutator::{Made, Mutator};
use crate::sequence::slice_string;
use crate::value::{self, boolean, character, text};

/// Defines services that take a character.
macro_rules! of_characters {
    ($($name:ident $answer:expr;)*) => {$(
        pub(crate) unsafe fn $name(_: &mut impl Mutator, value: u64) -> Made {
            let answer: fn(char) -> u64 = $answer;
            Ok(answer(character(value)))
        }
    )*};
}

of_characters! {
    is_alphabetic |c| boolean(c.is_alphabetic());
    is_upper_case |c| boolean(c.is_uppercase());
    is_lower_case |c| boolean(c.is_lowercase());
    is_white_space |c| boolean(c.is_whitespace());
    digit_value |c| digit(c).map_or(FALSE, fixnum);
    char_upcase |c| layout::character(only(c.to_uppercase()).or_else(|| titlecase(c)).unwrap_or(c));
    char_downcase |c| layout::character(c.to_lowercase().next().unwrap_or(c));
    char_foldcase |c| {
        let folded = only(fold(c.encode_utf8(&mut [0; 4])).chars());
        layout::character(folded.or_else(|| only(c.to_lowercase())).unwrap_or(c))
    };
}

/// Defines services that make a string from a string, each with what it does to ASCII.
macro_rules! of_strings {
    ($($name:ident $change:path, $of_ascii:path;)*) => {$(
        pub(crate) unsafe fn $name(mutator: &mut impl Mutator, string: u64) -> Made {
            // SAFETY: the string is not read after an allocation, and nothing else has the copy.
            unsafe {
                if !is_ascii(value::string(string)) {
                    return mutator.string_from(&$change(&text(string)));
                }
                let length = fixnum(value::string(string).len() as i64);
                let copy = slice_string(mutator, string, fixnum(0), length)?;
                value::string_mut(copy).iter_mut().for_each($of_ascii);
                Ok(copy)
            }
        }
    )*};
}

of_strings! {
    string_upcase str::to_uppercase, char::make_ascii_uppercase;
    string_downcase str::to_lowercase, char::make_ascii_lowercase;
    string_foldcase fold, char::make_ascii_lowercase;
}

include!(concat!(env!("OUT_DIR"), "/bounds.rs"));

/// Defines a service for each table of the build script, so that only those in use are linked.
macro_rules! of_tables {
    ($($name:ident $table:ident;)*) => {$(
        pub(crate) unsafe fn $name(mutator: &mut impl Mutator) -> Made {
            // SAFETY: a service may allocate.
            unsafe { mutator.string_from($table) }
        }
    )*};
}

of_tables! {
    alphabetic_bounds ALPHABETIC;
    upper_case_bounds UPPER_CASE;
    lower_case_bounds LOWER_CASE;
    white_space_bounds WHITE_SPACE;
    title_case_bounds TITLE_CASE;
    digit_bounds DIGIT;
    blank_bounds BLANK;
    punctuation_bounds PUNCTUATION;
    symbol_bounds SYMBOL;
    graphic_bounds GRAPHIC;
}

/// With no early exit, it looks at several characters at a time.
#[inline]
pub(crate) fn is_ascii(text: &[char]) -> bool {
    text.iter().fold(0, |bits, &c| bits | u32::from(c)) < 128
}

fn fold(text: &str) -> String {
    UniCase::new(text).to_folded_case()
}

fn only(mut characters: impl Iterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.next().is_none())
}

/// The Greek letters with a subscript iota have a capital of two characters, and one of a single
/// character eight or nine places on.
fn titlecase(c: char) -> Option<char> {
    (c..=char::MAX).skip(8).take(2).find(|capital| capital.to_lowercase().eq([c]))
}

/// Unicode keeps each script's decimal digits together, from zero to nine.
fn digit(c: char) -> Option<i64> {
    let run =
        ('\0'..=c).rev().take_while(|c| c.general_category() == GeneralCategory::DecimalNumber);
    run.count().checked_sub(1).map(|before| before as i64 % 10)
}
