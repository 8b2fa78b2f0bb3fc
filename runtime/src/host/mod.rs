//! What the system allows this process of its memory.

#[cfg(target_os = "linux")]
mod cgroup;

use core::ffi::CStr;

use rustix::fd::BorrowedFd;
use rustix::fs::{CWD, Mode, OFlags};
use rustix::process::{Resource, getrlimit};

/// The bytes of memory that the machine has, or that this process may have if that is less.
#[cfg(target_os = "linux")]
pub(crate) fn memory() -> usize {
    let system = rustix::system::sysinfo();
    let physical = system.totalram as usize * system.mem_unit as usize;
    physical.min(cgroup::memory_limit(c"/proc/self/cgroup", c"/sys/fs/cgroup"))
}

/// The bytes of memory that the machine has.
#[cfg(not(target_os = "linux"))]
pub(crate) fn memory() -> usize {
    // SAFETY: `sysconf` only answers.
    let ask = |name| usize::try_from(unsafe { libc::sysconf(name) }).unwrap_or(usize::MAX);
    ask(libc::_SC_PHYS_PAGES).saturating_mul(ask(libc::_SC_PAGESIZE))
}

/// The bytes that this process may map.
pub(crate) fn address_space() -> usize {
    allowed(Resource::As).min(allowed(Resource::Data))
}

/// Whether writable memory counts against a limit as soon as it is mapped, used or not. It does
/// under `ulimit -d`, and where Linux is told never to overcommit.
pub(crate) fn charges_for_mappings() -> bool {
    allowed(Resource::Data) != usize::MAX
        || read(CWD, c"/proc/sys/vm/overcommit_memory", &mut [0]) == b"2"
}

#[inline(never)]
fn allowed(resource: Resource) -> usize {
    getrlimit(resource).current.map_or(usize::MAX, |bytes| bytes as usize)
}

/// The start of one of the kernel's small files, or nothing if it cannot be read.
#[inline(never)]
fn read<'a>(folder: BorrowedFd<'_>, path: &CStr, buffer: &'a mut [u8]) -> &'a mut [u8] {
    let file = rustix::fs::openat(folder, path, OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty());
    let length = file.and_then(|file| rustix::io::read(file, &mut *buffer)).unwrap_or(0);
    buffer.get_mut(..length).unwrap_or_default()
}
