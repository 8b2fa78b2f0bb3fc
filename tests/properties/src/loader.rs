//! Any bytes are refused as a bytecode file, or load. A module that is read is written as a file
//! that reads back the same. Nothing is run, since a file that loads is still to be trusted.

use exprsc_bytecode::Program;
use exprsc_bytecode::format::{HEADER_BYTES, Module, seal};

/// Takes `bytes` as a file, and then what follows their header as the body of a whole one, since
/// chance would never get past the checksum.
pub fn check(bytes: &[u8]) {
    loads(bytes);
    loads(&seal(bytes.get(HEADER_BYTES..).unwrap_or_default()));
}

/// Whether a file loads.
pub fn loads(file: &[u8]) -> bool {
    let Ok(module) = Module::from_file(file) else { return false };
    assert_eq!(Module::from_file(&module.to_file()).as_ref(), Ok(&module));
    Program::new(module).is_ok()
}
