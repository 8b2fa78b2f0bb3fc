//! The registers of AArch64, numbered as instructions encode them.

use exprsc_regalloc::{Class, Register};

use crate::backend::Convention;

pub(super) const NAMES: [&str; 31] = [
    "x0", "x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "x9", "x10", "x11", "x12", "x13", "x14",
    "x15", "x16", "x17", "x18", "x19", "x20", "x21", "x22", "x23", "x24", "x25", "x26", "x27",
    "x28", "x29", "x30",
];

pub(super) const SCRATCH: Register = Register::integer(16);
/// Holds addresses, since [`SCRATCH`] may hold the value that is on its way to one.
pub(super) const ADDRESS_SCRATCH: Register = Register::integer(17);
pub(super) const HEAP_POINTER: Register = Register::integer(28);
pub(super) const FRAME_POINTER: Register = Register::integer(29);
/// The same number as [`ZERO`]. Each field of an instruction takes it for one or the other.
pub(super) const STACK_POINTER: Register = Register::integer(31);
pub(super) const ZERO: Register = Register::integer(31);
pub(super) const FLOAT_SCRATCH: Register = Register::float(31);

/// `x0` to `x15`, and `x19` to `x27`. The platform may claim `x18`.
pub(super) const ALLOCATABLE: [Register; 25] = {
    let mut registers = [SCRATCH; 25];
    let mut index = 0;
    while index < 25 {
        registers[index as usize] = Register::integer(if index < 16 { index } else { index + 3 });
        index += 1;
    }
    registers
};

pub(super) const FLOAT_ALLOCATABLE: [Register; 31] = Register::first_floats();

/// AAPCS64's. The stub takes `x19` and `x20`.
#[rustfmt::skip]
pub(super) const FOREIGN: Convention = Convention {
    integers: &[x(0), x(1), x(2), x(3), x(4), x(5), x(6), x(7)],
    floats: &Register::first_floats::<8>(),
    results: [x(0), d(0)],
    float_count: None,
    kept: &[
        x(21), x(22), x(23), x(24), x(25), x(26), x(27),
        d(8), d(9), d(10), d(11), d(12), d(13), d(14), d(15),
    ],
};

const fn x(number: u8) -> Register {
    Register::integer(number)
}

const fn d(number: u8) -> Register {
    Register::float(number)
}

pub(super) fn dwarf_number(register: Register) -> gimli::Register {
    let first = match register.class() {
        Class::Integer => gimli::AArch64::X0,
        Class::Float => gimli::AArch64::V0,
    };
    gimli::Register(first.0 + u16::from(register.number()))
}
