//! The line editor. It uses the terminal only while the evaluator waits, and leaves all knowledge
//! of Scheme's syntax and names to that.

use std::env;
use std::fs::DirBuilder;
use std::io::{self, IsTerminal, Write};
use std::os::fd::{BorrowedFd, RawFd};
use std::os::unix::fs::DirBuilderExt;
use std::path::{self, PathBuf};

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Behavior, CompletionType, Config, Context, Editor, Helper};

use super::channel::Evaluator;
use crate::failure::Failure;

const PROMPT: &str = "> ";
const HISTORY_ENTRIES: usize = 1000;

/// Serves the evaluator at the other end of `socket`, until it or the input ends.
pub(super) fn run(socket: RawFd) -> Result<(), Failure> {
    // SAFETY: an ignored signal runs no code. Ctrl-C during an evaluation is for the evaluator.
    unsafe { libc::signal(libc::SIGINT, libc::SIG_IGN) };
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::TERM)).ok();
    let failure = |why| Failure::Failed(format!("the line editor failed: {why}"));
    // SAFETY: nothing in this process closes an inherited descriptor.
    let socket = unsafe { BorrowedFd::borrow_raw(socket) }.try_clone_to_owned();
    let socket = socket.map_err(ReadlineError::from).map_err(failure)?;
    Evaluator::at(socket.into()).map_or(Ok(()), edit).map_err(failure)
}

fn edit(evaluator: Evaluator) -> rustyline::Result<()> {
    let shares_screen = io::stdout().is_terminal();
    let config = Config::builder()
        .behavior(if shares_screen { Behavior::Stdio } else { Behavior::PreferTerm })
        .completion_type(CompletionType::List)
        .max_history_size(HISTORY_ENTRIES)?;
    let mut editor = Editor::<Assistant, FileHistory>::with_config(config.build())?;
    editor.set_helper(Some(Assistant(&evaluator)));
    // The history is never needed, so a failure to read or write it goes unmentioned.
    let history = history_file();
    history.iter().for_each(|file| _ = editor.load_history(file));
    loop {
        if let Some((columns, _)) = editor.dimensions().filter(|_| shares_screen) {
            start_line(columns.into())?;
        }
        let entry = match editor.readline(PROMPT) {
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            entry => entry?,
        };
        if editor.add_history_entry(entry.trim_end())? {
            history.iter().for_each(|file| _ = editor.append_history(file));
        }
        if evaluator.evaluate(&entry).is_err() {
            return Ok(());
        }
    }
}

/// Keeps the prompt from erasing output that did not end its line. A line's worth of spaces wraps
/// only if the cursor was past the first column.
fn start_line(columns: usize) -> io::Result<()> {
    if env::var("TERM").is_ok_and(|name| ["dumb", "emacs", "cons25"].contains(&&*name)) {
        return Ok(());
    }
    write!(io::stdout(), "{:columns$}\r", "").and_then(|()| io::stdout().flush())
}

/// Where the history is kept, in a folder that now exists.
fn history_file() -> Option<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
    let file = match env::var_os("EXPRSC_HISTORY").filter(|chosen| !chosen.is_empty()) {
        Some(chosen) if chosen == "off" => return None,
        Some(chosen) => path::absolute(chosen).ok()?,
        None => absolute("XDG_STATE_HOME")
            .or_else(|| Some(absolute("HOME")?.join(".local/state")))?
            .join("exprsc/history"),
    };
    DirBuilder::new().recursive(true).mode(0o700).create(file.parent()?).ok().map(|()| file)
}

/// Answers the editor's questions by asking the evaluator.
struct Assistant<'a>(&'a Evaluator);

impl Completer for Assistant<'_> {
    type Candidate = String;

    /// Where no name has begun, Tab indents.
    fn complete(
        &self,
        text: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let is_delimiter = |it: char| it.is_whitespace() || "()[]{}\"';`,@|".contains(it);
        let begun = text[..cursor].rsplit(is_delimiter).next().unwrap_or_default();
        if begun.is_empty() {
            return Ok((cursor, vec!["  ".into()]));
        }
        let mut names = self.0.names()?;
        names.retain(|name| name.starts_with(begun));
        names.sort_unstable();
        names.dedup();
        Ok((cursor - begun.len(), names))
    }
}

impl Validator for Assistant<'_> {
    fn validate(&self, entry: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(match self.0.is_unfinished(entry.input())? {
            true => ValidationResult::Incomplete,
            false => ValidationResult::Valid(None),
        })
    }
}

impl Hinter for Assistant<'_> {
    type Hint = String;
}

impl Highlighter for Assistant<'_> {}

impl Helper for Assistant<'_> {}
