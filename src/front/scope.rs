//! Which variable each name means, at the place that a front end has reached.
//!
//! Each symbol points at its innermost binding, and each binding at the one it shadows. So a
//! lookup takes constant time at any depth, and leaving a scope costs what entering it did.

use exprsc_ir::Span;
use index_vec::{IndexVec, index_vec};

use crate::core::Variable;
use crate::reader::Symbol;

/// The bindings in force, outermost first.
pub(super) struct Scope {
    entries: Vec<Entry>,
    innermost: IndexVec<Symbol, Option<u32>>,
}

struct Entry {
    symbol: Symbol,
    span: Span,
    variable: Variable,
    shadowed: Option<u32>,
}

/// Where the bindings of one form begin.
#[derive(Clone, Copy)]
pub(super) struct Level(usize);

impl Scope {
    pub(super) fn new(symbols: usize) -> Scope {
        Scope { entries: Vec::new(), innermost: index_vec![None; symbols] }
    }

    pub(super) fn enter(&self) -> Level {
        Level(self.entries.len())
    }

    pub(super) fn leave(&mut self, level: Level) {
        for entry in self.entries.drain(level.0..).rev() {
            self.innermost[entry.symbol] = entry.shadowed;
        }
    }

    pub(super) fn bind(&mut self, symbol: Symbol, span: Span, variable: Variable) {
        let shadowed = self.innermost[symbol].replace(self.entries.len() as u32);
        self.entries.push(Entry { symbol, span, variable, shadowed });
    }

    pub(super) fn lookup(&self, symbol: Symbol) -> Option<Variable> {
        self.innermost[symbol].map(|index| self.entries[index as usize].variable)
    }

    /// Where the form at `level` has bound `symbol`, if it has.
    pub(super) fn bound_at(&self, level: Level, symbol: Symbol) -> Option<Span> {
        let index = self.innermost[symbol]? as usize;
        (index >= level.0).then(|| self.entries[index].span)
    }

    /// The names that are bound, innermost first.
    pub(super) fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.entries.iter().rev().map(|entry| entry.symbol)
    }
}
