//! What the reader makes: nested data with a span on every item.
//!
//! The items of each list lie side by side in one arena. So a front end takes a form apart with a
//! slice pattern, an item costs sixteen bytes, and syntax of any depth is dropped at once.

use alloc::sync::Arc;

use exprsc_base::Span;
use index_vec::IndexVec;

use crate::hash::Map;
use crate::prelude::*;

index_vec::define_index_type! {
    /// Names a spelling. Two symbols that were read are equal exactly when spelled the same.
    pub struct Symbol = u32;
}
index_vec::define_index_type! {
    /// Names an integer literal.
    pub struct Integer = u32;
}
index_vec::define_index_type! {
    /// Names an inexact real literal.
    pub struct Real = u32;
}
index_vec::define_index_type! {
    /// Names the characters of a literal.
    pub struct Text = u32;
}
index_vec::define_index_type! {
    /// Names a datum that has a label, as in `#0=(a b)`.
    pub struct Label = u32;
}

/// Names the items from one of them up to the closing bracket.
#[derive(Clone, Copy)]
pub struct Sequence(u32);

impl Sequence {
    pub(super) const EMPTY: Sequence = Sequence(u32::MAX);

    /// All but the first item of a sequence that has several.
    pub(super) fn rest(self) -> Sequence {
        Sequence(self.0 + 1)
    }
}

/// One datum, and where it is written.
#[derive(Clone, Copy)]
pub struct Item {
    pub shape: Shape,
    pub span: Span,
}

/// What an item is.
#[derive(Clone, Copy)]
pub enum Shape {
    Symbol(Symbol),
    Integer(Integer),
    /// An integer that does not fit in 64 bits.
    Huge,
    Boolean(bool),
    Character(char),
    /// `'x` is read as the list `(quote x)`.
    List(Sequence),
    /// A list of at least two items, whose last follows a dot.
    Dotted(Sequence),
    Vector(Sequence),
    /// Something that has already been reported as an error.
    Invalid,
    // The rest are Scheme's alone.
    /// Like `Dotted`, but the last item is a proper list, and so the whole is one too.
    Joined(Sequence),
    Real(Real),
    /// A well-formed number that is not written as a 64-bit integer or as a decimal.
    Number(Text),
    String(Text),
    /// Its items are integers from 0 to 255.
    Bytevector(Sequence),
    /// A vector of SRFI 4: its tag as a string, and then its numbers.
    Uniform(Sequence),
    /// A labelled datum, both where it is written and wherever it is referred to.
    Shared(Label),
    /// What `eval` was given that has no written form, by the number that the evaluator knows it
    /// by.
    Object(u32),
    /// The unspecified value, which a macro has put into a form.
    Unspecified,
}

impl Item {
    /// Where its items start, if it has any.
    fn start(self) -> Option<u32> {
        let (Shape::List(items)
        | Shape::Joined(items)
        | Shape::Dotted(items)
        | Shape::Vector(items)) = self.shape
        else {
            return None;
        };
        Some(items.0).filter(|&start| start != Sequence::EMPTY.0)
    }
}

/// What a label stands for.
#[derive(Clone, Copy)]
pub struct Labelled {
    pub item: Item,
    /// Whether it contains itself.
    pub circular: bool,
}

/// The tables that items refer to.
#[derive(Default)]
pub struct Syntax {
    items: Vec<Item>,
    /// For each item, where its sequence ends.
    ends: Vec<u32>,
    integers: IndexVec<Integer, i64>,
    pub reals: IndexVec<Real, f64>,
    pub texts: IndexVec<Text, Box<str>>,
    pub labels: IndexVec<Label, Labelled>,
    names: IndexVec<Symbol, Arc<str>>,
    symbols: Map<Arc<str>, Symbol>,
    /// The lists and vectors that are objects of the evaluator's, by where their items start.
    kept: Map<u32, u32>,
}

/// How large the tables were at some time.
pub(crate) struct Marks {
    items: usize,
    integers: usize,
    reals: usize,
    texts: usize,
    names: usize,
}

impl Syntax {
    pub fn items(&self, sequence: Sequence) -> &[Item] {
        let start = sequence.0 as usize;
        self.ends.get(start).map_or(&[], |&end| &self.items[start..end as usize])
    }

    pub fn integer(&self, integer: Integer) -> i64 {
        self.integers[integer]
    }

    /// The contents of a [`Shape::Bytevector`].
    pub fn bytes(&self, sequence: Sequence) -> Box<[u8]> {
        let byte = |item: &Item| match item.shape {
            Shape::Integer(integer) => self.integers[integer] as u8,
            _ => unreachable!("the reader has checked each byte"),
        };
        self.items(sequence).iter().map(byte).collect()
    }

