//! How a program's result becomes its output and its exit status.

use core::ffi::CStr;

use super::output::{fail, succeed};
use super::system::exit;
use crate::abi::{Message, Program, ResultKind};
use crate::layout::VOID;
use crate::printer::Printer;
use crate::value::Failure;

/// Shows the result, and ends the process.
///
/// # Safety
///
/// `result` is what the entry of `program` returned.
pub(super) unsafe fn finish(program: &Program, result: u64) -> ! {
    match program.result {
        ResultKind::Integer => succeed(|out| write!(out, "{}", result as i64)),
        ResultKind::Value if result == VOID => exit(0),
        // SAFETY: the result is a valid value of the program, which will not run again.
        ResultKind::Value => unsafe {
            match Printer::new(result) {
                Ok(printer) => succeed(|out| printer.write(out)),
                Err(failure) => report(program, failure),
            }
        },
    }
}

unsafe fn report(program: &Program, failure: Failure) -> ! {
    // SAFETY: the program's error values index its messages, and those its strings.
    let Message { file, line, column, text } =
        unsafe { *program.messages.add(failure.message as usize) };
    let [file, text] = [file, text].map(|offset| {
        // SAFETY: as above.
        let string = unsafe { CStr::from_ptr(program.strings.add(offset as usize).cast()) };
        string.to_str().unwrap_or_default()
    });
    match line {
        0 => fail(failure.code, &format_args!("{file}: {text}")),
        _ => fail(failure.code, &format_args!("{file}:{line}:{column}: {text}")),
    }
}
