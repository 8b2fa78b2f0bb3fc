//! The text form of a program, which `docs/ir.md` specifies.
//!
//! Printing accepts any program, even one that the verifier refuses. What is printed of a verified
//! program parses to one that prints the same. Parsing resolves names and checks nothing else.

mod lexer;
mod names;
mod parser;
mod printer;
mod reader;
mod spelling;
#[cfg(test)]
mod tests;
mod values;

use std::fmt;

pub use parser::parse;
pub use printer::{Line, Listing, Printer};
pub use values::ValueNames;

use crate::{FunctionId, Program, Span};

/// The first word of the text.
const MAGIC: &str = "exprsc-ir";
/// The version that is printed. It and every earlier one are read.
const VERSION: u32 = 2;

/// Why a text is not a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The bytes of the text that are at fault.
    pub span: Span,
    /// What is wrong with them.
    pub message: String,
}

impl Error {
    fn new(span: Span, message: impl Into<String>) -> Error {
        Error { span, message: message.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// The text of a whole program.
pub fn print(program: &Program) -> String {
    Printer::new(program).program()
}

/// The text of one function. To print many, keep one [`Printer`].
pub fn print_function(program: &Program, function: FunctionId) -> String {
    Printer::new(program).function(function)
}

/// Whether `text` begins by naming this format.
pub fn is_ir(text: &str) -> bool {
    lexer::Lexer::new(text).token().is_ok_and(|(token, _)| token == lexer::Token::Word(MAGIC))
}
