//! The services that the evaluator uses.

use crate::machine::Machine;
use crate::mutator::Made;
use crate::value;

/// `message` is a bytevector.
pub(crate) unsafe fn ask_expander(machine: &mut impl Machine, message: u64) -> Made {
    // SAFETY: the expander touches no object, and then a service may allocate.
    unsafe {
        let answer = machine.ask_expander(value::bytevector(message));
        machine.bytevector_from(&answer)
    }
}
