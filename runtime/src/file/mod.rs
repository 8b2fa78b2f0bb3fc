//! The services for files. One that fails yields a string that says why.
//!
//! A file is named by a handle, whose death flushes and closes it, or by its descriptor as a fixnum
//! if it is a standard stream.
//!
//! Standard output is flushed before the program waits for standard input or writes to standard
//! error, which is not buffered. So prompts appear, and messages keep their order.

mod cause;
mod descriptor;
mod encoding;
pub(crate) mod names;
mod paths;
mod reader;
mod table;
mod writer;

use alloc::format;

use rustix::io::{Errno, Result};

pub(crate) use self::cause::Cause;
pub(crate) use self::descriptor::{borrow, write_all};
pub(crate) use self::paths::{delete_file, file_exists, open_file, open_handle};
pub(crate) use self::table::release;
use self::table::{flush_all, reader, used_writer, writer};
use self::writer::{Buffering, Writer};
use crate::layout::{FALSE, FIXNUM_TAG, TAG_MASK, fixnum};
use crate::mutator::Made;
use crate::runner::Runner;
use crate::sequence::is_string;
use crate::value::{self, index};
use crate::weak;

const INPUT: usize = 0;
const OUTPUT: usize = 1;
const ERROR: usize = 2;

/// The descriptor of a file.
#[inline]
pub(crate) fn number(file: u64) -> usize {
    // SAFETY: a service is given only a file that is open, and that is a fixnum or a handle.
    if file & TAG_MASK == FIXNUM_TAG { index(file) } else { unsafe { weak::resource(file) } }
}

/// Sends all of standard output by way of a buffer that other code writes to as well.
#[cfg(exprsc_archive)]
pub(crate) fn share_output(shared: self::writer::Shared) {
    writer(OUTPUT).share(shared);
}

/// What messages call file `number`.
fn name(number: usize) -> &'static str {
    ["standard input", "standard output", "standard error"].get(number).unwrap_or(&"a file")
}

/// Yields `#f` if a write to file `number` went well.
#[inline]
unsafe fn written(runner: &mut impl Runner, number: usize, outcome: Result<()>) -> Made {
    // SAFETY: a service may allocate.
    outcome.map_or_else(|failure| unsafe { not_written(runner, number, failure) }, |()| Ok(FALSE))
}

/// A program whose reader has left ends quietly.
#[cold]
unsafe fn not_written(runner: &mut impl Runner, number: usize, failure: Errno) -> Made {
    if (number, failure) == (OUTPUT, Errno::PIPE) {
        flush_all();
        runner.exit(0);
    }
    // SAFETY: a service may allocate.
    unsafe { runner.string_from(&format!("cannot write to {}: {}", name(number), Cause(failure))) }
}

#[inline(never)]
unsafe fn write(
    runner: &mut impl Runner,
    file: u64,
    put: impl FnOnce(&mut Writer) -> Result<()>,
) -> Made {
    let number = number(file);
    let outcome = put(writer(number));
    // SAFETY: a service may allocate, and `put` has finished with its arguments.
    unsafe {
        if number == ERROR {
            let earlier = writer(OUTPUT).flush();
            let outcome = outcome.and(writer(ERROR).flush());
            return if earlier.is_err() {
                written(runner, OUTPUT, earlier)
            } else {
                written(runner, ERROR, outcome)
            };
        }
        written(runner, number, outcome)
    }
}

/// `file` is open for output, as it is for the next three.
pub(crate) unsafe fn put_character(runner: &mut impl Runner, file: u64, character: u64) -> Made {
    let character = value::character(character);
    if character.is_ascii() && only_buffer(file, character as u8) {
        return Ok(FALSE);
    }
    // SAFETY: a service may allocate.
    unsafe { write(runner, file, move |writer| writer.put_characters(&[character])) }
}

pub(crate) unsafe fn put_byte(runner: &mut impl Runner, file: u64, byte: u64) -> Made {
    let byte = index(byte) as u8;
    if only_buffer(file, byte) {
        return Ok(FALSE);
    }
    // SAFETY: a service may allocate.
    unsafe { write(runner, file, move |writer| writer.put_bytes(&[byte])) }
}

