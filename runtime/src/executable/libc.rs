//! A program that calls C. libc starts it and ends it, and the two share the environment and the
//! buffer of standard output.
//!
//! Only [`main`] leads here, and only libc's own start leads to that. The rest of the runtime comes
//! by way of [`hosted`], so that any other program links none of this.

use core::ffi::{CStr, c_char, c_int, c_void};
use core::hint::black_box;
use core::sync::atomic::AtomicPtr;
use core::sync::atomic::Ordering::Relaxed;

use rustix::io::{Errno, Result};

use super::invocation::Invocation;
use super::{start, system};
use crate::{exit as ending, file, report};

unsafe extern "C" {
    static mut environ: *const *const c_char;
    static mut stdout: *mut c_void;
    fn __errno_location() -> *mut c_int;
    fn atexit(duty: extern "C" fn()) -> c_int;
    fn clearerr(stream: *mut c_void);
    fn exit(status: c_int) -> !;
    fn fflush(stream: *mut c_void) -> c_int;
    fn fwrite(bytes: *const u8, size: usize, count: usize, stream: *mut c_void) -> usize;
    fn raise(signal: c_int) -> c_int;
    fn setenv(name: *const c_char, content: *const c_char, replaces: c_int) -> c_int;
    fn unsetenv(name: *const c_char) -> c_int;
}

/// The signals that a mistake in C ends with, besides a bad access to memory.
const CRASHES: [(c_int, &str); 4] =
    [(4, "illegal instruction"), (6, "aborted"), (7, "bus error"), (8, "arithmetic exception")];

/// What the runtime leaves to libc, if there is one.
pub(super) struct Host {
    pub(super) exit: fn(u8) -> !,
    pub(super) crash: extern "C" fn(c_int),
    pub(super) environment_entry: fn(usize) -> Option<&'static [u8]>,
    pub(super) change_environment: fn(&CStr, Option<&CStr>),
}

static HOST: AtomicPtr<Host> = AtomicPtr::new(core::ptr::null_mut());

pub(super) fn hosted() -> Option<&'static Host> {
    // SAFETY: only `main` stores a pointer, which is to a static.
    unsafe { HOST.load(Relaxed).as_ref() }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn main(_count: c_int, arguments: *const usize) -> ! {
    static LIBC: Host = Host { exit: end, crash, environment_entry, change_environment };
    // If the optimiser saw the only host, it would name libc's functions in every program.
    HOST.store(black_box((&raw const LIBC).cast_mut()), Relaxed);
    file::share_output(black_box(write_output));
    system::survive_write_signals();
    CRASHES.iter().for_each(|&(signal, _)| system::on_signal_once(signal, crash));
    // SAFETY: libc passes the arguments where the kernel left them, after their count.
    unsafe {
        atexit(flush_files);
        start::run(Invocation::at(arguments.sub(1)))
    }
}

fn end(status: u8) -> ! {
    // SAFETY: libc has been started.
    unsafe { exit(status.into()) }
}

/// It is C that may have called `exit`.
extern "C" fn flush_files() {
    ending::prepare();
}

/// Saves the program's output, and lets the signal end it. The handler is no longer set.
extern "C" fn crash(signal: c_int) {
    let what = CRASHES.iter().find(|it| it.0 == signal).map_or("segmentation fault", |it| it.1);
    ending::prepare();
    report::complain(&format_args!("crashed in C, or at an address given to Scheme: {what}"));
    // SAFETY: it may be called in a handler.
    unsafe { raise(signal) };
}

/// Runs `work`, and gives the `errno` that it leaves. The program's own is kept for it to read.
fn keeping_errno<T>(work: impl FnOnce() -> T) -> (T, Errno) {
    // SAFETY: the address is that of this thread's `errno`.
    unsafe {
        let (place, kept) = (__errno_location(), *__errno_location());
        let outcome = work();
        (outcome, Errno::from_raw_os_error(place.replace(kept).clamp(1, 4095)))
    }
}

fn write_output(bytes: &[u8], flushes: bool) -> Result<()> {
    // SAFETY: libc has been started, and the bytes are only read.
    let (is_written, failure) = keeping_errno(|| unsafe {
        let is_written = fwrite(bytes.as_ptr(), 1, bytes.len(), stdout) == bytes.len()
            && (!flushes || fflush(stdout) == 0);
        if !is_written {
            clearerr(stdout);
        }
        is_written
    });
    if is_written { Ok(()) } else { Err(failure) }
}

fn environment_entry(index: usize) -> Option<&'static [u8]> {
    // SAFETY: `environ` is null, or a list of C strings that a null ends. The caller copies the
    // entry before C runs again.
    unsafe {
        let list = Some(environ).filter(|list| !list.is_null())?;
        let mut entries = (0..).map(|at| *list.add(at)).take_while(|entry| !entry.is_null());
        entries.nth(index).map(|entry| CStr::from_ptr(entry).to_bytes())
    }
}

fn change_environment(name: &CStr, content: Option<&CStr>) {
    // SAFETY: both copy what they are given.
    keeping_errno(|| unsafe {
        match content {
            Some(content) => setenv(name.as_ptr(), content.as_ptr(), 1),
            None => unsetenv(name.as_ptr()),
        }
    });
}
