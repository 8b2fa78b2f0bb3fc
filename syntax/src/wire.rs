//! Data as bytes: the form in which the expander and the evaluator speak to each other.
//!
//! A datum is a [`Tag`] and what that says follows it. A count is written seven bits to a byte, the
//! lowest first, with the top bit set in all but the last. A text is a count and UTF-8.
//! `runtime/scheme/core/evaluation/wire.sld` is the other end.

use alloc::sync::Arc;

use exprsc_base::Span;

use crate::hash::Map;
use crate::limits::{FIXNUM_MAX, FIXNUM_MIN};
use crate::prelude::*;
use crate::reader::{self, Item, Shape, Symbol, Syntax};
use crate::stack::deeper;

#[derive(Clone, Copy)]
enum Tag {
    /// A count, and so many data.
    List,
    /// The same, of which the last follows a dot.
    Dotted,
    Vector,
    /// A count, and so many bytes.
    Bytevector,
    /// A text.
    String,
    /// A text.
    Symbol,
    /// A count: which of the symbols that this message has spelled so far.
    SymbolAgain,
    /// A count.
    Natural,
    /// A count, which is one less than the magnitude.
    Negative,
    /// A text: any other number.
    Numeral,
    /// A count.
    Character,
    False,
    True,
    Unspecified,
    /// A count: an object that the evaluator keeps, which has no written form.
    Object,
    /// The same, and then the datum that the object is.
    Kept,
    /// A count and a symbol: an identifier that is spelled so, and is known by that count.
    Alias,
}

#[rustfmt::skip]
const TAGS: [Tag; 17] = [
    Tag::List, Tag::Dotted, Tag::Vector, Tag::Bytevector, Tag::String, Tag::Symbol,
    Tag::SymbolAgain, Tag::Natural, Tag::Negative, Tag::Numeral, Tag::Character, Tag::False,
    Tag::True, Tag::Unspecified, Tag::Object, Tag::Kept, Tag::Alias,
];

/// The message that tells the evaluator of transformers to end.
pub const FAREWELL: &[u8] = &[Tag::False as u8];

/// One message, as it is written. The elements of a list or a vector are written after its head.
#[derive(Default)]
pub(crate) struct Writer {
    bytes: Vec<u8>,
    symbols: Map<Arc<str>, usize>,
}

impl Writer {
    pub(crate) fn finish(self) -> Vec<u8> {
        self.bytes
    }

    pub(crate) fn list(&mut self, length: usize) -> &mut Writer {
        self.counted(Tag::List, length)
    }

    /// The head of a list that has `keyword` and so many operands.
    pub(crate) fn form(&mut self, keyword: &str, operands: usize) -> &mut Writer {
        self.list(operands + 1).symbol(keyword)
    }

    pub(crate) fn dotted(&mut self, length: usize) -> &mut Writer {
        self.counted(Tag::Dotted, length)
    }

    pub(crate) fn vector(&mut self, length: usize) -> &mut Writer {
        self.counted(Tag::Vector, length)
    }

    pub(crate) fn bytevector(&mut self, bytes: &[u8]) -> &mut Writer {
        self.sized(Tag::Bytevector, bytes)
    }

    pub(crate) fn string(&mut self, text: &str) -> &mut Writer {
        self.sized(Tag::String, text.as_bytes())
    }

    pub(crate) fn symbol(&mut self, name: &str) -> &mut Writer {
        if let Some(&index) = self.symbols.get(name) {
            return self.counted(Tag::SymbolAgain, index);
        }
        self.symbols.insert(name.into(), self.symbols.len());
        self.sized(Tag::Symbol, name.as_bytes())
    }

    pub(crate) fn index(&mut self, index: usize) -> &mut Writer {
        self.counted(Tag::Natural, index)
    }

    pub(crate) fn integer(&mut self, integer: i64) -> &mut Writer {
        match integer {
            0..=FIXNUM_MAX => self.index(integer as usize),
            FIXNUM_MIN..0 => self.counted(Tag::Negative, !integer as usize),
            _ => self.numeral(&integer.to_string()),
        }
    }