/// Writes `byte` if there is no more to that than to buffer it, and says whether it did.
#[inline]
fn only_buffer(file: u64, byte: u8) -> bool {
    number(file) != ERROR
        && used_writer(number(file)).is_some_and(|writer| writer.only_buffer(byte))
}

/// `sequence` is a string or a bytevector.
pub(crate) unsafe fn put(runner: &mut impl Runner, file: u64, sequence: u64) -> Made {
    // SAFETY: the sequence is read before anything is allocated.
    unsafe {
        write(runner, file, |writer| match is_string(sequence) {
            true => writer.put_characters(value::string(sequence)),
            false => writer.put_bytes(value::bytevector(sequence)),
        })
    }
}

pub(crate) unsafe fn flush_file(runner: &mut impl Runner, file: u64) -> Made {
    // SAFETY: a service may allocate.
    unsafe { write(runner, file, Writer::flush) }
}

pub(crate) unsafe fn flush_files(runner: &mut impl Runner) -> Made {
    // SAFETY: a service may allocate.
    flush_all()
        .map_or(Ok(FALSE), |(number, failure)| unsafe { not_written(runner, number, failure) })
}

/// `file` is open for input, and `buffer` is a string or a bytevector of at least four elements.
pub(crate) unsafe fn get(runner: &mut impl Runner, file: u64, buffer: u64) -> Made {
    // SAFETY: nothing is allocated until the buffer is done with.
    unsafe {
        if number(file) == INPUT
            && let Err(failure) = writer(OUTPUT).flush()
        {
            return not_written(runner, OUTPUT, failure);
        }
        let reader = reader(number(file));
        let count = match is_string(buffer) {
            true => reader.get_characters(value::string_mut(buffer)),
            false => reader.get_bytes(value::bytevector_mut(buffer)),
        };
        count.map_or_else(
            |failure| runner.string_from(&format!("cannot read: {failure}")),
            |count| Ok(fixnum(count as i64)),
        )
    }
}

/// The last [`get`] from `file` has put at least `used` elements in `buffer`.
pub(crate) unsafe fn unget(_: &mut impl Runner, file: u64, buffer: u64, used: u64) -> Made {
    let (reader, used) = (reader(number(file)), index(used));
    // SAFETY: as the caller promises, and nothing is allocated.
    unsafe {
        match is_string(buffer) {
            true => reader.unget_characters(&mut value::string_mut(buffer)[..used]),
            false => reader.unget_bytes(&mut value::bytevector_mut(buffer)[..used]),
        }
    }
    Ok(FALSE)
}

/// `file` is open for input, as it is for the next two.
pub(crate) unsafe fn is_ready(_: &mut impl Runner, file: u64) -> Made {
    Ok(value::boolean(reader(number(file)).has_byte()))
}

pub(crate) unsafe fn is_text_ready(_: &mut impl Runner, file: u64) -> Made {
    Ok(value::boolean(reader(number(file)).has_character()))
}

pub(crate) unsafe fn reject_invalid_text(_: &mut impl Runner, file: u64) -> Made {
    reader(number(file)).is_strict = true;
    Ok(FALSE)
}

/// `file` is open in that direction, and `mode` is a fixnum.
pub(crate) unsafe fn set_buffering(
    _: &mut impl Runner,
    file: u64,
    for_output: u64,
    mode: u64,
) -> Made {
    let buffering = match index(mode) {
        0 => Buffering::Blocks,
        1 => Buffering::Lines,
        _ => Buffering::None,
    };
    match for_output {
        FALSE => reader(number(file)).reads_ahead = buffering != Buffering::None,
        _ => writer(number(file)).set_buffering(buffering),
    }
    Ok(FALSE)
}

/// `file` is open.
pub(crate) unsafe fn close_file(runner: &mut impl Runner, file: u64) -> Made {
    let number = number(file);
    // SAFETY: the file's port is closed and never uses it again, and a service may allocate.
    unsafe {
        if file & TAG_MASK != FIXNUM_TAG {
            weak::disown(file);
        }
        match (table::remove(number), descriptor::close(number)) {
            (Ok(()), Err(failure)) => {
                runner.string_from(&format!("cannot close {}: {}", name(number), Cause(failure)))
            }
            (flushed, _) => written(runner, number, flushed),
        }
    }
}
