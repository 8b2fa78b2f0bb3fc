//! The services that make, copy and compare strings and bytevectors in bulk.

use alloc::string::String;

use crate::layout::{CONTENTS, HEADER, STRING_BYTE, VOID, fixnum};
use crate::mutator::{Made, Mutator};
use crate::value::{self, bytevector, bytevector_mut, character, index, string};

/// Up to this length, a string is filled sooner in line than by a call.
const SHORT: usize = 32;

/// `length` is a fixnum that is not negative, and `fill` a character.
pub(crate) unsafe fn make_characters(mutator: &mut impl Mutator, length: u64, fill: u64) -> Made {
    // SAFETY: a service may allocate, and nothing else refers to the new string.
    unsafe {
        // The pages of a large string of zeros stay untouched until they are used.
        if character(fill) == '\0' && index(length) > SHORT {
            return mutator.new_string(index(length));
        }
        let (made, to) = mutator.unwritten_string(index(length))?;
        (0..index(length)).for_each(|at| to.add(at).write(character(fill)));
        Ok(made)
    }
}

/// `length` is a fixnum that is not negative, and `fill` a byte.
pub(crate) unsafe fn make_bytes(mutator: &mut impl Mutator, length: u64, fill: u64) -> Made {
    // SAFETY: a service may allocate, and nothing else refers to the new bytevector.
    unsafe {
        let made = mutator.new_bytevector(index(length))?;
        if fill != 0 {
            bytevector_mut(made).fill(index(fill) as u8);
        }
        Ok(made)
    }
}

/// The range lies within the string.
pub(crate) unsafe fn slice_string(
    mutator: &mut impl Mutator,
    from: u64,
    start: u64,
    end: u64,
) -> Made {
    let (range, mut held) = (index(start)..index(end), [from]);
    // SAFETY: a service may allocate, and the string is read only after that.
    unsafe {
        let (made, to) = mutator.holding(&mut held, |it| it.unwritten_string(range.len()))?;
        to.copy_from_nonoverlapping(string(held[0]).as_ptr().add(range.start), range.len());
        Ok(made)
    }
}

/// The range lies within the bytevector.
pub(crate) unsafe fn slice_bytes(
    mutator: &mut impl Mutator,
    from: u64,
    start: u64,
    end: u64,
) -> Made {
    let (range, mut held) = (index(start)..index(end), [from]);
    // SAFETY: a service may allocate, and the bytevector is read only after that.
    unsafe {
        let made = mutator.holding(&mut held, |mutator| mutator.new_bytevector(range.len()))?;
        bytevector_mut(made).copy_from_slice(&bytevector(held[0])[range]);
        Ok(made)
    }
}

/// Both are strings.
pub(crate) unsafe fn join_strings(mutator: &mut impl Mutator, front: u64, back: u64) -> Made {
    let mut held = [front, back];
    // SAFETY: a service may allocate, and only the lengths are read before that.
    unsafe {
        let [first, second] = held.map(|part| string(part).len());
        let (made, to) = mutator.holding(&mut held, |it| it.unwritten_string(first + second))?;
        to.copy_from_nonoverlapping(string(held[0]).as_ptr(), first);
        to.add(first).copy_from_nonoverlapping(string(held[1]).as_ptr(), second);
        Ok(made)
    }
}

/// `to` and `from` are two strings or two bytevectors, and the second fits in the first at `at`.
pub(crate) unsafe fn place(_: &mut impl Mutator, to: u64, at: u64, from: u64) -> Made {
    // SAFETY: as the caller promises; the copy allows the two to be the same.
    unsafe {
        let width = if is_string(from) { size_of::<char>() } else { 1 };
        let size = value::header_size(*value::object(from).add(HEADER));
        let [to, from] = [to, from].map(|object| value::object(object).add(CONTENTS).cast::<u8>());
        to.add(index(at) * width).copy_from(from, size * width);
    }
    Ok(VOID)
}

/// Tells a string from a bytevector.
pub(crate) unsafe fn is_string(sequence: u64) -> bool {
    // SAFETY: both have a header.
    unsafe { *value::object(sequence).add(HEADER) & 0xff == STRING_BYTE }
}

/// Both are strings.
pub(crate) unsafe fn compare_strings(_: &mut impl Mutator, a: u64, b: u64) -> Made {
    // SAFETY: as the caller promises.
    Ok(fixnum(unsafe { string(a).cmp(string(b)) } as i64))
}

/// Both are bytevectors.
pub(crate) unsafe fn same_bytes(_: &mut impl Mutator, a: u64, b: u64) -> Made {
    // SAFETY: as the caller promises.
    Ok(value::boolean(unsafe { bytevector(a) == bytevector(b) }))
}

/// The range lies within the string.
pub(crate) unsafe fn encode_utf8(
    mutator: &mut impl Mutator,
    from: u64,
    start: u64,
    end: u64,
) -> Made {
    // SAFETY: the string is read before the allocation.
    unsafe {
        let text: String = string(from)[index(start)..index(end)].iter().collect();
        mutator.bytevector_from(text.as_bytes())
    }
}

/// The range lies within the bytevector.
pub(crate) unsafe fn decode_utf8(
    mutator: &mut impl Mutator,
    from: u64,
    start: u64,
    end: u64,
) -> Made {
    // SAFETY: the bytes are copied before the allocation.
    unsafe {
        let text =
            String::from_utf8_lossy(&bytevector(from)[index(start)..index(end)]).into_owned();
        mutator.string_from(&text)
    }
}
