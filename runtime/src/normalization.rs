//! The service for text in which a letter and its marks may be one character or several.

use alloc::string::String;

use unicode_normalization::UnicodeNormalization;

use crate::layout::TRUE;
use crate::mutator::{Made, Mutator};
use crate::value;

/// `string` is a string.
pub(crate) unsafe fn normalize(mutator: &mut impl Mutator, string: u64, composed: u64) -> Made {
    // SAFETY: the string is read before anything is allocated.
    unsafe {
        let characters = value::string(string).iter().copied();
        let text: String =
            if composed == TRUE { characters.nfc().collect() } else { characters.nfd().collect() };
        mutator.string_from(&text)
    }
}
