//! Describes each function that has some of the user's code, and the calls inlined into it.

use std::ops::Range;
use std::sync::Arc;

use exprsc_ir::{Function, InlinedId, Span};
use gimli::write::{self, AttributeValue, RangeList, UnitEntryId};
use index_vec::{IndexVec, index_vec};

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
    ) {
        let subprogram = match function.library {
            true => self.declare(symbol, Span::default()),
            false => self.declare(&function.name, function.span),
        };
        let entry = self.dwarf.unit.get_mut(subprogram);
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(code_address(offset)));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(code.bytes.len() as u64));

        let mut entries: IndexVec<InlinedId, UnitEntryId> = IndexVec::new();
        for (id, ranges) in inlined_ranges(function, code, offset).into_iter_enumerated() {
            let around = function.inlined[id].call.nesting.inlined();
            let parent = around.map_or(subprogram, |around| entries[around]);
            entries.push(match ranges.is_empty() {
                true => parent,
                false => self.add_inlined(parent, &function.inlined[id], &ranges),
            });
        }
    }

    fn add_inlined(
        &mut self,
        parent: UnitEntryId,
        inlined: &exprsc_ir::Inlined,
        ranges: &[Range<u64>],
    ) -> UnitEntryId {
        let origin = self.abstract_instance(&inlined.name, inlined.span);
        let (call, ranges) = (self.locate(inlined.call.span), self.range_list(ranges));
        let id = self.dwarf.unit.add(parent, gimli::DW_TAG_inlined_subroutine);
        let entry = self.dwarf.unit.get_mut(id);
        entry.set(gimli::DW_AT_abstract_origin, AttributeValue::UnitRef(origin));
        entry.set(gimli::DW_AT_ranges, ranges);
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

    /// The ranges count from the start of the code, which is the unit's base address.
    fn range_list(&mut self, ranges: &[Range<u64>]) -> AttributeValue {
        let pair = |&Range { start: begin, end }| write::Range::OffsetPair { begin, end };
        let list = RangeList(ranges.iter().map(pair).collect());
        AttributeValue::RangeListRef(self.dwarf.unit.ranges.add(list))
    }
}

/// The code of each inlined call, with that of the calls within it. The function is at `offset`.
fn inlined_ranges(
    function: &Function,
    code: &Code,
    offset: u64,
) -> IndexVec<InlinedId, Vec<Range<u64>>> {
    let mut all: IndexVec<_, Vec<Range<u64>>> = index_vec![Vec::new(); function.inlined.len()];
    let ends = code.origins.iter().skip(1).map(|&(end, _)| end).chain([code.bytes.len() as u32]);
    for (&(start, origin), end) in code.origins.iter().zip(ends).filter(|(it, end)| it.0 < *end) {
        let [start, end] = [start, end].map(|within| offset + u64::from(within));
        for id in function.origins(origin).filter_map(|origin| origin.nesting.inlined()) {
            match all[id].last_mut() {
                Some(last) if last.end == start => last.end = end,
                _ => all[id].push(start..end),
            }
        }
    }
    all
}
