//! The AArch64 target. It uses only the base instruction set of ARMv8.0.

mod compute;
mod disassemble;
mod emit;
mod encode;
mod fields;
mod floats;
mod forms;
mod frame;
mod registers;
mod select;
mod unsigned;

use crate::backend::{self, Processor};

pub(super) static PROCESSOR: Processor = Processor {
    architecture: object::Architecture::Aarch64,
    allocatable: &registers::ALLOCATABLE,
    scratch: registers::SCRATCH,
    float_allocatable: &registers::FLOAT_ALLOCATABLE,
    float_prefix: "d",
    float_scratch: registers::FLOAT_SCRATCH,
    register_names: &registers::NAMES,
    foreign: registers::FOREIGN,
    folds_loads: false,
    form: select::form,
    emit: backend::emit::<encode::Encoder>,
    disassemble: disassemble::disassemble,
    filler: 0,
    dwarf_register: registers::dwarf_number,
    dwarf_stack_pointer: gimli::AArch64::SP,
    dwarf_return_address: gimli::AArch64::X30,
    dwarf_frame_pointer: Some(gimli::AArch64::X29),
};
