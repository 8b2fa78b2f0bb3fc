//! The services of SRFIs 19 and 170 and of `(exprsc process)`.

macro_rules! rows { ($($earlier:tt)*) => { rows::regex::rows! {
    $($earlier)*

    // One that fails yields the system's number for the error, negated. A *place* is a path or a
    // file, and `words` is an s64vector.

    /// The name of an error and then its meaning, or `#f` if it has no name.
    DescribeErrno "describe-errno" posix::describe_errno(errno) -> STRING | BOOLEAN, Reads;
    /// The bytes that a string stands for as a name.
    EncodeName "encode-name" posix::encode_name(string) -> BYTEVECTOR, Reads;
    /// The string that stands for any bytes.
    DecodeName "decode-name" posix::decode_name(bytes) -> STRING, Reads;

    // Open files

    /// The descriptor of a file that it opens, with flags that are the same on every system.
    OpenDescriptor "open-descriptor" posix::open_descriptor(path, flags, mode) -> FIXNUM, Writes;
    /// The descriptors of a new pipe. That for writing is above the low 24 bits, and never waits
    /// unless it is for a child.
    OpenPipe "open-pipe" posix::open_pipe(is_read_by_child) -> FIXNUM, Writes;
    /// A handle that owns a descriptor, or a copy of it.
    AdoptDescriptor "adopt-descriptor" posix::adopt_descriptor(descriptor, copy) -> BYTEVECTOR | FIXNUM, Writes;
    /// Buffers a file by blocks, by lines or not at all: 0, 1 or 2.
    SetBuffering "set-buffering!" file::set_buffering(file, for_output, mode) -> BOOLEAN, Writes;
    /// Writes what a file takes at once of a bytevector from `start` on, and yields how much.
    WriteSome "write-some" posix::write_some(file, bytes, start) -> FIXNUM, Writes;
    /// Waits until one file can be written or two read, or for some nanoseconds. Any of the four
    /// may be `#f`. It yields a bit for each file that is ready.
    AwaitFiles "await-files" posix::await_files(sink, source, other_source, patience) -> FIXNUM, Writes;
    /// Whether a file is a terminal.
    IsTerminal "terminal?" posix::is_terminal(file) -> BOOLEAN, Writes;

    // The file system

    /// Fills 16 words with the fields of `stat`, in the order of SRFI 170.
    FileStatus "file-status!" posix::file_status(place, follow, words) -> FIXNUM, Writes;
    /// Fills 2 words with the number of blocks that are free, and their size.
    FileSpace "file-space!" posix::file_space(place, words) -> FIXNUM, Writes;
    /// Sets the length of a file.
    TruncateFile "truncate-file" posix::truncate_file(place, length) -> FIXNUM, Writes;
    /// Sets the times of access and of change from 4 words. As nanoseconds, -1 is now and -2 is
    /// no change.
    SetFileTimes "set-file-times" posix::set_file_times(path, words) -> FIXNUM, Writes;
    /// Does one of the operations that `change_path` numbers.
    ChangePath "change-path" posix::change_path(operation, path, first, second) -> FIXNUM, Writes;
    /// What a symbolic link holds, or for `#f` the current folder.
    ReadLink "read-link" posix::read_link(path) -> STRING | FIXNUM, Writes;
    /// A handle for reading the names in a folder.
    OpenFolder "open-folder" posix::open_folder(path) -> BYTEVECTOR | FIXNUM, Writes;
    /// The next of them, or `#f` after the last.
    ReadFolder "read-folder" posix::read_folder(folder) -> STRING | BOOLEAN | FIXNUM, Writes;
    /// Closes it.
    CloseFolder "close-folder" posix::close_folder(folder) -> BOOLEAN, Writes;

    // This process, and its children

    /// The number of the process, its real and its effective user and group, and then its other
    /// groups, or `#f` past the last.
    ProcessIdentity "process-identity" posix::process_identity(index) -> FIXNUM | BOOLEAN, Writes;
    /// Sets the mask of permissions, and yields the old one.
    SwapUmask "swap-umask" posix::swap_umask(mask) -> FIXNUM, Writes;
    /// Adds to the niceness, and yields 20 more than it then is.
    Nice "nice" posix::nice(change) -> FIXNUM, Writes;
    /// Fills 3 words with the seconds, nanoseconds and resolution of the real-time, monotonic or
    /// processor clock: 0, 1 or 2.
    ReadClock "read-clock!" posix::read_clock(clock, words) -> BOOLEAN, Writes;
    /// Starts a child by a plan that `posix::child` describes, with three files as its standard
    /// streams, and yields its number.
    StartChild "start-child" posix::start_child(plan, input, output, errors) -> FIXNUM, Writes;
    /// The status of a child, or 256 more than the signal that ended it, or `#f` if it still runs
    /// and is not to be waited for.
    ReapChild "reap-child" posix::reap_child(child, wait) -> FIXNUM | BOOLEAN, Writes;
    /// Sends a child the signal with some index in `SIGNALS`.
    SignalChild "signal-child" posix::signal_child(child, signal) -> FIXNUM, Writes;
} } }

pub(crate) use rows;
