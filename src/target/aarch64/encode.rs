//! Appends instruction words, and gives branches the reach that they turn out to need.

use exprsc_regalloc::Register;
use object::elf::RelocationType;

use super::forms::*;
use super::registers::{ADDRESS_SCRATCH, SCRATCH};
use crate::backend::{Assembler, Branch, Position, Relation, Relocation, Symbol};

const INSTRUCTION: u32 = 4;

pub(super) struct Encoder {
    pub assembler: Assembler<Jump>,
    /// The last load or store that another could be paired with, and the place just after it.
    pub unpaired: Option<(Access, Position)>,
}

/// A load or store of a whole register.
#[derive(Clone, Copy)]
pub(super) struct Access {
    pub is_store: bool,
    pub register: Register,
    pub base: Register,
    pub offset: i64,
}

/// When a branch is taken. The flag says whether on the condition or on its opposite.
#[derive(Clone, Copy, Debug)]
pub(super) enum Jump {
    Always,
    If(Relation),
    IfZero(Register, bool),
    IfNegative(Register, bool),
}

/// A register as the operand of a form.
pub(super) fn x(register: Register) -> i64 {
    register.number().into()
}

/// The code of the condition that holds after a comparison if `relation` does.
pub(super) fn condition(relation: Relation) -> i64 {
    match relation {
        Relation::Equal => 0,
        Relation::NotEqual => 1,
        Relation::NotBelow => 2,
        Relation::Below => 3,
        Relation::Overflow => 6,
        Relation::NoOverflow => 7,
        Relation::Above => 8,
        Relation::NotAbove => 9,
        Relation::NotLess => 10,
        Relation::Less => 11,
        Relation::Greater => 12,
        Relation::NotGreater => 13,
    }
}

impl Encoder {
    pub fn put(&mut self, form: &Form, operands: &[i64]) {
        append(form, operands, &mut self.assembler.bytes);
    }

    /// Puts the instruction only if its operands fit, and returns whether they do.
    pub fn try_put(&mut self, form: &Form, operands: &[i64]) -> bool {
        let word = form.encode(operands);
        self.assembler.bytes.extend(word.iter().flat_map(|word| word.to_le_bytes()));
        word.is_some()
    }

    /// Leaves the last field of the last instruction to the linker.
    pub fn link(&mut self, kind: RelocationType, symbol: Symbol, addend: i64) {
        self.assembler.relocate(INSTRUCTION as usize, Relocation { kind, symbol, addend });
    }

    /// Turns the previous instruction into an `ldp` or `stp` that does `second` as well, if it can.
    pub fn pair(&mut self, second: Access) -> bool {
        let Some((first, end)) = self.unpaired else { return false };
        let independent =
            first.is_store || ![second.base, second.register].contains(&first.register);
        let (low, high) =
            if first.offset < second.offset { (first, second) } else { (second, first) };
        let form = if first.is_store { STP } else { LDP };
        let operands = [x(low.register), x(high.register), x(low.base), low.offset];
        let pairs = self.assembler.follows_directly(end)
            && (first.is_store, first.base) == (second.is_store, second.base)
            && high.offset - low.offset == 8
            && independent
            && form.encode(&operands).is_some();
        if pairs {
            self.assembler.bytes.truncate(self.assembler.bytes.len() - INSTRUCTION as usize);
            self.put(form, &operands);
            self.unpaired = None;
        }
        pairs
    }
}

fn append(form: &Form, operands: &[i64], bytes: &mut Vec<u8>) {
    bytes.extend(form.encode(operands).expect("the operands fit the instruction").to_le_bytes());
}

impl Jump {
    /// The size of the sequence that reaches anywhere, through the scratch registers.
    const FAR: u32 = 5 * INSTRUCTION;

