//! The limit on memory that Linux's control groups set: the least of those of the process's own
//! group and its ancestors. Every executable runs this as it starts, so it is kept small.

use core::ffi::CStr;

use rustix::fd::{AsFd, BorrowedFd, OwnedFd};
use rustix::fs::{CWD, Mode, OFlags};

use super::read;
use crate::settings::parse_size;

/// How a version of control groups lays out the groups that limit memory.
struct Layout {
    /// Where their root is, below the usual mount point.
    root: &'static CStr,
    /// The file of a group that holds its limit.
    file: &'static CStr,
}

const VERSION_1: Layout = Layout { root: c"memory", file: c"memory.limit_in_bytes" };
const VERSION_2: Layout = Layout { root: c".", file: c"memory.max" };

/// The limit in bytes, given the file that lists the process's groups and where groups are mounted.
pub(super) fn memory_limit(membership: &CStr, mount: &CStr) -> usize {
    let (mut buffer, mut least) = ([0; 4096], usize::MAX);
    let lines = read(CWD, membership, &mut buffer);
    let Some(mount) = folder(CWD, mount) else { return least };
    // Without `/proc`, all that is known is the root, which in a container is its own group.
    if lines.is_empty() {
        least = VERSION_1.limit(&mount, &mut []).min(VERSION_2.limit(&mount, &mut []));
    }
    // A line is like `4:memory:/path` in the first version, and is `0::/path` in the second.
    for line in lines.split_inclusive_mut(|&byte| byte == b'\n') {
        let start = line.iter().position(|&byte| byte == b'/').unwrap_or(0);
        let (head, path) = line.split_at_mut(start);
        if head == b"0::" {
            least = least.min(VERSION_2.limit(&mount, path));
        } else if head.split(|&byte| byte == b':' || byte == b',').any(|name| name == b"memory") {
            least = least.min(VERSION_1.limit(&mount, path));
        }
    }
    least
}

impl Layout {
    /// The least limit on the way down `path`. A container may have only its own groups mounted and
    /// yet be told the whole path, so a name that leads nowhere is passed over.
    #[inline(never)]
    fn limit(&self, mount: &OwnedFd, path: &mut [u8]) -> usize {
        let mut names = path.split_inclusive_mut(|byte| matches!(byte, b'/' | b'\n' | 0));
        let (mut next, mut least) = (folder(mount.as_fd(), self.root), usize::MAX);
        while let Some(group) = next {
            let limit = parse_size(read(group.as_fd(), self.file, &mut [0; 32]));
            least = least.min(limit.unwrap_or(least));
            next = names.find_map(|name| {
                *name.last_mut()? = 0;
                // SAFETY: the path was split at any null byte, so that is the only one.
                folder(group.as_fd(), unsafe { CStr::from_bytes_with_nul_unchecked(name) })
            });
        }
        least
    }
}

#[inline(never)]
fn folder(from: BorrowedFd<'_>, path: &CStr) -> Option<OwnedFd> {
    let flags = OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC;
    rustix::fs::openat(from, path, flags, Mode::empty()).ok()
}

#[cfg(test)]
mod tests {
    extern crate std;

    use alloc::ffi::CString;
    use std::fs;

    use super::*;

    /// The limit of a process that is listed as in `membership`, among groups with these `files`.
    fn limit(membership: &str, files: &[(&str, &str)]) -> usize {
        let mock = tempfile::tempdir().unwrap();
        fs::write(mock.path().join("membership"), membership).unwrap();
        for (name, text) in files {
            let path = mock.path().join("groups").join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let path = |name| CString::new(mock.path().join(name).to_str().unwrap()).unwrap();
        memory_limit(&path("membership"), &path("groups"))
    }

    #[test]
    fn the_least_limit_of_a_group_and_its_ancestors_counts() {
        let files = [
            ("user/memory.max", "3000\n"),
            ("user/free/memory.max", "max\n"),
            ("user/free/loose/memory.max", "4000\n"),
            ("user/free/a:b/memory.max", "2000\n"),
            ("other/memory.max", "1000\n"),
        ];
        assert_eq!(limit("0::/user/free/a:b\n", &files), 2000);
        assert_eq!(limit("0::/user/free/loose\n", &files), 3000);
        assert_eq!(limit("0::/user/free\n", &files), 3000);
        assert_eq!(limit("0::/\n", &files), usize::MAX);
    }

    #[test]
    fn the_first_version_counts_where_it_has_the_memory_controller() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/job/memory.limit_in_bytes", "2000\n"),
            ("memory/cpu/memory.limit_in_bytes", "1000\n"),
            ("unit/memory.max", "3000\n"),
        ];
        assert_eq!(limit("5:cpu:/cpu\n4:blkio,memory:/job\n0::/unit\n", &files), 2000);
        assert_eq!(limit("5:cpu:/cpu\n1:name=memory:/job\n0::/unit\n", &files), 3000);
    }

    #[test]
    fn a_container_sees_its_own_group_as_the_root() {
        let files = [("memory.max", "2000\n"), ("job/memory.max", "1000\n")];
        assert_eq!(limit("0::/\n", &files), 2000);
        assert_eq!(limit("0::/docker/1f\n", &files), 2000);
        assert_eq!(limit("0::/docker/1f/job\n", &files), 1000);
    }

    #[test]
    fn what_cannot_be_read_sets_no_limit() {
        assert_eq!(limit("", &[("memory.max", "2000\n")]), 2000);
        assert_eq!(limit("", &[("memory/memory.limit_in_bytes", "1000\n")]), 1000);
        assert_eq!(limit("0::/job\n", &[("job/memory.max", "")]), usize::MAX);
        assert_eq!(limit("0::/job\n", &[]), usize::MAX);
    }
}
