//! Puts a result where it was asked for, whole or not at all.
//!
//! A result is made in a temporary folder. It then replaces an ordinary file by one rename, so a
//! failure leaves the old file as it was. A device or a pipe cannot be replaced, and is written to.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::failure::Failure;

/// How many symbolic links are followed, as in Linux.
const MOST_LINKS: usize = 40;

pub(crate) enum Output {
    Standard,
    /// Something that is written to as it is.
    Stream(PathBuf),
    /// An ordinary file, which need not exist yet.
    File(PathBuf),
}

impl Output {
    /// The output that `path` names, which must not be the `source`.
    pub(crate) fn new(path: &Path, source: &Metadata) -> Result<Output, Failure> {
        let refuse = |cause: &str| Err(Failure::file("write", path, cause));
        if path == "-" {
            return Ok(Output::Standard);
        }
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => refuse("it is a directory"),
            Ok(found) if !found.is_file() => Ok(Output::Stream(path.into())),
            Ok(found) if (found.dev(), found.ino()) == (source.dev(), source.ino()) => {
                refuse("it is the source; choose another name with -o")
            }
            Err(error) if error.kind() != ErrorKind::NotFound => refuse(&error.to_string()),
            _ => Ok(Output::behind_links(path)),
        }
    }

    /// Refuses to replace any of the program's other `files`, which are known once it is compiled.
    pub(crate) fn spare<'a>(&self, files: impl Iterator<Item = &'a str>) -> Result<(), Failure> {
        let Output::File(path) = self else { return Ok(()) };
        let mut sources = files.filter_map(|name| fs::metadata(name).ok());
        sources.try_for_each(|source| Output::new(path, &source).map(drop))
    }

    /// A link is kept, and what it leads to is replaced. But a link into `/proc`, as `/dev/stdout`
    /// is, stands for a file that the caller holds open.
    fn behind_links(path: &Path) -> Output {
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let Ok(target) = fs::read_link(&path) else { break };
            if fs::canonicalize(folder(&path)).is_ok_and(|folder| folder.starts_with("/proc")) {
                return Output::Stream(path);
            }
            path = folder(&path).join(target);
        }
        Output::File(path)
    }

    pub(crate) fn is_terminal(&self) -> bool {
        matches!(self, Output::Standard) && io::stdout().is_terminal()
    }

    pub(crate) fn write(&self, bytes: &[u8]) -> Result<(), Failure> {
        match self {
            Output::File(_) => self.make(|path| self.outcome(fs::write(path, bytes))),
            _ => self.outcome(self.pour(bytes)),
        }
    }

    /// Lets `maker` create a file at a temporary path, and delivers that file.
    pub(crate) fn make(
        &self,
        maker: impl FnOnce(&Path) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let scratch = match self {
            Output::File(path) => TempDir::with_prefix_in(".exprsc-", folder(path))
                .map_err(|error| Failure::file("write", path, error))?,
            _ => scratch()?,
        };
        let made = scratch.path().join("output");
        maker(&made)?;
        self.outcome(match self {
            Output::File(path) => fs::rename(&made, path),
            _ => File::open(&made).and_then(|made| self.pour(made)),
        })
    }

    fn pour(&self, mut contents: impl Read) -> io::Result<()> {
        let mut stream: Box<dyn Write> = match self {
            Output::Standard => Box::new(io::stdout().lock()),
            Output::Stream(path) | Output::File(path) => {
                Box::new(File::options().append(true).open(path)?)
            }
        };
        io::copy(&mut contents, &mut stream)?;
        stream.flush()
    }

    /// A reader that has closed its pipe has had all it wants, which is no failure.
    fn outcome(&self, result: io::Result<()>) -> Result<(), Failure> {
        let path = match self {
            Output::Standard => Path::new("<stdout>"),
            Output::Stream(path) | Output::File(path) => path,
        };
        match result {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Failure::file("write", path, error))
            }
            _ => Ok(()),
        }
    }
}

/// A new folder among the system's temporary files.
pub(crate) fn scratch() -> Result<TempDir, Failure> {
    let failure = |error| Failure::file("write in the TMPDIR folder", &std::env::temp_dir(), error);
    TempDir::with_prefix("exprsc-").map_err(failure)
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."))
}
