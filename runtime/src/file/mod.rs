//! The services for files. A file is named by its descriptor, as a fixnum; one that fails yields a
//! string that says why.
//!
//! Standard output is flushed before the program waits for standard input or writes to standard
//! error, which is not buffered. So prompts appear, and messages keep their order.

mod cause;
mod stream;

use alloc::format;
use alloc::vec::Vec;

use rustix::fd::{IntoRawFd, RawFd};
use rustix::fs::{Access, Mode, OFlags};
use rustix::io::{Errno, Result};

pub(crate) use self::cause::Cause;
use self::stream::Stream;
pub(crate) use self::stream::write_all;
use crate::exit;
use crate::layout::{FALSE, TRUE, fixnum};
use crate::machine::Machine;
use crate::mutator::Made;
use crate::sequence::is_string;
use crate::value::{self, index};

const INPUT: usize = 0;
const OUTPUT: usize = 1;
const ERROR: usize = 2;

/// The streams by descriptor. Each is made when it is first used.
static mut STREAMS: Vec<Option<Stream>> = Vec::new();

fn streams() -> &'static mut Vec<Option<Stream>> {
    let streams = &raw mut STREAMS;
    // SAFETY: a process runs one program, on one thread, and no service keeps the reference.
    unsafe { &mut *streams }
}

#[inline]
fn stream(number: usize, is_output: bool) -> &'static mut Stream {
    match streams().get_mut(number) {
        Some(Some(stream)) => stream,
        _ => add_stream(number, is_output),
    }
}

#[cold]
fn add_stream(number: usize, is_output: bool) -> &'static mut Stream {
    exit::before_exit(|| _ = flush_all());
    let streams = streams();
    streams.resize_with(streams.len().max(number + 1), || None);
    streams[number].insert(Stream::new(number as RawFd, is_output))
}

/// Flushes every stream, and yields the first failure.
fn flush_all() -> Option<(usize, Errno)> {
    let failures = streams()
        .iter_mut()
        .enumerate()
        .filter_map(|(number, stream)| Some((number, stream.as_mut()?.flush().err()?)));
    failures.filter(|&failure| failure != (OUTPUT, Errno::PIPE)).reduce(|first, _| first)
}

/// Yields `#f` if a write to file `number` went well.
#[inline]
unsafe fn written(machine: &mut impl Machine, number: usize, outcome: Result<()>) -> Made {
    // SAFETY: a service may allocate.
    outcome.map_or_else(|failure| unsafe { not_written(machine, number, failure) }, |()| Ok(FALSE))
}

/// A program whose reader has left ends quietly.
#[cold]
unsafe fn not_written(machine: &mut impl Machine, number: usize, failure: Errno) -> Made {
    if (number, failure) == (OUTPUT, Errno::PIPE) {
        flush_all();
        machine.exit(0);
    }
    let name = ["a file", "standard output", "standard error"].get(number).unwrap_or(&"a file");
    // SAFETY: a service may allocate.
    unsafe { machine.string_from(&format!("cannot write to {name}: {}", Cause(failure))) }
}

#[inline(never)]
unsafe fn write(
    machine: &mut impl Machine,
    file: u64,
    put: impl FnOnce(&mut Stream) -> Result<()>,
) -> Made {
    let number = index(file);
    let outcome = put(stream(number, true));
    // SAFETY: a service may allocate, and `put` has finished with its arguments.
    unsafe {
        if number == ERROR {
            let earlier = stream(OUTPUT, true).flush();
            let outcome = outcome.and(stream(ERROR, true).flush());
            return if earlier.is_err() {
                written(machine, OUTPUT, earlier)
            } else {
                written(machine, ERROR, outcome)
            };
        }
        written(machine, number, outcome)
    }
}

/// `file` is open for output, as it is for the next three.
pub(crate) unsafe fn put_character(machine: &mut impl Machine, file: u64, character: u64) -> Made {
    let character = value::character(character);
    if character.is_ascii() && only_buffer(file, character as u8) {
        return Ok(FALSE);
    }
    // SAFETY: a service may allocate.
    unsafe { write(machine, file, move |stream| stream.put_characters(&[character])) }
}

pub(crate) unsafe fn put_byte(machine: &mut impl Machine, file: u64, byte: u64) -> Made {
    let byte = index(byte) as u8;
    if only_buffer(file, byte) {
        return Ok(FALSE);
    }
    // SAFETY: a service may allocate.
    unsafe { write(machine, file, move |stream| stream.put_bytes(&[byte])) }
}

