//! The part of the back end that all targets share: from SSA to the bytes of each function.
//!
//! A function goes through these files in order:
//!
//! | file        | makes                                                                  |
//! |-------------|------------------------------------------------------------------------|
//! | `frequency` | an estimate of how often each block runs                               |
//! | `select`    | a [`Function`] of word-sized operations on variables                   |
//! | `resolve`   | a [`Routine`] of the same operations on the allocator's registers      |
//! | `frame`     | the places where the frame is opened and closed                        |
//! | `layout`    | the order of the blocks                                                |
//! | `emit`      | [`Code`]: bytes, with their relocations, safepoints and source spans   |
//!
//! For listings and debuggers, `holdings` then works out what each register and slot has at each
//! step, and `whereabouts` where that leaves the variables of the source.
//!
//! A target describes itself with one [`Processor`]. Nothing here knows of any particular one.

mod assembler;
mod code;
mod constants;
mod contents;
mod description;
mod driver;
mod emit;
mod frame;
mod frequency;
mod function;
mod holdings;
mod layout;
mod names;
mod operation;
mod resolve;
mod routine;
mod select;
mod whereabouts;

pub(crate) use assembler::{Assembler, Branch, Position};
pub(crate) use code::{Code, Decoded, Names, Relocation, Safepoint};
pub(crate) use constants::spellings;
pub(crate) use contents::Contents;
pub(crate) use description::{Convention, Form, Processor, Want};
pub(crate) use driver::{Module, Trace, compile, trace};
pub(crate) use emit::{Emitter, emit};
pub(crate) use function::Function;
pub(crate) use holdings::{Tracker, held_at};
pub(crate) use names::SymbolNames;
pub(crate) use operation::{
    Address, Base, Binary, Comparison, Immediate, Input, JumpTable, Operation, Relation, Symbol,
    Test, Width,
};
pub(crate) use resolve::locate_inputs;
pub(crate) use routine::{Label, Point, Step};
pub(crate) use select::BlockParts;
