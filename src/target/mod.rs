//! The native targets. Each is a folder with the same files, and one row of [`Target::processor`].
//!
//! | file          | says                                                    |
//! |---------------|---------------------------------------------------------|
//! | `registers`   | what each register is for                               |
//! | `select`      | which inputs an instruction takes as they are           |
//! | `emit`        | the instructions for control, calls and the heap        |
//! | `compute`     | the instructions for moves, arithmetic and tests        |
//! | `floats`      | the instructions for floats                             |
//! | `frame`       | how a frame is opened and closed                        |
//! | `encode`      | the bytes of each instruction                           |
//! | `disassemble` | the text of each instruction                            |

mod aarch64;
mod x86_64;

use std::fmt;
use std::ops::RangeInclusive;

use exprsc_ir::{FunctionId, Program};

use crate::backend::{self, Contents, Module, Processor, SymbolNames};
use crate::listing::Listing;

/// An instruction set that programs can be compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Target {
    /// 64-bit Intel and AMD processors.
    #[value(name = "x86_64")]
    X86_64,
    /// 64-bit ARM processors.
    Aarch64,
    /// A portable file for the machine inside exprsc, which needs no linker.
    Bytecode,
}

/// How native code is generated.
#[derive(Clone, Copy)]
pub(crate) struct Options {
    pub processor: &'static Processor,
    /// How many registers the allocator may use, if not all.
    pub registers: Option<usize>,
}

impl Target {
    /// The target that the compiler itself runs on, or bytecode if that is none of the others.
    pub const HOST: Target = cfg_select! {
        target_arch = "x86_64" => Target::X86_64,
        target_arch = "aarch64" => Target::Aarch64,
        _ => Target::Bytecode,
    };

    /// The numbers of registers that the allocator can be limited to. Bytecode has none to limit.
    pub fn register_counts(self) -> RangeInclusive<usize> {
        self.processor()
            .map_or(0..=usize::MAX, |it| Processor::MINIMUM_REGISTERS..=it.allocatable.len())
    }

    /// Its description, if it is native.
    pub(crate) fn processor(self) -> Option<&'static Processor> {
        match self {
            Target::X86_64 => Some(&x86_64::PROCESSOR),
            Target::Aarch64 => Some(&aarch64::PROCESSOR),
            Target::Bytecode => None,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = clap::ValueEnum::to_possible_value(self).ok_or(fmt::Error)?;
        out.write_str(value.get_name())
    }
}

/// Makes the machine code of a program.
pub(crate) fn generate(program: &Program, options: Options) -> Module<'_> {
    backend::compile(program, options.processor, options.registers)
}

/// Shows how the machine code of each of `functions` comes about.
pub(crate) fn explain(
    program: &Program,
    options: Options,
    functions: &[FunctionId],
) -> Vec<Listing> {
    let processor = options.processor;
    let (contents, names) = (Contents::new(program, functions), SymbolNames::new(program));
    let list = |&id| {
        let trace = backend::trace(&contents, id, processor, options.registers);
        Listing::new(id, &trace, &contents, processor, &names)
    };
    functions.iter().map(list).collect()
}