    pub(crate) fn real(&mut self, real: f64) -> &mut Writer {
        match real {
            f64::INFINITY => self.numeral("+inf.0"),
            f64::NEG_INFINITY => self.numeral("-inf.0"),
            _ if real.is_nan() => self.numeral("+nan.0"),
            _ => self.numeral(&format!("{real:?}")),
        }
    }

    pub(crate) fn numeral(&mut self, text: &str) -> &mut Writer {
        self.sized(Tag::Numeral, text.as_bytes())
    }

    pub(crate) fn character(&mut self, character: char) -> &mut Writer {
        self.counted(Tag::Character, character as usize)
    }

    pub(crate) fn boolean(&mut self, boolean: bool) -> &mut Writer {
        self.tag(if boolean { Tag::True } else { Tag::False })
    }

    pub(crate) fn unspecified(&mut self) -> &mut Writer {
        self.tag(Tag::Unspecified)
    }

    pub(crate) fn object(&mut self, number: u32) -> &mut Writer {
        self.counted(Tag::Object, number as usize)
    }

    pub(crate) fn identifier(&mut self, symbol: Symbol, syntax: &Syntax) -> &mut Writer {
        if syntax.is_renamed(symbol) {
            self.counted(Tag::Alias, symbol.index());
        }
        self.symbol(syntax.name(symbol))
    }

    /// A labelled part is written out wherever it stands, unless it is circular.
    pub(crate) fn item(&mut self, item: Item, syntax: &Syntax) -> &mut Writer {
        let elements = match item.shape {
            Shape::Symbol(symbol) => return self.identifier(symbol, syntax),
            Shape::Integer(integer) => return self.integer(syntax.integer(integer)),
            Shape::Real(real) => return self.real(syntax.reals[real]),
            Shape::Number(text) => return self.numeral(&syntax.texts[text]),
            Shape::String(text) => return self.string(&syntax.texts[text]),
            Shape::Boolean(boolean) => return self.boolean(boolean),
            Shape::Character(character) => return self.character(character),
            Shape::Bytevector(items) => return self.bytevector(&syntax.bytes(items)),
            Shape::Object(number) => return self.object(number),
            Shape::Shared(label) if !syntax.labels[label].circular => {
                vec![syntax.labels[label].item]
            }
            Shape::Shared(_)
            | Shape::Uniform(_)
            | Shape::Huge
            | Shape::Invalid
            | Shape::Unspecified => {
                return self.unspecified();
            }
            Shape::Vector(items) => {
                self.vector(syntax.items(items).len());
                syntax.items(items).to_vec()
            }
            Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => {
                let (mut elements, tail) = syntax.unchain(item);
                elements.extend(tail);
                self.counted(if tail.is_some() { Tag::Dotted } else { Tag::List }, elements.len());
                elements
            }
        };
        deeper(|| elements.into_iter().for_each(|element| _ = self.item(element, syntax)));
        self
    }

    fn tag(&mut self, tag: Tag) -> &mut Writer {
        self.bytes.push(tag as u8);
        self
    }

    fn counted(&mut self, tag: Tag, mut count: usize) -> &mut Writer {
        self.tag(tag);
        while count > 0x7f {
            self.bytes.push(count as u8 | 0x80);
            count >>= 7;
        }
        self.bytes.push(count as u8);
        self
    }

    fn sized(&mut self, tag: Tag, bytes: &[u8]) -> &mut Writer {
        self.counted(tag, bytes.len()).bytes.extend(bytes);
        self
    }
}

/// One message, as it is read. All its items get one span.
pub(crate) struct Reader<'a> {
    rest: &'a [u8],
    syntax: &'a mut Syntax,
    span: Span,
    symbols: Vec<Symbol>,
    /// The identifier that each count of an alias has become.
    aliases: Map<usize, Symbol>,
}

