//! A compiled program, however it is built and run, ends as the reference interpreter says. If it
//! fails, its backtrace when optimised agrees with the one when not.

mod backtrace;
mod evaluation;
mod execute;
mod generate;
mod grammar;
mod language;
mod reduce;
mod reference;
mod syntax;

use std::fmt;
use std::time::{Duration, Instant};

pub use backtrace::Backtrace;
pub use execute::{AARCH64, EVALUATING, Mode, NATIVE, bytecode};
pub use generate::generate;
pub use language::Language;
pub use reference::{Outcome, interpret};

/// Reducing a program that hangs could otherwise take hours.
const TIME_TO_REDUCE: Duration = Duration::from_secs(45);

/// A program that goes wrong in one mode.
pub struct Disagreement {
    /// The program.
    pub source: String,
    mode: &'static Mode,
    expected: Outcome,
    found: Result<Outcome, String>,
}

/// Grows a program from `bytes`, the first of which picks its language, and tries it in every
/// native mode.
pub fn check(bytes: &[u8]) {
    if let [first, rest @ ..] = bytes {
        check_in(NATIVE, Language::ALL[usize::from(*first) % Language::ALL.len()], rest);
    }
}

/// As [`check`], for `language` and in `modes`. The panic shows the program, reduced.
pub fn check_in(modes: &'static [Mode], language: Language, bytes: &[u8]) {
    if let Some(disagreement) = compare(&generate(language, bytes), modes) {
        panic!("{}", disagreement.reduced());
    }
}

/// The first of `modes` in which `source` goes wrong. None does if its outcome is unspecified.
pub fn compare(source: &str, modes: &'static [Mode]) -> Option<Disagreement> {
    let expected = interpret(source)?;
    let mut plain = None;
    modes.iter().find_map(|mode| {
        let found = mode.execute(source).and_then(|(outcome, backtrace)| {
            mode.check_backtrace(source, backtrace, &mut plain).and(Ok(outcome))
        });
        let agrees = found.as_ref().is_ok_and(|found| expected.allows(found));
        let expected = expected.clone();
        (!agrees).then(|| Disagreement { source: source.into(), mode, expected, found })
    })
}

/// The backtraces of a program at `-O0` and at `-O1`, if it has them.
pub fn backtraces(source: &str) -> Option<[Backtrace; 2]> {
    Some([Mode::backtrace(source, false)?, Mode::backtrace(source, true)?])
}

impl Disagreement {
    /// One in the same mode, for a program as small as can be found.
    pub fn reduced(self) -> Disagreement {
        let again = |source: &str| compare(source, std::slice::from_ref(self.mode));
        let start = Instant::now();
        let fails = |source: &str| start.elapsed() < TIME_TO_REDUCE && again(source).is_some();
        again(&reduce::reduce(&self.source, fails)).unwrap_or(self)
    }
}

/// The program, then comments that say what happened.
impl fmt::Display for Disagreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.source)?;
        writeln!(f, "; mode:     {}", self.mode.name)?;
        writeln!(f, "; expected: {:?}", self.expected)?;
        writeln!(f, "; found:    {:?}", self.found)
    }
}
