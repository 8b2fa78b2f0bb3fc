//! The registers of x86-64, numbered as instructions encode them.

use exprsc_regalloc::{Class, Register};

use crate::backend::Convention;

pub(super) const NAMES: [&str; 16] = [
    "rax", "rcx", "rdx", "rbx", "rsp", "rbp", "rsi", "rdi", "r8", "r9", "r10", "r11", "r12", "r13",
    "r14", "r15",
];

/// Holds the lower word of a dividend or a full product, and then a quotient.
pub(super) const LOWER: Register = Register::integer(0);
/// Holds the upper word of a dividend or a full product, and then a remainder.
pub(super) const UPPER: Register = Register::integer(2);
pub(super) const SHIFT_COUNT: Register = Register::integer(1);
pub(super) const STACK_POINTER: Register = Register::integer(4);
pub(super) const SCRATCH: Register = Register::integer(11);
pub(super) const HEAP_POINTER: Register = Register::integer(15);
pub(super) const FLOAT_SCRATCH: Register = Register::float(15);

/// `rax`, `rdi`, `rsi`, `rdx`, `rcx`, `rbx`, `rbp`, and then those that always take a prefix.
pub(super) const ALLOCATABLE: [Register; 13] =
    [r(0), r(7), r(6), r(2), r(1), r(3), r(5), r(8), r(9), r(10), r(14), r(12), r(13)];

pub(super) const FLOAT_ALLOCATABLE: [Register; 15] = Register::first_floats();

/// System V's. The stub takes `rbx`.
pub(super) const FOREIGN: Convention = Convention {
    integers: &[r(7), r(6), r(2), r(1), r(8), r(9)],
    floats: &Register::first_floats::<8>(),
    results: [r(0), Register::float(0)],
    float_count: Some(r(0)),
    kept: &[r(5), r(12), r(13), r(14)],
};

const fn r(number: u8) -> Register {
    Register::integer(number)
}

/// DWARF has the first eight in an order of its own.
pub(super) fn dwarf_number(register: Register) -> gimli::Register {
    use gimli::X86_64 as Dwarf;
    const FIRST: [gimli::Register; 8] = [
        Dwarf::RAX,
        Dwarf::RCX,
        Dwarf::RDX,
        Dwarf::RBX,
        Dwarf::RSP,
        Dwarf::RBP,
        Dwarf::RSI,
        Dwarf::RDI,
    ];
    let number = u16::from(register.number());
    match register.class() {
        Class::Integer => *FIRST.get(usize::from(number)).unwrap_or(&gimli::Register(number)),
        Class::Float => gimli::Register(Dwarf::XMM0.0 + number),
    }
}
