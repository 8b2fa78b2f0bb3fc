//! Items as text again, for messages.

use super::{Item, Shape, Syntax};
use crate::diagnostic::quoted;
use crate::prelude::*;

impl Syntax {
    /// The identifier `item`, as a message shows it.
    pub fn shown(&self, item: Item) -> String {
        quoted(self.spelling(item).unwrap_or_default())
    }

    /// `item` as it would be written, with the end left off if it is long.
    pub fn written(&self, item: Item) -> String {
        const LONGEST: usize = 200;
        let mut text = String::new();
        let mut pending = vec![Ok(item)];
        while let Some(next) = pending.pop() {
            if text.len() > LONGEST {
                return text + "...";
            }
            let item = match next {
                Ok(item) => item,
                Err(punctuation) => {
                    text += punctuation;
                    continue;
                }
            };
            let (opening, (elements, tail)) = match item.shape {
                Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => ("(", self.unchain(item)),
                Shape::Vector(items) => ("#(", (self.items(items).to_vec(), None)),
                Shape::Bytevector(items) => ("#u8(", (self.items(items).to_vec(), None)),
                shape => {
                    text += &self.written_atom(shape);
                    continue;
                }
            };
            let spaced = elements.into_iter().take(LONGEST).flat_map(|item| [Err(" "), Ok(item)]);
            let tail = tail.into_iter().flat_map(|tail| [Err(" . "), Ok(tail)]);
            let parts: Vec<_> = spaced.skip(1).chain(tail).chain([Err(")")]).collect();
            text += opening;
            pending.extend(parts.into_iter().rev());
        }
        text
    }

    fn written_atom(&self, shape: Shape) -> String {
        match shape {
            Shape::Symbol(symbol) => self.name(symbol).to_string(),
            Shape::Integer(integer) => self.integer(integer).to_string(),
            Shape::Real(real) => format!("{:?}", self.reals[real]),
            Shape::Number(text) => self.texts[text].to_string(),
            Shape::String(text) => format!("{:?}", self.texts[text]),
            Shape::Boolean(value) => if value { "#t" } else { "#f" }.to_owned(),
            Shape::Character(character) => format!("#\\{character}"),
            _ => "...".to_owned(),
        }
    }
}
