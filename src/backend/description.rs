//! What a target tells the shared back end about itself.

use exprsc_regalloc::{Bank, Class, Constraint, Environment, Register, RegisterSet, Variable};

use super::code::{Code, Decoded, Names};
use super::operation::{Input, Operation};
use super::routine::Routine;

/// An instruction set, with the conventions that compiled code follows on it.
pub(crate) struct Processor {
    pub architecture: object::Architecture,
    /// The registers that hold variables, in the order in which they carry arguments. The first
    /// also carries the result, and the first four are those that services take.
    pub allocatable: &'static [Register],
    pub scratch: Register,
    /// The same two for floats.
    pub float_allocatable: &'static [Register],
    pub float_scratch: Register,
    /// The name of each integer register, by its number.
    pub register_names: &'static [&'static str],
    /// What comes before the number of a float register to make its name.
    pub float_prefix: &'static str,
    pub foreign: Convention,
    /// Whether arithmetic and comparisons can read memory.
    pub folds_loads: bool,
    /// Where the inputs and the result of an operation have to be.
    pub form: fn(Operation, &[Input<Variable>]) -> Form,
    pub emit: fn(&Routine) -> Code,
    pub disassemble: fn(&Code, &dyn Names) -> Vec<Decoded>,
    /// The byte that fills the gaps between functions, where it traps.
    pub filler: u8,
    /// The DWARF number of a register that holds variables.
    pub dwarf_register: fn(Register) -> gimli::Register,
    /// The DWARF number of the stack pointer.
    pub dwarf_stack_pointer: gimli::Register,
    /// The DWARF number of the return address.
    pub dwarf_return_address: gimli::Register,
    /// If a call leaves its return address in a register, the DWARF number of the frame pointer,
    /// which is saved just below it at the top of a frame.
    pub dwarf_frame_pointer: Option<gimli::Register>,
}

/// How C functions are called.
pub(crate) struct Convention {
    /// The registers that carry integers and addresses, in order.
    pub integers: &'static [Register],
    pub floats: &'static [Register],
    /// Where a result arrives, for each class.
    pub results: [Register; 2],
    /// The register that tells a variadic function how many floats are in registers, if any does.
    pub float_count: Option<Register>,
    /// Those that C saves, less those that the stub takes.
    pub kept: &'static [Register],
}

/// The instruction form that a target picks for an operation.
pub(crate) struct Form {
    /// One for each input. The rest are ignored.
    pub inputs: [Want; 4],
    /// Where the result goes. Its numbers are those of inputs.
    pub result: Constraint,
    /// The registers that it destroys, though its inputs may arrive in them.
    pub clobbers: RegisterSet,
}

/// What an instruction form accepts as one of its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Want {
    /// Only a register, which an immediate or a word of memory is first loaded into.
    Register,
    /// The input as it is. A variable may then be read from its slot.
    AsGiven,
}

impl Want {
    pub fn as_given_if(accepted: bool) -> Want {
        if accepted { Want::AsGiven } else { Want::Register }
    }
}

impl Processor {
    /// The fewest registers that every operation can be carried out with.
    pub const MINIMUM_REGISTERS: usize = 4;

    /// The registers that the allocator may use: all, or the first `limit` of each class.
    pub fn environment(&self, limit: Option<usize>) -> Environment {
        let count = limit.unwrap_or(usize::MAX).max(Self::MINIMUM_REGISTERS);
        let bank = |all: &[Register], scratch| Bank {
            allocatable: all[..count.min(all.len())].to_vec(),
            scratch,
        };
        Environment {
            integer: bank(self.allocatable, self.scratch),
            float: bank(self.float_allocatable, self.float_scratch),
        }
    }

    pub fn register_name(&self, register: Register) -> String {
        match register.class() {
            Class::Integer => self.register_names[usize::from(register.number())].into(),
            Class::Float => format!("{}{}", self.float_prefix, register.number()),
        }
    }
}
