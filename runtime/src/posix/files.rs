//! The file system. A path is a string, and a place is a path or an open file.

use alloc::boxed::Box;
use core::ffi::CStr;
use core::mem::MaybeUninit;

use rustix::fs::{self, AtFlags, CWD, Dir, Gid, Mode, OFlags, RawMode, Timespec, Timestamps, Uid};
use rustix::io::{Errno, Result};

use super::streams::past_standard;
use super::{descriptor, failed, name, new_name, words, zero_from};
use crate::layout::{FALSE, FIXNUM_TAG, TAG_MASK};
use crate::mutator::{Made, Mutator};
use crate::sequence::is_string;
use crate::value::{index, integer};
use crate::weak;

unsafe fn is_path(place: u64) -> bool {
    // SAFETY: a place that is no fixnum is a string or a handle.
    place & TAG_MASK != FIXNUM_TAG && unsafe { is_string(place) }
}

#[allow(clippy::unnecessary_cast, reason = "the types of the fields differ between systems")]
pub(crate) unsafe fn file_status(_: &mut impl Mutator, place: u64, follow: u64, to: u64) -> Made {
    let flags = if follow == FALSE { AtFlags::SYMLINK_NOFOLLOW } else { AtFlags::empty() };
    // SAFETY: the caller has a place and 16 words.
    zero_from(|| unsafe {
        let status = match is_path(place) {
            true => fs::statat(CWD, &*name(place)?, flags),
            false => fs::fstat(descriptor(place)),
        }?;
        macro_rules! fields { ($($field:ident)*) => { [$(status.$field as i64),*] }; }
        *words(to) = fields!(st_dev st_ino st_mode st_nlink st_uid st_gid st_rdev st_size st_blksize
            st_blocks st_atime st_atime_nsec st_mtime st_mtime_nsec st_ctime st_ctime_nsec);
        Ok(())
    })
}

pub(crate) unsafe fn file_space(_: &mut impl Mutator, place: u64, to: u64) -> Made {
    // SAFETY: the caller has a place and 2 words.
    zero_from(|| unsafe {
        let volume = match is_path(place) {
            true => fs::statvfs(&*name(place)?),
            false => fs::fstatvfs(descriptor(place)),
        }?;
        *words(to) = [volume.f_bavail as i64, volume.f_frsize as i64];
        Ok(())
    })
}

pub(crate) unsafe fn truncate_file(_: &mut impl Mutator, place: u64, length: u64) -> Made {
    let (flags, length) = (OFlags::WRONLY | OFlags::NONBLOCK, index(length) as u64);
    // SAFETY: the caller has a place.
    zero_from(|| unsafe {
        match is_path(place) {
            true => fs::ftruncate(fs::open(&*name(place)?, flags, Mode::empty())?, length),
            false => fs::ftruncate(descriptor(place), length),
        }
    })
}

pub(crate) unsafe fn set_file_times(_: &mut impl Mutator, path: u64, from: u64) -> Made {
    let time = |tv_sec, nanoseconds| match nanoseconds {
        -1 => Timespec { tv_sec, tv_nsec: fs::UTIME_NOW },
        -2 => Timespec { tv_sec, tv_nsec: fs::UTIME_OMIT },
        tv_nsec => Timespec { tv_sec, tv_nsec },
    };
    // SAFETY: the caller has a path and 4 words.
    zero_from(|| unsafe {
        let [a, b, c, d] = *words(from);
        let times = Timestamps { last_access: time(a, b), last_modification: time(c, d) };
        fs::utimensat(CWD, &*name(path)?, &times, AtFlags::empty())
    })
}

/// `first` and `second` are what the operation needs: a mode, another path, or a user and a group
/// that are `#f` to stay as they are.
pub(crate) unsafe fn change_path(
    _: &mut impl Mutator,
    operation: u64,
    path: u64,
    first: u64,
    second: u64,
) -> Made {
    let mode = Mode::from_raw_mode(index(first) as RawMode);
    let id = |given| (given != FALSE).then(|| index(given) as u32);
    // SAFETY: as the caller promises.
    zero_from(|| unsafe {
        let path = &*name(path)?;
        match integer(operation) {
            0 => fs::mkdir(path, mode),
            1 => make_fifo(path, mode),
            2 => fs::chmod(path, mode),
            3 => fs::chown(path, id(first).map(Uid::from_raw), id(second).map(Gid::from_raw)),
            4 => fs::rmdir(path),
            5 => rustix::process::chdir(path),
            with_other => {
                let other = &*name(first)?;
                match with_other {
                    6 => fs::link(path, other),
                    7 => fs::symlink(path, other),
                    _ => fs::rename(path, other),
                }
            }
        }
    })
}

#[cfg(target_os = "linux")]
fn make_fifo(path: &CStr, mode: Mode) -> Result<()> {
    fs::mkfifoat(CWD, path, mode)
}

#[cfg(not(target_os = "linux"))]
fn make_fifo(path: &CStr, mode: Mode) -> Result<()> {
    // SAFETY: the path ends with a null byte.
    super::spawn::checked(unsafe { libc::mkfifo(path.as_ptr(), mode.bits()) }).map(drop)
}

pub(crate) unsafe fn read_link(mutator: &mut impl Mutator, path: u64) -> Made {
    /// No system keeps a longer link.
    const LONGEST: usize = 4096;
    // SAFETY: a path is a string, which is copied before anything is allocated.
    unsafe {
        if path == FALSE {
            return match rustix::process::getcwd([]) {
                // Linux marks a folder that is outside the root by a prefix.
                Ok(folder) if !folder.to_bytes().starts_with(b"/") => failed(Errno::NOENT),
                found => found.map_or_else(failed, |folder| new_name(mutator, folder.to_bytes())),
            };
        }
        let buffer = &mut [MaybeUninit::<u8>::uninit(); LONGEST];
        let read = name(path).and_then(|path| fs::readlinkat_raw(CWD, &*path, buffer));
        read.map_or_else(failed, |(target, _)| new_name(mutator, target))
    }
}

/// The resource of the handle is the address of a boxed [`Dir`].
pub(crate) unsafe fn open_folder(mutator: &mut impl Mutator, path: u64) -> Made {
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
    // SAFETY: the path is a string, which is copied before anything is allocated.
    unsafe {
        let opened = name(path).and_then(|path| fs::open(&*path, flags, Mode::empty()));
        opened.and_then(past_standard).and_then(Dir::new).map_or_else(failed, |folder| {
            weak::new_handle(mutator, Box::into_raw(Box::new(folder)) as usize, release_folder)
        })
    }
}

/// `folder` is from [`open_folder`] and is open, as it is for the next.
pub(crate) unsafe fn read_folder(mutator: &mut impl Mutator, folder: u64) -> Made {
    // SAFETY: as the caller promises, and the entry is a copy, which outlives any collection.
    unsafe {
        match (*(weak::resource(folder) as *mut Dir)).read() {
            Some(Ok(entry)) => new_name(mutator, entry.file_name().to_bytes()),
            Some(Err(failure)) => failed(failure),
            None => Ok(FALSE),
        }
    }
}

pub(crate) unsafe fn close_folder(_: &mut impl Mutator, folder: u64) -> Made {
    // SAFETY: as the caller promises.
    unsafe {
        weak::disown(folder);
        release_folder(weak::resource(folder));
    }
    Ok(FALSE)
}

#[inline(never)]
fn release_folder(address: usize) {
    // SAFETY: `open_folder` made the box, and its handle is dead or disowned.
    drop(unsafe { Box::from_raw(address as *mut Dir) });
}
