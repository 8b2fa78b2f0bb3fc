//! The x86-64 target. It uses nothing beyond the first processors of the family.

mod compute;
mod disassemble;
mod divide;
mod emit;
mod encode;
mod floats;
mod frame;
mod registers;
mod select;
mod unsigned;

use crate::backend::{self, Processor};

const INT3: u8 = 0xcc;

pub(super) static PROCESSOR: Processor = Processor {
    architecture: object::Architecture::X86_64,
    allocatable: &registers::ALLOCATABLE,
    scratch: registers::SCRATCH,
    float_allocatable: &registers::FLOAT_ALLOCATABLE,
    float_prefix: "xmm",
    float_scratch: registers::FLOAT_SCRATCH,
    register_names: &registers::NAMES,
    foreign: registers::FOREIGN,
    folds_loads: true,
    form: select::form,
    emit: backend::emit::<encode::Encoder>,
    disassemble: disassemble::disassemble,
    filler: INT3,
    dwarf_register: registers::dwarf_number,
    dwarf_stack_pointer: gimli::X86_64::RSP,
    dwarf_return_address: gimli::X86_64::RA,
    dwarf_frame_pointer: None,
};
