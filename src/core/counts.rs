//! How many arguments a procedure takes, and how a message says that.

use std::fmt;

use super::{Clause, Form, Tree};

/// The numbers of arguments that fit.
pub(crate) struct Counts {
    /// In order, and all below the one before `least`.
    exact: Vec<usize>,
    /// This many fit, and any more.
    least: Option<usize>,
}

impl Counts {
    pub(crate) fn exactly(count: usize) -> Counts {
        Counts { exact: vec![count], least: None }
    }

    pub(crate) fn of(clauses: &[Clause], tree: &Tree) -> Counts {
        let required = |has_rest: bool| {
            clauses.iter().filter(move |clause| clause.rest == has_rest).filter_map(move |clause| {
                let Form::Lambda(parameters, _) = &tree.forms[clause.lambda] else { return None };
                Some(parameters.len() - usize::from(has_rest))
            })
        };
        let (mut exact, mut least) = (required(false).collect::<Vec<_>>(), required(true).min());
        exact.sort_unstable();
        exact.dedup();
        if let Some(least) = &mut least {
            while let Some(count) = exact.pop_if(|count| *count + 1 >= *least) {
                *least = count.min(*least);
            }
        }
        Counts { exact, least }
    }

    pub(crate) fn admits(&self, count: usize) -> bool {
        self.exact.contains(&count) || self.least.is_some_and(|least| count >= least)
    }
}

impl fmt::Display for Counts {
    /// Such as "1 argument", "1 to 3 arguments" or "0, 2 or at least 4 arguments".
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut choices = Vec::new();
        for run in self.exact.chunk_by(|&count, &next| count + 1 == next) {
            match run {
                [first, _, .., last] => choices.push(format!("{first} to {last}")),
                _ => choices.extend(run.iter().map(usize::to_string)),
            }
        }
        choices.extend(self.least.map(|least| format!("at least {least}")));
        let Some(last) = choices.pop() else { return out.write_str("no number of arguments") };
        if !choices.is_empty() {
            write!(out, "{} or ", choices.join(", "))?;
        }
        let is_one = self.least.or(self.exact.last().copied()) == Some(1);
        write!(out, "{last} argument{}", if is_one { "" } else { "s" })
    }
}
