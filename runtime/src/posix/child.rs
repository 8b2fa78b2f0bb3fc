//! Starting, signalling and reaping child processes.
//!
//! A child is started by a *plan*: a string of words that each end with a null character, and begin
//! with a letter for their part. `a` is an argument, `e` an entry of the environment, `d` the
//! folder to work in, and `p` a path at which the program may be.
//!
//! The child has its three standard streams and no other descriptor, and no signal is ignored or
//! blocked in it. Until it runs the program it may share this process's memory, so it only makes
//! system calls. It tells of a failure through a pipe, which a success closes.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::ffi::{CStr, c_char};
use core::ptr::null;

use rustix::fd::{AsFd, BorrowedFd, IntoRawFd};
use rustix::io::{self, Errno, FdFlags, Result};
use rustix::process::{self, Pid, Resource, Signal, WaitOptions};
use rustix::stdio::{dup2_stderr, dup2_stdin, dup2_stdout};

use super::streams::{FIRST_FREE, pipe};
use super::{descriptor, failed, number_from, spawn, zero_from};
use crate::file::{self, names};
use crate::layout::{FALSE, fixnum};
use crate::mutator::{Made, Mutator};
use crate::value::{self, index, integer};

/// In the order in which the library names them.
const SIGNALS: [Signal; 13] = {
    use Signal as S;
    [
        S::HUP,
        S::INT,
        S::QUIT,
        S::ABORT,
        S::KILL,
        S::USR1,
        S::USR2,
        S::PIPE,
        S::ALARM,
        S::TERM,
        S::CONT,
        S::STOP,
        S::TSTP,
    ]
};

/// All that a new process needs to become the program.
pub(super) struct Launch<'a> {
    plan: &'a [u8],
    arguments: Vec<*const c_char>,
    environment: Vec<*const c_char>,
    streams: [BorrowedFd<'a>; 3],
    failures: BorrowedFd<'a>,
}

/// `plan` is a plan, and the others are open files.
pub(crate) unsafe fn start_child(
    _: &mut impl Mutator,
    plan: u64,
    input: u64,
    output: u64,
    errors: u64,
) -> Made {
    // SAFETY: the plan is a string.
    let plan = &names::to_bytes(unsafe { value::string(plan) });
    number_from(|| {
        let (source, sink) = pipe()?;
        let child = spawn::start(&Launch {
            plan,
            arguments: addresses(plan, b'a'),
            environment: addresses(plan, b'e'),
            streams: [input, output, errors].map(descriptor),
            failures: sink.as_fd(),
        })?;
        drop(sink);
        let mut errno = [0];
        if io::retry_on_intr(|| io::read(&source, &mut errno)) == Ok(1) {
            _ = reap(child, WaitOptions::empty());
            return Err(Errno::from_raw_os_error(errno[0].into()));
        }
        Ok(child.into())
    })
}

/// Takes the next word for some `part` from what is left of a plan.
#[inline(never)]
fn next_word<'a>(plan: &mut &'a [u8], part: u8) -> Option<&'a CStr> {
    loop {
        let (&letter, rest) = plan.split_first()?;
        let word = CStr::from_bytes_until_nul(rest).ok()?;
        *plan = rest.get(word.count_bytes() + 1..)?;
        if letter == part {
            return Some(word);
        }
    }
}

#[inline(never)]
fn addresses(mut plan: &[u8], part: u8) -> Vec<*const c_char> {
    let mut addresses = Vec::new();
    while addresses.last() != Some(&null()) {
        addresses.push(next_word(&mut plan, part).map_or(null(), CStr::as_ptr));
    }
    addresses
}

impl Launch<'_> {
    /// All that the new process does.
    pub(super) extern "C" fn run(&self) -> ! {
        let Err(failure) = self.become_program();
        _ = io::write(self.failures, &[failure.raw_os_error() as u8]);
        spawn::exit(127)
    }

    fn become_program(&self) -> Result<Infallible> {
        spawn::reset_signals();
        self.arrange_descriptors()?;
        if let Some(folder) = next_word(&mut { self.plan }, b'd') {
            process::chdir(folder)?;
        }
        let (mut rest, mut failure) = (self.plan, Errno::NOENT);
        while let Some(path) = next_word(&mut rest, b'p') {
            // SAFETY: each list has the addresses of words of the plan, and then a null.
            match unsafe { spawn::execute(path, &self.arguments, &self.environment) } {
                Errno::NOENT | Errno::NOTDIR => {}
                Errno::ACCESS => failure = Errno::ACCESS,
                other => return Err(other),
            }
        }
        Err(failure)
    }

    /// The streams are copied first, since one may have the number that another is to take.
    fn arrange_descriptors(&self) -> Result<()> {
        let mut copies = [None; 3];
        for (copy, stream) in copies.iter_mut().zip(self.streams) {
            *copy = match io::fcntl_dupfd_cloexec(stream, FIRST_FREE) {
                Err(Errno::BADF) => None,
                other => Some(file::borrow(other?.into_raw_fd() as usize)),
            };
        }
        copies[0].map_or(Ok(()), dup2_stdin)?;
        copies[1].map_or(Ok(()), dup2_stdout)?;
        copies[2].map_or(Ok(()), dup2_stderr)?;
        if !spawn::close_on_execute_from(FIRST_FREE) {
            /// Spares an old kernel a search through a limit in the millions.
            const MOST: u64 = 1 << 16;
            let limit = process::getrlimit(Resource::Nofile).current.unwrap_or(MOST).min(MOST);
            for number in FIRST_FREE as usize..limit as usize {
                _ = io::fcntl_setfd(file::borrow(number), FdFlags::CLOEXEC);
            }
        }
        Ok(())
    }
}

#[inline(never)]
fn reap(child: i32, options: WaitOptions) -> Result<Option<i32>> {
    let ended = io::retry_on_intr(|| process::waitpid(Pid::from_raw(child), options))?;
    Ok(ended.and_then(|(_, how)| how.exit_status().or(how.terminating_signal().map(|it| 256 + it))))
}

/// `child` is from [`start_child`] and has not been reaped, as for the next.
pub(crate) unsafe fn reap_child(_: &mut impl Mutator, child: u64, wait: u64) -> Made {
    let options = if wait == FALSE { WaitOptions::NOHANG } else { WaitOptions::empty() };
    reap(integer(child) as i32, options)
        .map_or_else(failed, |status| Ok(status.map_or(FALSE, |status| fixnum(status.into()))))
}

pub(crate) unsafe fn signal_child(_: &mut impl Mutator, child: u64, signal: u64) -> Made {
    zero_from(|| {
        let child = Pid::from_raw(integer(child) as i32).ok_or(Errno::SRCH)?;
        process::kill_process(child, *SIGNALS.get(index(signal)).ok_or(Errno::INVAL)?)
    })
}
