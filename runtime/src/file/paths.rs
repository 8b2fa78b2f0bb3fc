//! The services that take the name of a file, which is a string.

use alloc::format;
use alloc::vec::Vec;

use rustix::fd::{AsRawFd, IntoRawFd, RawFd};
use rustix::fs::{Access, Mode, OFlags};
use rustix::io::{Errno, Result};

use super::{Cause, ERROR, names, table};
use crate::layout::{FALSE, TRUE, fixnum};
use crate::mutator::{Made, Mutator};
use crate::{value, weak};

/// When descriptors run out, some may be those of dropped ports, so it collects and tries again.
pub(crate) unsafe fn open_handle(mutator: &mut impl Mutator, path: u64, for_output: u64) -> Made {
    // SAFETY: the path is copied before anything is allocated, and a service may collect.
    unsafe {
        let path = name(path);
        let mut opened = open(&path, for_output);
        if let Err(Errno::MFILE | Errno::NFILE) = opened {
            weak::collect_garbage(mutator)?;
            opened = open(&path, for_output);
        }
        match opened {
            Ok(number) => weak::new_handle(mutator, number, table::release),
            Err(failure) => reason(mutator, failure),
        }
    }
}

pub(crate) unsafe fn open_file(mutator: &mut impl Mutator, path: u64, for_output: u64) -> Made {
    // SAFETY: the path is a string, and a service may allocate.
    unsafe {
        let opened = open(&name(path), for_output);
        opened.map_or_else(|failure| reason(mutator, failure), |number| Ok(fixnum(number as i64)))
    }
}

pub(crate) unsafe fn file_exists(_: &mut impl Mutator, path: u64) -> Made {
    // SAFETY: the path is a string.
    Ok(value::boolean(rustix::fs::access(unsafe { name(path) }, Access::EXISTS).is_ok()))
}

pub(crate) unsafe fn delete_file(mutator: &mut impl Mutator, path: u64) -> Made {
    // SAFETY: the path is a string, and a service may allocate.
    unsafe {
        rustix::fs::unlink(name(path))
            .map_or_else(|failure| reason(mutator, failure), |()| Ok(FALSE))
    }
}

fn open(path: &[u8], for_output: u64) -> Result<usize> {
    let flags = match for_output {
        TRUE => OFlags::WRONLY | OFlags::CREATE | OFlags::TRUNC,
        _ => OFlags::RDONLY,
    };
    let mut file = rustix::fs::open(path, flags, Mode::from_raw_mode(0o666))?;
    // A process may have been started with a standard stream closed.
    if file.as_raw_fd() <= ERROR as RawFd {
        file = rustix::io::fcntl_dupfd_cloexec(&file, ERROR as RawFd + 1)?;
    }
    Ok(file.into_raw_fd() as usize)
}

unsafe fn name(path: u64) -> Vec<u8> {
    // SAFETY: the caller has a string.
    names::to_bytes(unsafe { value::string(path) })
}

unsafe fn reason(mutator: &mut impl Mutator, failure: Errno) -> Made {
    // SAFETY: the caller may allocate.
    unsafe { mutator.string_from(&format!("{}", Cause(failure))) }
}
