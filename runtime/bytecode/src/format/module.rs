//! What a file holds. Each part names others by their index in the tables of the [`Module`].

use super::coding::{Coded, Double, choice, structures};
use super::instruction::{Constant, Instruction};
use crate::refusal::{Refusal, Result};

structures! {
    /// A whole program.
    Module {
        /// 1 if the first function returns a word, and 0 if it returns a tagged value.
        returns_word: u8,
        /// How many global variables there are. Each starts as [`Constant::Undefined`].
        globals: u32,
        /// The names of files, and messages.
        texts: Vec<String>,
        /// The names of the runtime's services that it calls.
        services: Vec<String>,
        /// How many fields each type of record has.
        records: Vec<u32>,
        /// The error values that it can make.
        failures: Vec<Failure>,
        /// Its static objects. Each refers only to earlier ones.
        data: Vec<Datum>,
        /// Its functions. The first takes nothing, and runs first.
        functions: Vec<Function>,
        /// The table of calls that a backtrace reads, or nothing. It is new in version 2.
        calls: Vec<u8>,
        /// The names of its procedures, if it may ask for them. It is new in version 2.
        names: Vec<Name>,
    }

    /// The name of the procedures that have some code.
    Name {
        /// That code.
        function: u32,
        /// The text that names them.
        text: u32,
    }

    /// A place in the source.
    Position {
        /// The text that names the file.
        file: u32,
        /// The line from 1, or 0 if it is not known.
        line: u32,
        /// The column, from 1.
        column: u32,
    }

    /// What an error value says about itself.
    Failure {
        /// The exit status of a program that ends with it.
        code: u8,
        /// Where it was made.
        position: Position,
        /// The text that says what went wrong.
        message: u32,
    }

    /// A function.
    Function {
        /// How many arguments it is called with. They are its first locals.
        parameters: u32,
        /// How many locals it has.
        locals: u32,
        /// What `arity` and `accepts?` say of a procedure with this code.
        arity: u32,
        /// How many values a closure with this code holds.
        captures: u32,
        /// Its instructions.
        code: Vec<Instruction>,
        /// Where they came from, in their order.
        lines: Vec<Line>,
    }

    /// The source of a run of instructions, which lasts until the next begins.
    Line {
        /// The number of the first.
        start: u32,
        /// Its source.
        position: Position,
    }
}

choice! {
    /// A static object.
    Datum {
        0x00 "pair" Pair(car: Constant, cdr: Constant);
        0x01 "vector" Vector(elements: Vec<Constant>);
        0x02 "flonum" Flonum(double: Double);
        0x03 "string" String(text: String);
        0x04 "bytevector" Bytevector(bytes: Vec<u8>);
        /// The two words of an integer in two's complement.
        0x05 "bignum" Bignum(upper: i64, lower: i64);
    }
}
