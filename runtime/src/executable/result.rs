//! How a program's result becomes its output and its exit status.

use core::ffi::CStr;

use super::output::{exit, fail, succeed};
use crate::abi::{Message, Program, ResultKind};
use crate::layout::VOID;
use crate::machine::Site;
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
    // SAFETY: the failure is one of the program's error values.
    let site = unsafe { site(program, failure.message) };
    fail(failure.code, &format_args!("{site}: {}", site.text))
}

/// The message with an index that one of the program's error values has.
pub(super) unsafe fn site(program: &Program, message: u32) -> Site<'_> {
    // SAFETY: the program's error values index its messages, and those its strings.
    let Message { file, line, column, text } = unsafe { *program.messages.add(message as usize) };
    let [file, text] = [file, text].map(|offset| {
        // SAFETY: as above.
        let string = unsafe { CStr::from_ptr(program.strings.add(offset as usize).cast()) };
        string.to_str().unwrap_or_default()
    });
    Site { file, line, column, text }
}
