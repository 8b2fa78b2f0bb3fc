//! Says in words why a system call failed.

use core::fmt::{self, Display};

use rustix::io::Errno;

pub(crate) struct Cause(pub(crate) Errno);

impl Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self.0 {
            Errno::NOENT => "no such file or directory",
            Errno::ACCESS | Errno::PERM => "permission denied",
            Errno::ISDIR => "it is a directory",
            Errno::NOTDIR => "part of the path is not a directory",
            Errno::INVAL | Errno::NAMETOOLONG => "the name is not valid",
            Errno::MFILE | Errno::NFILE => "too many files are open",
            Errno::ROFS => "the file system is read-only",
            Errno::NOSPC => "no space left on device",
            Errno::DQUOT => "disk quota exceeded",
            Errno::FBIG => "file too large",
            Errno::PIPE => "its reader has left",
            Errno::BADF => "it is not open for that",
            Errno::IO => "input/output error",
            other => return write!(out, "system error {}", other.raw_os_error()),
        })
    }
}
