//! Forms on their way to a transformer and back.
//!
//! A list or an atom is itself, and a vector says what it is by its first element:
//!
//! ```text
//! #(identifier key name start end)
//! #(vector element ...)
//! #(given index)      the list with this index among those of the use, in the order that they open
//! #(unspecified)
//!
//! key   symbol              the number of an identifier that the expander has
//!       (constant . mark)   one that a template put in, during the use with that mark
//!       (key . "name")      one with that name, which came from where `key` did
//!       (number . #t)       one that is like no other
//!       #f                  the one that is spelled as its name is
//! ```

use exprsc_base::Span;

use crate::expander::Expander;
use crate::expander::evaluation::Numbering;
use crate::expander::names::{Environment, Module};
use crate::hash::Map;
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::stack::deeper;
use crate::wire::Writer;

#[derive(Default)]
pub(in crate::expander) struct Identifiers {
    /// Those of patterns and templates, and where each is written.
    pub(in crate::expander) constants: Numbering<(Symbol, Environment)>,
    /// The alias that the use with a mark has for an identifier of a module.
    aliases: Map<(Symbol, Symbol, Module), Symbol>,
    temporaries: Map<usize, Symbol>,
}

/// One use of a macro.
pub(super) struct Usage {
    /// An identifier that stands for this use alone.
    mark: Symbol,
    pub(super) span: Span,
    lists: Vec<Item>,
}

impl Usage {
    pub(super) fn new(mark: Symbol, span: Span) -> Usage {
        Usage { mark, span, lists: Vec::new() }
    }

    /// It fails if the fuel runs out, or if the form has a mistake that has been reported.
    pub(super) fn write(
        &mut self,
        expander: &mut Expander,
        item: Item,
        out: &mut Writer,
    ) -> Option<()> {
        expander.reporter.spend(1, item.span)?;
        let syntax = &expander.syntax;
        let elements = match item.shape {
            Shape::Symbol(symbol) => {
                out.vector(5).symbol("identifier");
                if syntax.is_renamed(symbol) {
                    out.index(symbol.index())
                } else {
                    out.boolean(false)
                };
                out.symbol(syntax.name(symbol))
                    .index(item.span.start as usize)
                    .index(item.span.end as usize);
                return Some(());
            }
            Shape::Invalid => return None,
            Shape::Shared(label) if !syntax.labels[label].circular => {
                vec![syntax.labels[label].item]
            }
            Shape::Shared(_) | Shape::Uniform(_) => {
                out.vector(2).symbol("given").index(self.lists.len());
                self.lists.push(item);
                return Some(());
            }
            Shape::Vector(items) => {
                out.vector(1 + syntax.items(items).len()).symbol("vector");
                syntax.items(items).to_vec()
            }
            _ if syntax.split(item).is_some() => {
                let (mut elements, tail) = syntax.unchain(item);
                elements.extend(tail);
                if tail.is_some() {
                    out.dotted(elements.len())
                } else {
                    out.list(elements.len())
                };
                self.lists.push(item);
                elements
            }
            _ => {
                out.item(item, syntax);
                return Some(());
            }
        };
        deeper(|| elements.into_iter().try_for_each(|element| self.write(expander, element, out)))
    }

    pub(super) fn read(&self, expander: &mut Expander, item: Item) -> Option<Item> {
        expander.reporter.spend(1, self.span)?;
        let span = self.span;
        let read_all = |expander: &mut Expander, items: &[Item]| {
            deeper(|| items.iter().map(|&it| self.read(expander, it)).collect::<Option<Vec<_>>>())
        };
        match item.shape {
            Shape::Vector(items) => {
                let items = expander.syntax.items(items).to_vec();
                match (expander.syntax.spelling(*items.first()?)?, &items[1..]) {
                    ("identifier", &[_, _, start, end]) => {
                        let shape = Shape::Symbol(self.symbol(expander, item)?);
                        Some(Item {
                            shape,
                            span: Usage::span_of(expander, start, end).unwrap_or(span),
                        })
                    }
                    ("vector", elements) => {
                        let elements = read_all(expander, elements)?;
                        Some(Item {
                            shape: Shape::Vector(expander.syntax.add_sequence(elements)),
                            span,
                        })
                    }
                    ("given", &[index]) => self.lists.get(expander.syntax.index(index)?).copied(),
                    _ => Some(Item { shape: Shape::Unspecified, span }),
                }
            }
            Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => {
                let (elements, tail) = expander.syntax.unchain(item);
                let (elements, tail) =
                    (read_all(expander, &elements)?, read_all(expander, tail.as_slice())?);
                Some(expander.syntax.chain(&elements, tail.first().copied(), span))
            }
            Shape::Object(_) if expander.scopes.current.is_none() => {
                let message = "this macro gives a procedure or a record, which no program can hold";
                expander.reporter.error(span, message);
                None
            }
            _ => Some(item),
        }
    }

    pub(super) fn span_of(expander: &Expander, start: Item, end: Item) -> Option<Span> {
        let (start, end) =
            (expander.syntax.index(start)? as u32, expander.syntax.index(end)? as u32);
        (start < end).then_some(Span { start, end })
    }

    /// What an `#(identifier ...)` stands for.
    pub(super) fn symbol(&self, expander: &mut Expander, identifier: Item) -> Option<Symbol> {
        let Shape::Vector(items) = identifier.shape else { return None };
        let &[_, key, name, ..] = expander.syntax.items(items) else { return None };
        self.keyed(expander, key, name.symbol()?)
    }

    fn keyed(&self, expander: &mut Expander, key: Item, name: Symbol) -> Option<Symbol> {
        let Some((first, second)) = expander.syntax.split(key) else {
            return Some(expander.syntax.index(key).map_or(name, Symbol::new));
        };
        if let Some(spelling) = expander.syntax.string(second).map(str::to_owned) {
            let name = expander.syntax.intern(&spelling);
            let context = deeper(|| self.keyed(expander, first, name))?;
            return Some(transfer(expander, context, name));
        }
        let (number, identifiers) =
            (expander.syntax.index(first)?, &mut expander.procedural.identifiers);
        if let Shape::Boolean(true) = second.shape {
            return Some(
                *identifiers
                    .temporaries
                    .entry(number)
                    .or_insert_with(|| expander.syntax.rename(name)),
            );
        }
        let &(symbol, environment) = identifiers.constants.members.get(number)?;
        let mark = expander.syntax.index(second).map_or(self.mark, Symbol::new);
        Some(marked(expander, mark, symbol, environment))
    }
}

/// The identifier that `name` would have become, had it been written where `context` was.
fn transfer(expander: &mut Expander, context: Symbol, name: Symbol) -> Symbol {
    let Some((mark, original, environment)) = expander.names.history(context) else { return name };
    let inner = deeper(|| transfer(expander, original, name));
    marked(expander, mark, inner, environment)
}

/// The one alias that the use with this `mark` has for `symbol`.
fn marked(
    expander: &mut Expander,
    mark: Symbol,
    symbol: Symbol,
    environment: Environment,
) -> Symbol {
    let key = (mark, symbol, environment.module);
    let known = expander.procedural.identifiers.aliases.get(&key).copied();
    known.or_else(|| expander.names.sibling(mark, symbol)).unwrap_or_else(|| {
        let alias = expander.alias(symbol, environment);
        expander.names.mark(alias, mark);
        expander.procedural.identifiers.aliases.insert(key, alias);
        alias
    })
}
