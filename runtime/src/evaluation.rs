//! The services that the evaluator uses.

use crate::mutator::Made;
use crate::runner::Runner;
use crate::value;

/// `message` is a bytevector.
pub(crate) unsafe fn ask_expander(runner: &mut impl Runner, message: u64) -> Made {
    // SAFETY: the expander touches no object, and then a service may allocate.
    unsafe {
        let answer = runner.ask_expander(value::bytevector(message));
        runner.bytevector_from(&answer)
    }
}
