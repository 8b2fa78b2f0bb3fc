//! What regular expressions need to know of Unicode, beyond what characters do.

use alloc::string::String;

use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};
use unicode_segmentation::UnicodeSegmentation;

use crate::layout::{self, fixnum};
use crate::mutator::{Made, Mutator};
use crate::value::{character, index, string};

pub(crate) unsafe fn category_initial(_: &mut impl Mutator, value: u64) -> Made {
    Ok(layout::character(match character(value).general_category_group() {
        GeneralCategoryGroup::Letter => 'L',
        GeneralCategoryGroup::Mark => 'M',
        GeneralCategoryGroup::Number => 'N',
        GeneralCategoryGroup::Punctuation => 'P',
        GeneralCategoryGroup::Symbol => 'S',
        GeneralCategoryGroup::Separator => 'Z',
        GeneralCategoryGroup::Other => 'C',
    }))
}

/// The range lies within the string.
pub(crate) unsafe fn grapheme_size(_: &mut impl Mutator, from: u64, start: u64, end: u64) -> Made {
    // SAFETY: nothing is allocated in the heap.
    let characters = unsafe { &string(from)[index(start)..index(end)] };
    Ok(fixnum(first_grapheme_size(characters) as i64))
}

/// Encodes twice as much at each try, so that the time is in proportion to the cluster.
fn first_grapheme_size(characters: &[char]) -> usize {
    let mut window = 2;
    loop {
        let text: String = characters.iter().take(window).collect();
        let size = text.graphemes(true).next().map_or(0, |cluster| cluster.chars().count());
        if size < window {
            return size;
        }
        window *= 2;
    }
}
