//! Writes a compiled program as a relocatable ELF object.
//!
//! | section   | holds                                                                    |
//! |-----------|--------------------------------------------------------------------------|
//! | `.text`   | the functions, each under a local symbol with its source name            |
//! | `.rodata` | static closures and data, and the tables that the runtime reads          |
//! | `.data`   | the globals, and the static data that may be stored into                 |
//! | `.bss`    | the arguments that do not fit in registers                               |
//!
//! The only global symbol that it defines is the runtime's description of the program.

mod data;
mod dwarf;
mod tables;
mod text;
mod unwind;
mod writer;

use std::fmt;
use std::path::Path;

use exprsc_ir::Program;

use crate::backend::Module;
use crate::source::Sources;
use writer::Writer;

/// Code and data must lie in the lowest 2 GB, with room for the runtime.
const SIZE_LIMIT: u64 = 3 << 29;

/// Why no object could be written.
#[derive(Debug)]
pub(crate) enum Error {
    TooLarge,
    Object(object::write::Error),
    Dwarf(gimli::write::Error),
}

/// The object file of `module`, with DWARF if `debug` gives the folder that the names of files
/// start from.
pub(crate) fn write(
    program: &Program,
    module: &Module,
    sources: &Sources,
    debug: Option<&Path>,
) -> Result<Vec<u8>, Error> {
    let mut writer = Writer::new(program, module.processor.architecture);
    let offsets = text::write_functions(&mut writer, module);
    let statics = data::write_data(&mut writer, module);
    if writer.size() > SIZE_LIMIT {
        return Err(Error::TooLarge);
    }
    tables::write_description(&mut writer, module, &offsets, statics, sources);
    if let Some(directory) = debug {
        dwarf::write_debug_sections(&mut writer, module, &offsets, sources, directory)
            .map_err(Error::Dwarf)?;
    }
    writer.finish().map_err(Error::Object)
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::TooLarge => {
                write!(out, "the program needs over {} MB of code and data", SIZE_LIMIT >> 20)
            }
            Error::Object(error) => write!(out, "cannot write the object file: {error}"),
            Error::Dwarf(error) => write!(out, "cannot write the debugging information: {error}"),
        }
    }
}
