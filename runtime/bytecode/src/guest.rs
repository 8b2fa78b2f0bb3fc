//! Runs a program within another, as the compiler runs the transformers of macros.

use exprsc_runtime::settings::Settings;

use crate::load::Program;
use crate::machine::{Invocation, Machine};

/// Runs `program` with no command line and no environment, and with `exchange` for its expander.
/// It says whether the program came to its end, and did not run out of stack or heap.
pub fn run_as_guest(
    program: Program,
    settings: Settings,
    exchange: impl FnMut(&[u8]) -> Vec<u8> + 'static,
) -> bool {
    let invocation = Invocation { arguments: Vec::new(), environment: Vec::new() };
    Machine::new(program, settings, invocation).is_ok_and(|mut machine| {
        machine.expander = Box::new(exchange);
        machine.run_quietly()
    })
}
