//! The names and meanings of the errors that these services can meet, whose numbers differ from
//! system to system.

use rustix::io::Errno;

use super::new_name;
use crate::layout::FALSE;
use crate::mutator::{Made, Mutator};
use crate::value::integer;

/// One text, and not a table of them, leaves the linker no addresses to fill in.
macro_rules! errors {
    ($($errno:ident $line:literal,)*) => {
        const ERRNOS: &[Errno] = &[$(Errno::$errno),*];
        const LINES: &[u8] = concat!($($line, "\n"),*).as_bytes();
    };
}

errors! {
    TOOBIG "E2BIG argument list too long",
    ACCESS "EACCES permission denied",
    AGAIN "EAGAIN resource temporarily unavailable",
    BADF "EBADF bad file descriptor",
    BUSY "EBUSY device or resource busy",
    CHILD "ECHILD no child processes",
    DQUOT "EDQUOT disk quota exceeded",
    EXIST "EEXIST file exists",
    FAULT "EFAULT bad address",
    FBIG "EFBIG file too large",
    ILSEQ "EILSEQ invalid byte sequence",
    INTR "EINTR interrupted system call",
    INVAL "EINVAL invalid argument",
    IO "EIO input/output error",
    ISDIR "EISDIR is a directory",
    LOOP "ELOOP too many levels of symbolic links",
    MFILE "EMFILE too many open files",
    MLINK "EMLINK too many links",
    NAMETOOLONG "ENAMETOOLONG file name too long",
    NFILE "ENFILE too many open files in the system",
    NODEV "ENODEV no such device",
    NOENT "ENOENT no such file or directory",
    NOEXEC "ENOEXEC not in an executable format",
    NOMEM "ENOMEM cannot allocate memory",
    NOSPC "ENOSPC no space left on device",
    NOSYS "ENOSYS function not implemented",
    NOTCONN "ENOTCONN not connected",
    NOTDIR "ENOTDIR not a directory",
    NOTEMPTY "ENOTEMPTY directory not empty",
    NOTSUP "ENOTSUP operation not supported",
    NOTTY "ENOTTY not a terminal",
    NXIO "ENXIO no such device or address",
    OVERFLOW "EOVERFLOW value too large",
    PERM "EPERM operation not permitted",
    PIPE "EPIPE broken pipe",
    RANGE "ERANGE result out of range",
    ROFS "EROFS read-only file system",
    SPIPE "ESPIPE invalid seek",
    SRCH "ESRCH no such process",
    STALE "ESTALE stale file handle",
    TIMEDOUT "ETIMEDOUT timed out",
    TXTBSY "ETXTBSY text file busy",
    XDEV "EXDEV link across devices",
}

/// `errno` is a fixnum.
pub(crate) unsafe fn describe_errno(mutator: &mut impl Mutator, errno: u64) -> Made {
    let mut lines = LINES.split(|&byte| byte == b'\n').zip(ERRNOS);
    let found = lines.find(|(_, other)| i64::from(other.raw_os_error()) == integer(errno));
    // SAFETY: a service may allocate.
    found.map_or(Ok(FALSE), |(line, _)| unsafe { new_name(mutator, line) })
}