impl Reader<'_> {
    /// It fails if the message is malformed.
    pub(crate) fn read(bytes: &[u8], span: Span, syntax: &mut Syntax) -> Option<Item> {
        Reader { rest: bytes, syntax, span, symbols: Vec::new(), aliases: Map::default() }.item()
    }

    /// The bytes of a message that is one bytevector, or else the text of one that is a string.
    pub(crate) fn bytes_or_text(message: &[u8]) -> Result<Vec<u8>, String> {
        let last_of_count = message.iter().skip(1).position(|&byte| byte < 0x80);
        let contents = last_of_count.map_or(&[][..], |last| &message[last + 2..]);
        match message.first() == Some(&(Tag::Bytevector as u8)) {
            true => Ok(contents.to_vec()),
            false => Err(String::from_utf8_lossy(contents).into_owned()),
        }
    }

    fn item(&mut self) -> Option<Item> {
        let span = self.span;
        let shape = match *TAGS.get(usize::from(*self.rest.split_off_first()?))? {
            Tag::List => Shape::List(self.sequence()?),
            Tag::Dotted => {
                let items = self.sequence()?;
                self.syntax.dotted(items)
            }
            Tag::Vector => Shape::Vector(self.sequence()?),
            Tag::Bytevector => {
                let size = self.count()?;
                let byte = |&byte: &u8| Shape::Integer(self.syntax.add_integer(byte.into()));
                let bytes: Vec<_> = self.rest.split_off(..size)?.iter().map(byte).collect();
                let items = bytes.into_iter().map(|shape| Item { shape, span });
                Shape::Bytevector(self.syntax.add_sequence(items))
            }
            Tag::String => {
                let text = self.text()?;
                Shape::String(self.syntax.texts.push(text.into()))
            }
            Tag::Symbol => {
                let name = self.text()?;
                self.symbols.push(self.syntax.intern(&name));
                Shape::Symbol(*self.symbols.last()?)
            }
            Tag::SymbolAgain => {
                let index = self.count()?;
                Shape::Symbol(*self.symbols.get(index)?)
            }
            tag @ (Tag::Natural | Tag::Negative) => {
                let count = self.count()? as i64;
                let integer = if let Tag::Natural = tag { count } else { !count };
                Shape::Integer(self.syntax.add_integer(integer))
            }
            Tag::Numeral => reader::number::parse(&self.text()?, self.syntax)?.ok()?,
            Tag::Character => Shape::Character(char::from_u32(self.count()? as u32)?),
            Tag::False => Shape::Boolean(false),
            Tag::True => Shape::Boolean(true),
            Tag::Unspecified => Shape::Unspecified,
            Tag::Object => Shape::Object(self.count()? as u32),
            Tag::Kept => {
                let (number, item) = (self.count()? as u32, self.item()?);
                self.syntax.keep(item, number);
                item.shape
            }
            Tag::Alias => {
                let (number, original) = (self.count()?, self.item()?.symbol()?);
                let fresh = || self.syntax.rename(original);
                Shape::Symbol(*self.aliases.entry(number).or_insert_with(fresh))
            }
        };
        Some(Item { shape, span })
    }

    fn sequence(&mut self) -> Option<reader::Sequence> {
        let count = self.count()?;
        let items = deeper(|| (0..count).map(|_| self.item()).collect::<Option<Vec<_>>>())?;
        Some(self.syntax.add_sequence(items))
    }

    fn count(&mut self) -> Option<usize> {
        let length = 1 + self.rest.iter().position(|&byte| byte < 0x80)?;
        let digits = self.rest.split_off(..length)?.iter();
        Some(digits.rfold(0, |count, &byte| count << 7 | usize::from(byte & 0x7f)))
    }

    fn text(&mut self) -> Option<String> {
        let size = self.count()?;
        Some(String::from_utf8_lossy(self.rest.split_off(..size)?).into_owned())
    }
}
