//! The table of lines. It has only the user's files, since the library's are not on disk: a debugger
//! steps over a function with no rows.

use super::Unit;
use crate::backend::Code;
use crate::elf::unwind::code_address;

impl Unit<'_> {
    /// Says whether the code has any line. The library's part of it goes with the line before.
    ///
    /// The first row ends the prologue, so that a debugger stops at a function's first byte and
    /// does not take the second line in the code for one that every call passes.
    pub(super) fn add_lines(&mut self, code: &Code, offset: u64) -> bool {
        let (size, mut previous) = (code.bytes.len() as u64, None);
        for &(start, origin) in code.origins.iter().filter(|&&(start, _)| u64::from(start) < size) {
            let Some((file, line, column)) = self.locate(origin.span) else { continue };
            let lines = &mut self.dwarf.unit.line_program;
            if previous.is_none() {
                lines.begin_sequence(Some(code_address(offset)));
            }
            let (row, statement) = (lines.row(), (file, line, origin.nesting.inlined()));
            row.address_offset = previous.map_or(0, |_| start.into());
            (row.file, row.line, row.column) = (file, line, column);
            row.prologue_end = previous.is_none();
            row.is_statement = previous.replace(statement) != Some(statement);
            lines.generate_row();
        }
        previous.inspect(|_| self.dwarf.unit.line_program.end_sequence(size)).is_some()
    }
}
