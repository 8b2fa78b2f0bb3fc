//! Reads a program's table of calls, whose format `docs/runtime.md` gives.
//!
//! It trusts nothing, as the table may be from a bytecode file: what makes no sense ends a list.

use crate::runner::Site;

/// Offset 0 holds the start of the calls, and so stands for no entry.
#[derive(Clone, Copy)]
pub(super) struct Table<'a>(pub(super) &'a [u8]);

/// A call in the source. Its inlined copies are equal.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Call {
    /// The offset of the procedure that makes it.
    procedure: u32,
    /// How many lines it is below that procedure's.
    line: u32,
    column: u32,
}

impl<'a> Table<'a> {
    /// The offset of the innermost call that is pending at a return address.
    #[inline(never)]
    pub(super) fn find(self, key: u32) -> usize {
        let (mut next, mut reached, mut found) = (self.number(&mut 0) as usize, 0_u32, 0);
        while next < self.0.len() {
            let advance = self.number(&mut next);
            reached = reached.saturating_add(advance);
            if reached > key {
                break;
            }
            if advance > 0 {
                found = next;
            }
            self.read_call(&mut next);
        }
        found
    }

    /// The call at an offset, and the offset of the one that is pending around it.
    pub(super) fn call(self, offset: usize) -> Option<(Call, usize)> {
        let (call, back) = self.read_call(&mut { offset }).filter(|_| offset > 0)?;
        Some((call, if back == 0 { 0 } else { offset.saturating_sub(back as usize) }))
    }

    /// The place of a call, with the name of the procedure that makes it for its text.
    pub(super) fn site(self, Call { procedure, line, column }: Call) -> Site<'a> {
        let next = &mut (procedure as usize);
        let (file, first_line) = (self.number(next), self.number(next));
        let (text, file) = (self.text(next), self.text(&mut (file as usize)));
        Site { file, line: first_line.wrapping_add(line), column, text }
    }

    fn read_call(self, next: &mut usize) -> Option<(Call, u32)> {
        let procedure = Some(self.number(next)).filter(|&procedure| procedure > 0)?;
        let call = Call { procedure, line: self.number(next), column: self.number(next) };
        Some((call, self.number(next)))
    }

    #[inline(never)]
    fn text(self, next: &mut usize) -> &'a str {
        let length = self.number(next) as usize;
        let bytes = self.0.get(*next..).and_then(|rest| rest.get(..length));
        bytes.and_then(|bytes| str::from_utf8(bytes).ok()).unwrap_or_default()
    }

    /// Reads LEB128.
    #[inline(never)]
    fn number(self, next: &mut usize) -> u32 {
        let (mut number, mut shift) = (0, 0_u32);
        while let Some(&byte) = self.0.get(*next) {
            number |= u32::from(byte & 0x7f).wrapping_shl(shift);
            (*next, shift) = (*next + 1, shift.wrapping_add(7));
            if byte < 0x80 {
                break;
            }
        }
        number
    }
}
