//! Opening files and pipes, and waiting for them.

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fd::{AsRawFd, IntoRawFd, OwnedFd};
use rustix::fs::{Mode, OFlags, RawMode};
use rustix::io::{self, Errno, Result};

use super::{descriptor, failed, name, number_from};
use crate::layout::{FALSE, fixnum};
use crate::mutator::{Made, Mutator};
use crate::value::{self, index, integer};
use crate::{file, weak};

/// The first descriptor that is not of a standard stream.
pub(super) const FIRST_FREE: i32 = 3;

/// What each bit of the library's flags means, from the lowest.
const FLAGS: [OFlags; 7] = [
    OFlags::WRONLY,
    OFlags::RDWR,
    OFlags::APPEND,
    OFlags::CREATE,
    OFlags::EXCL,
    OFlags::NOFOLLOW,
    OFlags::TRUNC,
];

/// A process may have been started with a standard stream closed, whose number must stay unused.
#[inline(never)]
pub(super) fn past_standard(file: OwnedFd) -> Result<OwnedFd> {
    if file.as_raw_fd() < FIRST_FREE {
        io::fcntl_dupfd_cloexec(&file, FIRST_FREE)
    } else {
        Ok(file)
    }
}

/// The end for reading, and that for writing.
#[inline(never)]
pub(super) fn pipe() -> Result<(OwnedFd, OwnedFd)> {
    let (source, sink) = rustix::pipe::pipe()?;
    Ok((past_standard(source)?, past_standard(sink)?))
}

pub(crate) unsafe fn open_descriptor(
    _: &mut impl Mutator,
    path: u64,
    flags: u64,
    mode: u64,
) -> Made {
    let chosen = FLAGS.iter().enumerate().filter(|(bit, _)| index(flags) >> bit & 1 == 1);
    let flags = chosen.fold(OFlags::CLOEXEC | OFlags::NOCTTY, |flags, (_, &flag)| flags | flag);
    let mode = Mode::from_raw_mode(index(mode) as RawMode);
    number_from(|| {
        // SAFETY: the path is a string.
        let file = rustix::fs::open(&*unsafe { name(path) }?, flags, mode)?;
        Ok(past_standard(file)?.into_raw_fd().into())
    })
}

pub(crate) unsafe fn open_pipe(_: &mut impl Mutator, is_read_by_child: u64) -> Made {
    number_from(|| {
        let (source, sink) = pipe()?;
        io::ioctl_fionbio(&sink, is_read_by_child != FALSE)?;
        Ok(i64::from(sink.into_raw_fd()) << 24 | i64::from(source.into_raw_fd()))
    })
}

/// `number` is a fixnum from zero up that fits a descriptor.
pub(crate) unsafe fn adopt_descriptor(mutator: &mut impl Mutator, number: u64, copy: u64) -> Made {
    let given = descriptor(number);
    let adopted = match copy {
        FALSE => io::fcntl_getfd(given).map(|_| given.as_raw_fd()),
        _ => io::fcntl_dupfd_cloexec(given, FIRST_FREE).map(OwnedFd::into_raw_fd),
    };
    // SAFETY: a service may allocate.
    adopted.map_or_else(failed, |number| unsafe {
        weak::new_handle(mutator, number as usize, file::release)
    })
}

/// `start` is within `bytes`.
pub(crate) unsafe fn write_some(_: &mut impl Mutator, file: u64, bytes: u64, start: u64) -> Made {
    // SAFETY: the caller has a bytevector, and nothing is allocated.
    let rest = unsafe { value::bytevector(bytes) }.get(index(start)..).unwrap_or_default();
    match io::write(descriptor(file), rest) {
        Ok(count) => Ok(fixnum(count as i64)),
        Err(Errno::AGAIN | Errno::INTR) => Ok(fixnum(0)),
        Err(failure) => failed(failure),
    }
}

/// A signal may end the wait early, with nothing ready.
pub(crate) unsafe fn await_files(
    _: &mut impl Mutator,
    sink: u64,
    source: u64,
    other_source: u64,
    patience: u64,
) -> Made {
    const BILLION: i64 = 1_000_000_000;
    let mut watched = [(); 3].map(|()| PollFd::from_borrowed_fd(file::borrow(0), PollFlags::IN));
    let (mut bits, mut count) = ([0; 3], 0);
    for (at, file) in [sink, source, other_source].into_iter().enumerate() {
        if file != FALSE {
            let awaited = if at == 0 { PollFlags::OUT } else { PollFlags::IN };
            watched[count] = PollFd::from_borrowed_fd(descriptor(file), awaited);
            bits[count] = 1 << at;
            count += 1;
        }
    }
    let nanoseconds = integer(patience);
    let limit = Timespec { tv_sec: nanoseconds / BILLION, tv_nsec: nanoseconds % BILLION };
    number_from(|| match poll(&mut watched[..count], (patience != FALSE).then_some(&limit)) {
        Err(failure) if failure != Errno::INTR => Err(failure),
        _ => Ok((0..3).filter(|&at| !watched[at].revents().is_empty()).map(|at| bits[at]).sum()),
    })
}

pub(crate) unsafe fn is_terminal(_: &mut impl Mutator, file: u64) -> Made {
    Ok(value::boolean(rustix::termios::isatty(descriptor(file))))
}
