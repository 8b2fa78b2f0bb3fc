//! Describes variables in DWARF: the name and type of each, and where it is in each run of code.
//!
//! | type     | is that of a variable which is                                                  |
//! |----------|---------------------------------------------------------------------------------|
//! | `scheme` | a tagged value                                                                  |
//! | `flonum` | an unboxed double                                                               |
//! | `word`   | an untagged integer                                                             |
//! | `cell`   | assigned, and in a vector of one element, which may be uniform                  |
//! | `mixed`  | one of those here and another there: its `bits`, and the number of their `type` |

use exprsc_ir::{Binder, Program, Representation, Variable};
use exprsc_regalloc::Location;
use exprsc_runtime::layout::{self, WORD};
use gimli::write::{self, Address, AttributeValue, Expression, LocationList, Unit, UnitEntryId};

use super::locations::{Start, Way};
use super::string;
use crate::backend::{Immediate, Module, Processor, Symbol};

/// The types of values, in the order of [`type_number`].
pub(super) const TYPES: [&str; 4] = ["scheme", "flonum", "word", "cell"];

/// Adds variables to one unit.
pub(super) struct Describer {
    processor: &'static Processor,
    types: [UnitEntryId; TYPES.len()],
    mixed: UnitEntryId,
    /// What the addresses in expressions refer to. Number 0 is the code, and these follow it.
    pub symbols: Vec<Symbol>,
}

impl Describer {
    /// Adds the types. Only a program whose result is a word has words with a sign.
    pub fn new(unit: &mut Unit, module: &Module) -> Describer {
        let result = module.contents.program.functions[Program::ENTRY].result;
        let word = match result {
            Representation::Word => gimli::DW_ATE_signed,
            _ => gimli::DW_ATE_unsigned,
        };
        let (root, encodings) = (
            unit.root(),
            [gimli::DW_ATE_unsigned, gimli::DW_ATE_float, word, gimli::DW_ATE_unsigned],
        );
        let types: [_; TYPES.len()] = std::array::from_fn(|number| {
            let entry = add_named(unit, root, gimli::DW_TAG_base_type, TYPES[number]);
            entry.set(gimli::DW_AT_byte_size, AttributeValue::Udata(WORD as u64));
            entry.set(gimli::DW_AT_encoding, AttributeValue::Encoding(encodings[number]));
            entry.id()
        });
        let entry = add_named(unit, root, gimli::DW_TAG_structure_type, "mixed");
        entry.set(gimli::DW_AT_byte_size, AttributeValue::Udata(2 * WORD as u64));
        let mixed = entry.id();
        for (name, offset) in [("bits", 0), ("type", WORD as u64)] {
            let member = add_named(unit, mixed, gimli::DW_TAG_member, name);
            member.set(gimli::DW_AT_type, AttributeValue::UnitRef(types[2]));
            member.set(gimli::DW_AT_data_member_location, AttributeValue::Udata(offset));
        }
        Describer { processor: module.processor, types, mixed, symbols: Vec::new() }
    }

    /// Adds `variable` to `parent`, in a function that begins at `offset` in the code.
    pub fn add(
        &mut self,
        unit: &mut Unit,
        parent: UnitEntryId,
        variable: &Variable,
        ways: &[Way],
        offset: u64,
    ) {
        let first = ways.first().map_or(0, type_number);
        let is_mixed = ways.iter().any(|way| type_number(way) != first);
        let location = match ways {
            [] => None,
            [way, ..] if variable.binder == Binder::Program => {
                Some(AttributeValue::Exprloc(self.expression(way, is_mixed)))
            }
            _ => {
                let entries = ways.iter().map(|way| write::Location::OffsetPair {
                    begin: offset + u64::from(way.bytes.start),
                    end: offset + u64::from(way.bytes.end),
                    data: self.expression(way, is_mixed),
                });
                let list = unit.locations.add(LocationList(entries.collect()));
                Some(AttributeValue::LocationListRef(list))
            }
        };
        let tag = match variable.binder {
            Binder::Procedure => gimli::DW_TAG_formal_parameter,
            Binder::Form | Binder::Program => gimli::DW_TAG_variable,
        };
        let entry = add_named(unit, parent, tag, &variable.name);
        let kind = if is_mixed { self.mixed } else { self.types[first] };
        entry.set(gimli::DW_AT_type, AttributeValue::UnitRef(kind));
        location.into_iter().for_each(|location| entry.set(gimli::DW_AT_location, location));
    }

    fn expression(&mut self, way: &Way, is_mixed: bool) -> Expression {
        let mut expression = Expression::new();
        match way.start {
            Start::Location(Location::Register(register)) => {
                let register = (self.processor.dwarf_register)(register);
                match way.captures[..] {
                    [] => expression.op_reg(register),
                    _ => expression.op_breg(register, 0),
                }
            }
            Start::Location(Location::Slot(slot)) => {
                let offset = (slot.index() * WORD) as i64;
                expression.op_breg(self.processor.dwarf_stack_pointer, offset);
            }
            Start::Global(global) => expression.op_addr(self.address(Symbol::Global(global), 0)),
            Start::Constant(Immediate { symbol, value }) => {
                match symbol {
                    Some(symbol) => expression.op_addr(self.address(symbol, value)),
                    None => expression.op_constu(value as u64),
                }
                expression.op(gimli::DW_OP_stack_value);
            }
        }
        for (index, &capture) in way.captures.iter().enumerate() {
            if index > 0 || !matches!(way.start, Start::Location(Location::Register(_))) {
                expression.op_deref();
            }
            let offset = (layout::CAPTURES + capture as usize) * WORD;
            expression.op_plus_uconst(offset as u64 - layout::PROCEDURE_TAG);
        }
        if is_mixed {
            expression.op_piece(WORD as u64);
            expression.op_constu(type_number(way) as u64);
            expression.op(gimli::DW_OP_stack_value);
            expression.op_piece(WORD as u64);
        }
        expression
    }

    fn address(&mut self, symbol: Symbol, addend: i64) -> Address {
        self.symbols.push(symbol);
        Address::Symbol { symbol: self.symbols.len(), addend }
    }
}

fn type_number(way: &Way) -> usize {
    match way.representation {
        _ if way.is_cell => 3,
        Representation::Tagged | Representation::Immediate => 0,
        Representation::Float => 1,
        Representation::Word => 2,
    }
}

fn add_named<'a>(
    unit: &'a mut Unit,
    parent: UnitEntryId,
    tag: gimli::DwTag,
    name: &str,
) -> &'a mut write::DebuggingInformationEntry {
    let id = unit.add(parent, tag);
    let entry = unit.get_mut(id);
    entry.set(gimli::DW_AT_name, AttributeValue::String(string(name.as_bytes())));
    entry
}