/// Writes `byte` if there is no more to that than to buffer it, and says whether it did.
#[inline]
fn only_buffer(file: u64, byte: u8) -> bool {
    let stream = streams().get_mut(index(file)).and_then(Option::as_mut);
    index(file) != ERROR && stream.is_some_and(|stream| stream.only_buffer(byte))
}

/// `sequence` is a string or a bytevector.
pub(crate) unsafe fn put(machine: &mut impl Machine, file: u64, sequence: u64) -> Made {
    // SAFETY: the sequence is read before anything is allocated.
    unsafe {
        write(machine, file, |stream| match is_string(sequence) {
            true => stream.put_characters(value::string(sequence)),
            false => stream.put_bytes(value::bytevector(sequence)),
        })
    }
}

pub(crate) unsafe fn flush_file(machine: &mut impl Machine, file: u64) -> Made {
    // SAFETY: a service may allocate.
    unsafe { write(machine, file, Stream::flush) }
}

pub(crate) unsafe fn flush_files(machine: &mut impl Machine) -> Made {
    // SAFETY: a service may allocate.
    flush_all()
        .map_or(Ok(FALSE), |(number, failure)| unsafe { not_written(machine, number, failure) })
}

/// `file` is open for input, and `buffer` is a string or a bytevector of at least four elements.
pub(crate) unsafe fn get(machine: &mut impl Machine, file: u64, buffer: u64) -> Made {
    // SAFETY: nothing is allocated until the buffer is done with.
    unsafe {
        if index(file) == INPUT
            && let Err(failure) = stream(OUTPUT, true).flush()
        {
            return not_written(machine, OUTPUT, failure);
        }
        let stream = stream(index(file), false);
        let count = match is_string(buffer) {
            true => stream.get_characters(value::string_mut(buffer)),
            false => stream.get_bytes(value::bytevector_mut(buffer)),
        };
        count.map_or_else(
            |failure| machine.string_from(&format!("cannot read: {}", Cause(failure))),
            |count| Ok(fixnum(count as i64)),
        )
    }
}

/// `file` is open for input.
pub(crate) unsafe fn is_ready(_: &mut impl Machine, file: u64) -> Made {
    Ok(value::boolean(stream(index(file), false).is_ready()))
}

/// `file` is open. The standard streams are only flushed, so no other file takes their numbers.
pub(crate) unsafe fn close_file(machine: &mut impl Machine, file: u64) -> Made {
    let number = index(file);
    let outcome = streams()
        .get_mut(number)
        .and_then(Option::take)
        .map_or(Ok(()), |mut stream| stream.flush());
    // SAFETY: the file's port is closed and never uses it again, and a service may allocate.
    unsafe {
        if number > ERROR {
            rustix::io::close(number as RawFd);
        }
        written(machine, number, outcome)
    }
}

unsafe fn by_path(
    machine: &mut impl Machine,
    path: u64,
    action: impl FnOnce(&str) -> Result<u64>,
) -> Made {
    // SAFETY: the path is a string, which is copied before anything is allocated.
    unsafe {
        action(&value::text(path))
            .or_else(|failure| machine.string_from(&format!("{}", Cause(failure))))
    }
}

/// `path` is a string, as it is for the next two.
pub(crate) unsafe fn open_file(machine: &mut impl Machine, path: u64, for_output: u64) -> Made {
    let flags = if for_output == TRUE {
        OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC
    } else {
        OFlags::RDONLY
    };
    let open = |path: &str| {
        let mut file = rustix::fs::open(path, flags, Mode::from_raw_mode(0o666))?;
        // A process may have been started with a standard stream closed.
        if rustix::fd::AsRawFd::as_raw_fd(&file) <= ERROR as RawFd {
            file = rustix::io::fcntl_dupfd_cloexec(&file, ERROR as RawFd + 1)?;
        }
        Ok(fixnum(file.into_raw_fd().into()))
    };
    // SAFETY: as the caller promises.
    unsafe { by_path(machine, path, open) }
}

pub(crate) unsafe fn file_exists(machine: &mut impl Machine, path: u64) -> Made {
    // SAFETY: as the caller promises.
    unsafe {
        by_path(machine, path, |path| {
            Ok(value::boolean(rustix::fs::access(path, Access::EXISTS).is_ok()))
        })
    }
}

pub(crate) unsafe fn delete_file(machine: &mut impl Machine, path: u64) -> Made {
    // SAFETY: as the caller promises.
    unsafe { by_path(machine, path, |path| rustix::fs::unlink(path).map(|()| FALSE)) }
}
