//! `exprsc repl`.
//!
//! The evaluator is a Scheme program like any other: a few lines over `(exprsc repl)`, built by way
//! of the cache, which this process then becomes. At a terminal it first starts a copy of exprsc as
//! the line [`editor`], and the two speak over a [`channel`].

mod channel;
mod editor;
mod program;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::os::fd::{AsRawFd, IntoRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::Command;

use exprsc::Options;
use rustix::io::{FdFlags, fcntl_setfd};

use crate::arguments::Session;
use crate::failure::{Failure, note, tell};
use crate::input::Input;
use crate::prepare::Recipe;

pub(crate) fn start(session: Session) -> Result<(), Failure> {
    let Session { file, folders, level, linker, edit_for } = session;
    if let Some(socket) = edit_for {
        return editor::run(socket.into());
    }
    // This says why it cannot be loaded, before any time goes into a build.
    if let Some(file) =
        file.as_deref().filter(|file| !file.exists() && *file != "-" || file.is_dir())
    {
        Input::read(Some(file))?;
    }
    let mut options = Options::default();
    options.optimize = level == "1";
    let recipe = Recipe {
        options,
        folders: Vec::new(),
        libraries: Default::default(),
        linker: linker.path,
        timings: false,
    };
    let evaluator =
        recipe.prepare_announcing(program::NAME, program::source().as_bytes(), || {
            if io::stderr().is_terminal() {
                tell(note("building the REPL; later sessions start from the cache"));
            }
        })?;

    let mut arguments: Vec<OsString> = Vec::new();
    let beside = file.as_deref().and_then(Path::parent).map(Path::to_owned);
    for folder in beside.into_iter().chain(folders) {
        arguments.extend(["-I".into(), folder.into()]);
    }
    if let Some(file) = file {
        arguments.extend(["--load".into(), file.into()]);
    }
    if io::stdin().is_terminal() {
        let failure = |why| Failure::Failed(format!("cannot start the line editor: {why}"));
        let socket = start_editor().map_err(failure)?;
        arguments.extend(["--editor".into(), socket.to_string().into()]);
        tell(format_args!("exprsc {}. Ctrl-D leaves.\n", env!("CARGO_PKG_VERSION")));
    }
    evaluator.launch(Path::new("exprsc"), &arguments)
}

/// Gives the evaluator's end of the socket. The editor ends when that is closed, so each process
/// must inherit only its own.
fn start_editor() -> io::Result<RawFd> {
    let (ours, theirs) = UnixStream::pair()?;
    fcntl_setfd(&theirs, FdFlags::empty())?;
    let arguments = ["repl", "--edit-for", &theirs.as_raw_fd().to_string()];
    Command::new(std::env::current_exe()?).args(arguments).spawn()?;
    fcntl_setfd(&ours, FdFlags::empty())?;
    Ok(ours.into_raw_fd())
}
