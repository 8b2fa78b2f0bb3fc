//! Describes each function that has some of the user's code, and the calls inlined into it.

use std::sync::Arc;

use exprsc_ir::{Function, Span};
use gimli::write::{AttributeValue, UnitEntryId};

use super::{Unit, string};
use crate::backend::Code;
use crate::elf::unwind::code_address;

impl Unit<'_> {
    /// Copies of one procedure have one name, so that a breakpoint on it is in all of them. The
    /// library's go by `symbol`, which is never the name of one of the user's.
    pub(super) fn add_subprogram(
        &mut self,
        function: &Function,
        symbol: &str,
        code: &Code,
        offset: u64,
    ) -> UnitEntryId {
        let subprogram = match function.library {
            true => self.declare(symbol, Span::default()),
            false => self.declare(&function.name, function.span),
        };
        let entry = self.dwarf.unit.get_mut(subprogram);
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(code_address(offset)));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(code.bytes.len() as u64));
        subprogram
    }

    /// Adds an inlined call, which is yet to be given its code.
    pub(super) fn add_inlined(
        &mut self,
        parent: UnitEntryId,
        inlined: &exprsc_ir::Inlined,
    ) -> UnitEntryId {
        let origin = self.abstract_instance(&inlined.name, inlined.span);
        // gdb gives no frame to a call that has no place, as one from the library has not.
        let call = self.locate(inlined.call.span).or_else(|| self.locate(inlined.span));
        let id = self.dwarf.unit.add(parent, gimli::DW_TAG_inlined_subroutine);
        let entry = self.dwarf.unit.get_mut(id);
        entry.set(gimli::DW_AT_abstract_origin, AttributeValue::UnitRef(origin));
        if let Some((file, line, column)) = call {
            entry.set(gimli::DW_AT_call_file, AttributeValue::FileIndex(Some(file)));
            entry.set(gimli::DW_AT_call_line, AttributeValue::Udata(line));
            entry.set(gimli::DW_AT_call_column, AttributeValue::Udata(column));
        }
        id
    }

    /// The entry that all inlined copies of a procedure refer to.
    fn abstract_instance(&mut self, name: &Arc<str>, span: Span) -> UnitEntryId {
        if let Some(&known) = self.abstract_instances.get(&(name.clone(), span)) {
            return known;
        }
        let id = self.declare(name, span);
        let inlined = AttributeValue::Inline(gimli::DW_INL_inlined);
        self.dwarf.unit.get_mut(id).set(gimli::DW_AT_inline, inlined);
        self.abstract_instances.insert((name.clone(), span), id);
        id
    }

    fn declare(&mut self, name: &str, span: Span) -> UnitEntryId {
        let declared = self.locate(span);
        let unit = &mut self.dwarf.unit;
        let id = unit.add(unit.root(), gimli::DW_TAG_subprogram);
        let entry = unit.get_mut(id);
        entry.set(gimli::DW_AT_name, AttributeValue::String(string(name.as_bytes())));
        if let Some((file, line, _)) = declared {
            entry.set(gimli::DW_AT_decl_file, AttributeValue::FileIndex(Some(file)));
            entry.set(gimli::DW_AT_decl_line, AttributeValue::Udata(line));
        }
        id
    }
}
