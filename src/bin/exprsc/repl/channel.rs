//! The editor's end of the socket to the evaluator, whose end is `(core repl editor)`.
//!
//! A request is a letter, the number of characters in a text, a line feed, and that text. Each
//! answer is one line, and the evaluator begins with an empty one when it is ready.
//!
//! | request | answer                                               |
//! |---------|------------------------------------------------------|
//! | `e`     | nothing, once the text has been evaluated            |
//! | `u`     | `yes` if the text ends inside a form, or else `no`   |
//! | `n`     | the names that are bound, with a space after each    |

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::os::unix::net::UnixStream;

/// Each method fails once the evaluator has ended.
pub(super) struct Evaluator(RefCell<BufReader<UnixStream>>);

impl Evaluator {
    /// Waits until it is ready.
    pub(super) fn at(socket: UnixStream) -> io::Result<Evaluator> {
        let evaluator = Evaluator(RefCell::new(BufReader::new(socket)));
        evaluator.answer().map(|_| evaluator)
    }

    pub(super) fn evaluate(&self, text: &str) -> io::Result<()> {
        self.ask('e', text).map(drop)
    }

    pub(super) fn is_unfinished(&self, text: &str) -> io::Result<bool> {
        Ok(self.ask('u', text)? == "yes")
    }

    pub(super) fn names(&self) -> io::Result<Vec<String>> {
        Ok(self.ask('n', "")?.split_whitespace().map(String::from).collect())
    }

    fn ask(&self, letter: char, text: &str) -> io::Result<String> {
        let request = format!("{letter}{}\n{text}", text.chars().count());
        self.0.borrow_mut().get_mut().write_all(request.as_bytes())?;
        self.answer()
    }

    fn answer(&self) -> io::Result<String> {
        let line = (&mut *self.0.borrow_mut()).lines().next();
        line.unwrap_or_else(|| Err(ErrorKind::UnexpectedEof.into()))
    }
}
