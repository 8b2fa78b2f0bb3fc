//! The S-expressions that programs and their grammar are written in.
//!
//! The reader shares nothing with the compiler's, and knows only what the generator writes.

use std::fmt;

/// A line and a column, both from 1.
pub(super) type Position = (usize, usize);

#[derive(Clone, Debug)]
pub(super) enum Syntax {
    Atom(String, Position),
    /// Items after one of the [`OPENERS`].
    List(&'static str, Vec<Syntax>, Position),
}

const OPENERS: [&str; 4] = ["(", "[", "#(", "'("];
const WIDTH: usize = 100;

pub(super) fn atom(text: impl ToString) -> Syntax {
    Syntax::Atom(text.to_string(), (0, 0))
}

pub(super) fn list(items: impl IntoIterator<Item = Syntax>) -> Syntax {
    Syntax::List("(", items.into_iter().collect(), (0, 0))
}

/// The forms of `text`, unless its brackets do not balance.
pub(super) fn read(text: &str) -> Option<Vec<Syntax>> {
    let (mut items, mut open) = (Vec::new(), Vec::new());
    for (line, number) in text.lines().zip(1..) {
        let mut rest = line.trim_start();
        while !rest.is_empty() && !rest.starts_with(';') {
            let position = (number, line.len() - rest.len() + 1);
            let length = if let Some(opener) = OPENERS.iter().find(|&o| rest.starts_with(o)) {
                open.push((*opener, std::mem::take(&mut items), position));
                opener.len()
            } else if rest.starts_with([')', ']']) {
                let (opener, outer, start) = open.pop()?;
                let inner = std::mem::replace(&mut items, outer);
                items.push(Syntax::List(opener, inner, start));
                1
            } else {
                let length = rest.find([' ', '(', ')', '[', ']']).unwrap_or(rest.len());
                items.push(Syntax::Atom(rest[..length].into(), position));
                length
            };
            rest = rest[length..].trim_start();
        }
    }
    open.is_empty().then_some(items)
}

/// The text of a program's top-level forms.
pub(super) fn print(forms: &[Syntax]) -> String {
    forms.iter().map(Syntax::to_string).collect::<Vec<_>>().join("\n")
}

impl Syntax {
    pub(super) fn atom(&self) -> Option<&str> {
        if let Syntax::Atom(text, _) = self { Some(text) } else { None }
    }

    /// The items of a list. An atom has none.
    pub(super) fn items(&self) -> &[Syntax] {
        if let Syntax::List(_, items, _) = self { items } else { &[] }
    }

    /// The atom that a list begins with, or else `""`, and the items after the first.
    pub(super) fn form(&self) -> (&str, &[Syntax]) {
        match self.items().split_first() {
            Some((head, rest)) => (head.atom().unwrap_or(""), rest),
            None => ("", &[]),
        }
    }

    /// The same kind of list with other items, or the same atom.
    pub(super) fn with_items(&self, items: impl IntoIterator<Item = Syntax>) -> Syntax {
        match *self {
            Syntax::Atom(..) => self.clone(),
            Syntax::List(opener, _, at) => Syntax::List(opener, items.into_iter().collect(), at),
        }
    }

    /// The length of its text on one line, near enough.
    pub(super) fn width(&self) -> usize {
        self.atom().map_or(1, str::len) + self.items().iter().map(|i| i.width() + 1).sum::<usize>()
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, indent: usize) -> fmt::Result {
        let Syntax::List(opener, items, _) = self else {
            return f.write_str(self.atom().unwrap_or_default());
        };
        let fits = indent + self.width() <= WIDTH;
        f.write_str(opener)?;
        for (index, item) in items.iter().enumerate() {
            match index {
                0 => {}
                1 if !matches!(self.form().0, "" | "module") => f.write_str(" ")?,
                _ if fits || item.atom().is_some() => f.write_str(" ")?,
                _ => write!(f, "\n{:1$}", "", indent + 2)?,
            }
            item.write(f, indent + 2)?;
        }
        f.write_str(if *opener == "[" { "]" } else { ")" })
    }
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
    }
}

/// Equal text, wherever it stands.
impl PartialEq for Syntax {
    fn eq(&self, other: &Syntax) -> bool {
        self.atom() == other.atom() && self.items() == other.items()
    }
}
