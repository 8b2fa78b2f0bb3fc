//! The fields of an instruction word: how each kind of operand is packed, unpacked and spelled.

/// A number in a field is the position of its lowest bit.
#[derive(Clone, Copy, Debug)]
pub(super) enum Field {
    /// A 64-bit register, of which number 31 is zero.
    X(u32),
    /// A 64-bit register, of which number 31 is the stack pointer.
    XOrSp(u32),
    /// A 32-bit register.
    W(u32),
    /// A float register, read as a double.
    D(u32),
    /// The same, read as a single.
    S(u32),
    /// A multiple of `step`, kept in `bits` bits.
    Unsigned {
        at: u32,
        bits: u32,
        step: i64,
    },
    Signed {
        at: u32,
        bits: u32,
        step: i64,
    },
    /// The distance in bytes to another instruction.
    Distance {
        at: u32,
        bits: u32,
    },
    Condition(u32),
    /// A repeating pattern of one rotated run of ones.
    Logical,
    /// The amount of a left shift, which is encoded as a move of a bit field.
    LeftShift,
    /// An address that the linker fills in.
    Linked,
}

/// The conditions in the order of their codes, where flipping the lowest bit gives the opposite.
const CONDITIONS: [&str; 14] =
    ["eq", "ne", "cs", "cc", "mi", "pl", "vs", "vc", "hi", "ls", "ge", "lt", "gt", "le"];

impl Field {
    /// The position of its lowest bit, and its width.
    fn extent(self) -> (u32, u32) {
        match self {
            Field::X(at) | Field::XOrSp(at) | Field::W(at) | Field::D(at) | Field::S(at) => (at, 5),
            Field::Unsigned { at, bits, .. } | Field::Signed { at, bits, .. } => (at, bits),
            Field::Distance { at, bits } => (at, bits),
            Field::Condition(at) => (at, 4),
            Field::Logical => (10, 13),
            Field::LeftShift => (10, 12),
            Field::Linked => (0, 0),
        }
    }

    pub fn mask(self) -> u32 {
        let (at, bits) = self.extent();
        ((1 << bits) - 1) << at
    }

    /// The bits of an instruction that hold `value`, unless the field cannot.
    pub fn pack(self, value: i64) -> Option<u32> {
        let raw = match self {
            Field::Unsigned { step, .. } | Field::Signed { step, .. } => value / step,
            Field::Distance { .. } => value / 4,
            Field::Logical => pack_logical(value as u64)?.into(),
            Field::LeftShift => (value.wrapping_neg() & 63) << 6 | !value & 63,
            _ => value,
        };
        let word = (raw as u32) << self.extent().0 & self.mask();
        (self.unpack(word) == value).then_some(word)
    }

    pub fn unpack(self, word: u32) -> i64 {
        let (at, bits) = self.extent();
        let raw = i64::from((word & self.mask()) >> at);
        let signed = || raw << (64 - bits) >> (64 - bits);
        match self {
            Field::Unsigned { step, .. } => raw * step,
            Field::Signed { step, .. } => signed() * step,
            Field::Distance { .. } => signed() * 4,
            Field::Logical => unpack_logical(raw as u32) as i64,
            Field::LeftShift => !raw & 63,
            _ => raw,
        }
    }

    pub fn spell(self, value: i64) -> String {
        match (self, value) {
            (Field::X(_), 31) => "xzr".into(),
            (Field::W(_), 31) => "wzr".into(),
            (Field::XOrSp(_), 31) => "sp".into(),
            (Field::X(_) | Field::XOrSp(_), _) => format!("x{value}"),
            (Field::W(_), _) => format!("w{value}"),
            (Field::D(_), _) => format!("d{value}"),
            (Field::S(_), _) => format!("s{value}"),
            (Field::Condition(_), _) => CONDITIONS[value as usize].into(),
            (Field::Logical, _) => format!("#{value:#x}"),
            _ => format!("#{value}"),
        }
    }
}

/// Gives `N:immr:imms`. The high bits of `N:imms` say how long the pattern is, the low ones how
/// many ones it has, and `immr` how far right they are rotated.
fn pack_logical(value: u64) -> Option<u32> {
    if value == 0 || value == u64::MAX {
        return None;
    }
    let size = [2, 4, 8, 16, 32, 64].into_iter().find(|&size| value.rotate_right(size) == value)?;
    let ones = value.count_ones() * size / 64;
    let run_start = (value & !value.rotate_left(1)).trailing_zeros();
    let length = !(2 * size - 1) & 0x3f | (ones - 1);
    Some(u32::from(size == 64) << 12 | ((size - run_start) % size) << 6 | length)
}

fn unpack_logical(raw: u32) -> u64 {
    let size = 1 << ((raw >> 12) << 6 | !raw & 0x3f).max(2).ilog2();
    let run = u64::MAX >> (63 - (raw & (size - 1)));
    let repeated = (0..64).step_by(size as usize).fold(0, |value, at| value | run << at);
    repeated.rotate_right(raw >> 6 & 0x3f)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hash::Set;

    #[test]
    fn every_logical_immediate_is_found_and_nothing_else() {
        let all: Set<u64> =
            (0..1 << 13).map(unpack_logical).filter(|&value| value != u64::MAX).collect();
        assert_eq!(all.len(), 5334);
        assert!(all.iter().all(|&value| Field::Logical.pack(value as i64).is_some()));
        for value in [0, -1, 5, 0x1234, 0x00ff_00ff_00ff_00fe] {
            assert_eq!(Field::Logical.pack(value), None, "{value:#x}");
        }
    }

    #[test]
    fn a_field_refuses_what_it_cannot_hold() {
        let offset = Field::Signed { at: 15, bits: 7, step: 8 };
        let fits = [-520, -512, 4, 504, 512, i64::MIN].map(|value| offset.pack(value).is_some());
        assert_eq!(fits, [false, true, false, true, false, false]);
    }
}