    /// The one instruction that goes this far, if there is one.
    fn word(self, distance: i64) -> Option<u32> {
        match self {
            Jump::Always => B.encode(&[distance]),
            Jump::If(relation) => B_IF.encode(&[condition(relation), distance]),
            Jump::IfZero(tested, holds) => {
                if holds { CBZ } else { CBNZ }.encode(&[x(tested), distance])
            }
            Jump::IfNegative(tested, holds) => {
                if holds { TBNZ_SIGN } else { TBZ_SIGN }.encode(&[x(tested), distance])
            }
        }
    }

    fn opposite(self) -> Option<Jump> {
        match self {
            Jump::Always => None,
            Jump::If(relation) => Some(Jump::If(relation.opposite())),
            Jump::IfZero(tested, holds) => Some(Jump::IfZero(tested, !holds)),
            Jump::IfNegative(tested, holds) => Some(Jump::IfNegative(tested, !holds)),
        }
    }
}

/// A conditional branch that does not reach becomes the opposite one, around a jump.
impl Branch for Jump {
    fn size(self, distance: i64) -> u32 {
        // Until padding is settled, a distance need not be a whole number of instructions.
        let distance = distance & -i64::from(INSTRUCTION);
        match (self.word(distance), self.opposite()) {
            (Some(_), _) => INSTRUCTION,
            (None, Some(_)) => INSTRUCTION + Jump::Always.size(distance - i64::from(INSTRUCTION)),
            (None, None) => Jump::FAR,
        }
    }

    fn encode(self, size: u32, distance: i64, bytes: &mut Vec<u8>) {
        if size == INSTRUCTION {
            bytes.extend(self.word(distance).expect("the branch reaches").to_le_bytes());
        } else if let Some(opposite) = self.opposite() {
            opposite.encode(INSTRUCTION, size.into(), bytes);
            Jump::Always.encode(size - INSTRUCTION, distance - i64::from(INSTRUCTION), bytes);
        } else {
            let (here, step) = (x(SCRATCH), x(ADDRESS_SCRATCH));
            let (first, low) = if distance < 0 { (MOVN, !distance) } else { (MOVZ, distance) };
            append(ADR, &[here], bytes);
            append(first, &[step, low & 0xffff, 0], bytes);
            append(MOVK, &[step, distance >> 16 & 0xffff, 16], bytes);
            append(ADD, &[here, here, step, 0], bytes);
            append(BR, &[here], bytes);
        }
    }

    fn pad(size: u32, bytes: &mut Vec<u8>) {
        (0..size / INSTRUCTION).for_each(|_| append(NOP, &[], bytes));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(jump: Jump, distance: i64) -> Vec<u32> {
        let (mut bytes, size) = (Vec::new(), jump.size(distance));
        jump.encode(size, distance, &mut bytes);
        assert_eq!(bytes.len(), size as usize);
        bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect()
    }

    fn word(form: &Form, operands: &[i64]) -> u32 {
        form.encode(operands).unwrap()
    }

    #[test]
    fn a_branch_out_of_range_goes_around_a_jump() {
        let (sign, less) = (Jump::IfNegative(Register::integer(3), true), Jump::If(Relation::Less));
        assert_eq!(words(sign, 32764), [word(TBNZ_SIGN, &[3, 32764])]);
        assert_eq!(words(sign, 32768), [word(TBZ_SIGN, &[3, 8]), word(B, &[32764])]);
        assert_eq!(words(less, -1 << 20), [word(B_IF, &[11, -1 << 20])]);
        assert_eq!(words(less, -2 << 20), [word(B_IF, &[10, 8]), word(B, &[(-2 << 20) - 4])]);
    }

    #[test]
    fn a_jump_out_of_range_goes_through_a_register() {
        let distance = -0x1234_5678;
        let low = word(MOVN, &[17, 0x5677, 0]);
        let high = word(MOVK, &[17, 0xedcb, 16]);
        let expected = [word(ADR, &[16]), low, high, word(ADD, &[16, 16, 17, 0]), word(BR, &[16])];
        assert_eq!(words(Jump::Always, distance), expected);
        assert_eq!(words(Jump::If(Relation::Equal), distance + 4)[1..], expected);
    }
}
