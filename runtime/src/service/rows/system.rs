//! The services on files and the process.

macro_rules! rows { ($($earlier:tt)*) => { rows::normalization::rows! {
    $($earlier)*

    // Files. One that fails yields a string that says why.

    /// The handle of a file that it opens for input, or empties or makes for output.
    OpenHandle "open-handle" file::open_handle(path, for_output) -> BYTEVECTOR | STRING, Writes;
    /// The same as a descriptor, which no collection closes. Stored programs call this.
    OpenFile "open-file" file::open_file(path, for_output) -> FIXNUM | STRING, Writes;
    /// Flushes and closes a file.
    CloseFile "close-file" file::close_file(file) -> BOOLEAN | STRING, Writes;
    /// Writes a character as UTF-8.
    PutCharacter "put-character" file::put_character(file, character) -> BOOLEAN | STRING, Writes;
    /// Writes a byte.
    PutByte "put-byte" file::put_byte(file, byte) -> BOOLEAN | STRING, Writes;
    /// Writes a string or a bytevector.
    Put "put" file::put(file, sequence) -> BOOLEAN | STRING, Writes;
    /// Writes what is buffered for a file.
    FlushFile "flush-file" file::flush_file(file) -> BOOLEAN | STRING, Writes;
    /// Writes what is buffered for all.
    FlushFiles "flush-files" file::flush_files() -> BOOLEAN | STRING, Writes;
    /// Reads into a string or a bytevector, and yields how many elements: 0 at the end.
    Get "get!" file::get(file, buffer) -> FIXNUM | STRING, Writes;
    /// Gives back what the last `get!` put in a buffer, but for its first few elements.
    Unget "unget!" file::unget(file, buffer, used) -> BOOLEAN, Writes;
    /// Whether a read of bytes would return at once.
    FileReady "file-ready?" file::is_ready(file) -> BOOLEAN, Writes;
    /// Whether a read of characters would.
    TextReady "text-ready?" file::is_text_ready(file) -> BOOLEAN, Writes;
    /// Makes a read of characters fail where it would give U+FFFD for invalid text.
    RejectInvalidText "reject-invalid-text!" file::reject_invalid_text(file) -> BOOLEAN, Writes;
    /// Whether a path leads anywhere.
    FileExists "file-exists?" file::file_exists(path) -> BOOLEAN, Writes;
    /// Removes a file.
    DeleteFile "delete-file" file::delete_file(path) -> BOOLEAN | STRING, Writes;

    // The source and the process

    /// The `file:line:column` of a site.
    SitePlace "site-place" context::site_place(site) -> STRING, Reads;
    /// What a site says has failed.
    SiteText "site-text" context::site_text(site) -> STRING, Reads;
    /// The name that the source gives a procedure, or `#f`.
    ProcedureName "procedure-name" context::procedure_name(procedure) -> STRING | BOOLEAN, Reads;
    /// A word of the command line, or `#f` past the last.
    Argument "argument" context::argument(index) -> STRING | BOOLEAN, Reads;
    /// An entry of the environment as `NAME=value`, or `#f` past the last.
    EnvironmentEntry "environment-entry" context::environment_entry(index) -> STRING | BOOLEAN, Reads;
    /// Ends the process with a status, and does nothing first.
    Exit "exit" context::exit(status) -> NEVER, Writes;
    /// The time on a clock that never goes back.
    MonotonicNanoseconds "monotonic-nanoseconds" context::monotonic_nanoseconds() -> FIXNUM, Writes;
    /// The time since the start of 1970, without leap seconds.
    EpochSeconds "epoch-seconds" context::epoch_seconds() -> FLONUM, Writes;

    // Stopping a computation

    /// Makes Ctrl-C leave an interrupt pending, while which standard input and output fail.
    CatchInterrupts "catch-interrupts!" interrupt::catch_interrupts() -> VOID, Writes;
    /// Whether one was pending. It no longer is.
    TakeInterrupt "take-interrupt!" interrupt::take_interrupt() -> BOOLEAN, Writes;
    /// `"stack"` or `"heap"` if that is nearly full, or else `#f`.
    ScarceMemory "scarce-memory" interrupt::scarce_memory() -> STRING | BOOLEAN, Writes;
} } }

pub(crate) use rows;