    /// Whether two items are equal, and neither a symbol nor a list nor a vector.
    pub fn is_same_atom(&self, one: Item, other: Item) -> bool {
        match (one.shape, other.shape) {
            (Shape::Integer(a), Shape::Integer(b)) => self.integers[a] == self.integers[b],
            (Shape::Real(a), Shape::Real(b)) => self.reals[a].to_bits() == self.reals[b].to_bits(),
            (Shape::Boolean(a), Shape::Boolean(b)) => a == b,
            (Shape::Character(a), Shape::Character(b)) => a == b,
            (Shape::String(a), Shape::String(b)) | (Shape::Number(a), Shape::Number(b)) => {
                self.texts[a] == self.texts[b]
            }
            (Shape::Bytevector(a), Shape::Bytevector(b)) => self.bytes(a) == self.bytes(b),
            _ => false,
        }
    }

    pub fn name(&self, symbol: Symbol) -> &Arc<str> {
        &self.names[symbol]
    }

    pub fn symbol_count(&self) -> usize {
        self.names.len()
    }

    /// Whether `symbol` was made by [`rename`](Self::rename).
    pub(crate) fn is_renamed(&self, symbol: Symbol) -> bool {
        self.symbols.get(&self.names[symbol]) != Some(&symbol)
    }

    pub(crate) fn string(&self, item: Item) -> Option<&str> {
        if let Shape::String(text) = item.shape { Some(&self.texts[text]) } else { None }
    }

    /// The value of `item`, if it is an integer that is not negative.
    pub(crate) fn index(&self, item: Item) -> Option<usize> {
        let Shape::Integer(integer) = item.shape else { return None };
        self.integers[integer].try_into().ok()
    }

    /// How `item` is spelled, if it is a symbol.
    pub fn spelling(&self, item: Item) -> Option<&str> {
        match item.shape {
            Shape::Symbol(symbol) => Some(&self.names[symbol]),
            _ => None,
        }
    }

    /// The items of `item`, if it is a list with no dot.
    pub fn list(&self, item: Item) -> Option<&[Item]> {
        match item.shape {
            Shape::List(sequence) => Some(self.items(sequence)),
            _ => None,
        }
    }

    /// The name at the head of `item` and what follows it, if it is a list that begins with one.
    pub fn form(&self, item: Item) -> Option<(&str, &[Item])> {
        let (&head, rest) = self.list(item)?.split_first()?;
        Some((self.spelling(head)?, rest))
    }

    /// What follows `keyword`, if `item` is a list that begins with it.
    pub fn after(&self, keyword: &str, item: Item) -> Option<&[Item]> {
        self.form(item).filter(|&(head, _)| head == keyword).map(|(_, rest)| rest)
    }

    /// Every item that is inside another.
    pub(super) fn nested(&self) -> &[Item] {
        &self.items
    }

    pub fn add_sequence(&mut self, items: impl IntoIterator<Item = Item>) -> Sequence {
        let start = self.items.len();
        self.items.extend(items);
        self.ends.resize(self.items.len(), self.items.len() as u32);
        if start == self.items.len() { Sequence::EMPTY } else { Sequence(start as u32) }
    }

    pub(crate) fn add_integer(&mut self, value: i64) -> Integer {
        self.integers.push(value)
    }

    /// Notes that `item` is the evaluator's object with this `number`.
    pub(crate) fn keep(&mut self, item: Item, number: u32) {
        self.kept.extend(item.start().map(|start| (start, number)));
    }

    /// The number of the evaluator's object that `item` is.
    pub(crate) fn object(&self, item: Item) -> Option<u32> {
        match item.shape {
            Shape::Object(number) => Some(number),
            _ => self.kept.get(&item.start()?).copied(),
        }
    }

    pub(crate) fn forget_kept(&mut self) {
        self.kept.clear();
    }

    pub(crate) fn marks(&self) -> Marks {
        let Syntax { items, integers, reals, texts, names, .. } = self;
        Marks {
            items: items.len(),
            integers: integers.len(),
            reals: reals.len(),
            texts: texts.len(),
            names: names.len(),
        }
    }

    /// Forgets all that was added since `marks`.
    pub(crate) fn truncate(&mut self, marks: &Marks) {
        self.items.truncate(marks.items);
        self.ends.truncate(marks.items);
        self.integers.truncate(marks.integers);
        self.reals.truncate(marks.reals);
        self.texts.truncate(marks.texts);
        for name in self.names.raw.drain(marks.names..) {
            if self.symbols.get(&name).is_some_and(|symbol| symbol.index() >= marks.names) {
                self.symbols.remove(&name);
            }
        }
    }

    /// A symbol that is spelled as `symbol` is, and equal to no other.
    pub fn rename(&mut self, symbol: Symbol) -> Symbol {
        self.names.push(self.names[symbol].clone())
    }

    /// The identifier that is spelled like `item`, and that no macro has renamed.
    pub fn plain(&mut self, item: Item) -> Option<Symbol> {
        let name = self.name(item.symbol()?).clone();
        Some(self.intern(&name))
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.symbols.get(name) {
            return symbol;
        }
        let name = Arc::<str>::from(name);
        let symbol = self.names.push(name.clone());
        self.symbols.insert(name, symbol);
        symbol
    }
}
