//! An object under construction, in which code and data may refer to symbols defined later.

use exprsc_ir::{DataId, Program};
use index_vec::{IndexVec, index_vec};
use object::write::{self, Object, SectionId, StandardSection, SymbolId, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, RelocationEncoding, RelocationFlags, RelocationKind,
    SectionKind, SymbolFlags, SymbolKind, SymbolScope,
};

use crate::backend::{Immediate, Symbol, SymbolNames};
use crate::hash::Map;

pub(super) struct Writer {
    pub object: Object<'static>,
    pub names: SymbolNames,
    pub text: SectionId,
    pub read_only: SectionId,
    pub writable: SectionId,
    /// The place of each static object. They are too many to have symbols.
    pub data_places: IndexVec<DataId, Place>,
    symbols: Map<Symbol, SymbolId>,
    references: Vec<Reference>,
}

/// A place in the object file.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub section: SectionId,
    pub offset: u64,
}

/// What a word of data holds.
#[derive(Clone, Copy)]
pub(super) enum Word {
    Value(Immediate),
    Address(Place),
    /// The address of a symbol of the runtime that no code names.
    Runtime(&'static str),
}

struct Reference {
    at: Place,
    flags: RelocationFlags,
    target: Word,
}

impl Writer {
    pub fn new(program: &Program, architecture: Architecture) -> Writer {
        let mut object = Object::new(BinaryFormat::Elf, architecture, Endianness::Little);
        let text = object.section_id(StandardSection::Text);
        let read_only = object.section_id(StandardSection::ReadOnlyData);
        let writable = object.section_id(StandardSection::Data);
        // Without this note, a linker makes the stack executable.
        object.add_section(Vec::new(), b".note.GNU-stack".into(), SectionKind::Metadata);
        Writer {
            object,
            names: SymbolNames::new(program),
            text,
            read_only,
            writable,
            data_places: index_vec![Place { section: read_only, offset: 0 }; program.data.len()],
            symbols: Map::default(),
            references: Vec::new(),
        }
    }

    /// The bytes of code and data so far.
    pub fn size(&self) -> u64 {
        [self.text, self.read_only, self.writable].iter().map(|&it| self.end(it).offset).sum()
    }

    pub fn end(&self, section: SectionId) -> Place {
        Place { section, offset: self.object.section(section).data().len() as u64 }
    }

    /// Appends bytes at the next word.
    pub fn append(&mut self, section: SectionId, bytes: &[u8]) -> Place {
        Place { section, offset: self.object.append_section_data(section, bytes, 8) }
    }

    pub fn append_words(
        &mut self,
        section: SectionId,
        words: impl IntoIterator<Item = Word>,
    ) -> Place {
        let start = self.append(section, &[]);
        for word in words {
            if let Word::Value(Immediate { symbol: None, value }) = word {
                self.append(section, &value.to_le_bytes());
            } else {
                let at = self.append(section, &[0; 8]);
                self.refer(at, absolute(64), word);
            }
        }
        start
    }

    /// Has the linker fill in the field at `at`.
    pub fn refer(&mut self, at: Place, flags: RelocationFlags, target: Word) {
        self.references.push(Reference { at, flags, target });
    }

    pub fn define(&mut self, symbol: Symbol, place: Place, size: usize) {
        let kind = if place.section == self.text { SymbolKind::Text } else { SymbolKind::Data };
        let id = self.add_symbol(
            self.names.symbol(symbol),
            kind,
            SymbolScope::Compilation,
            Some(place),
            size,
        );
        self.symbols.insert(symbol, id);
    }

    /// Adds a symbol, which is undefined if it has no place.
    pub fn add_symbol(
        &mut self,
        name: String,
        kind: SymbolKind,
        scope: SymbolScope,
        place: Option<Place>,
        size: usize,
    ) -> SymbolId {
        self.object.add_symbol(write::Symbol {
            name: name.into_bytes(),
            value: place.map_or(0, |place| place.offset),
            size: size as u64,
            kind,
            scope,
            weak: false,
            section: place
                .map_or(SymbolSection::Undefined, |place| SymbolSection::Section(place.section)),
            flags: SymbolFlags::None,
        })
    }

    pub fn finish(mut self) -> write::Result<Vec<u8>> {
        for Reference { at, flags, target } in std::mem::take(&mut self.references) {
            let (symbol, addend) = self.resolve(target);
            let relocation = write::Relocation { offset: at.offset, symbol, addend, flags };
            self.object.add_relocation(at.section, relocation)?;
        }
        self.object.write()
    }

    /// A symbol that was never defined is a float constant, or else belongs to the runtime or to C.
    fn supply(&mut self, symbol: Symbol) {
        if let Symbol::Float(bits) = symbol {
            let place = self.append(self.read_only, &bits.to_le_bytes());
            return self.define(symbol, place, size_of_val(&bits));
        }
        let name = self.names.symbol(symbol);
        let may_be_shared = matches!(symbol, Symbol::Foreign(_));
        let scope = if may_be_shared { SymbolScope::Dynamic } else { SymbolScope::Linkage };
        let id = self.add_symbol(name, SymbolKind::Unknown, scope, None, 0);
        self.symbols.insert(symbol, id);
    }

    fn resolve(&mut self, target: Word) -> (SymbolId, i64) {
        match target {
            Word::Runtime(name) => {
                let (kind, scope) = (SymbolKind::Unknown, SymbolScope::Linkage);
                (self.add_symbol(name.into(), kind, scope, None, 0), 0)
            }
            Word::Address(place) => {
                (self.object.section_symbol(place.section), place.offset as i64)
            }
            Word::Value(Immediate { symbol: Some(Symbol::Datum(id)), value }) => {
                let (section, offset) = self.resolve(Word::Address(self.data_places[id]));
                (section, offset + value)
            }
            Word::Value(Immediate { symbol, value }) => {
                let symbol = symbol.expect("a plain number needs no relocation");
                if !self.symbols.contains_key(&symbol) {
                    self.supply(symbol);
                }
                (self.symbols[&symbol], value)
            }
        }
    }
}

impl Word {
    pub fn number(bits: u64) -> Word {
        Word::Value(Immediate { symbol: None, value: bits as i64 })
    }

    pub fn symbol(symbol: Symbol) -> Word {
        Word::Value(Immediate::tagged(symbol, 0))
    }
}

/// The relocation of a field of this many bits that holds an address.
pub(super) fn absolute(size: u8) -> RelocationFlags {
    RelocationFlags::Generic {
        kind: RelocationKind::Absolute,
        encoding: RelocationEncoding::Generic,
        size,
    }
}
