//! Destinations: an expression is lowered towards the place where its value is wanted, so that a
//! call can be a tail call and a test can branch without making a boolean.

use exprsc_ir::{BlockId, Condition, Constant, Operand, Terminator};

use super::Lowering;

/// What becomes of an expression's value.
#[derive(Clone, Copy)]
pub(super) enum Destination {
    /// It is the function's result, so a call is a tail call.
    Return,
    /// It goes to this entry of [`Lowering::joins`].
    Join(usize),
    /// It picks the first block if it is true and the second if it is `#f`.
    Test([BlockId; 2]),
}

/// The value of an expression whose last path is still open, in the current block. There is none
/// once every path has been sent to the destination.
pub(super) type Outcome = Option<Operand>;

impl Lowering<'_, '_> {
    /// Ends the current block by sending `value` to `destination`.
    pub(super) fn deliver(&mut self, value: Operand, destination: Destination) {
        let no = Constant::Boolean(false);
        match (destination, value) {
            (Destination::Return, _) => self.builder.terminate(Terminator::Return(value)),
            (Destination::Join(index), _) => {
                let (block, _) = self.join(index);
                self.builder.jump(block, [value]);
            }
            (Destination::Test(targets), Operand::Constant(constant)) => {
                self.builder.jump(targets[usize::from(constant == no)], []);
            }
            (Destination::Test([then, otherwise]), _) => {
                self.builder.branch(Condition::Equal, &[value, no.into()], [otherwise, then]);
            }
        }
    }

    /// The block where the paths to a [`Destination::Join`] meet, and the value there.
    pub(super) fn join(&mut self, index: usize) -> (BlockId, Operand) {
        *self.joins[index].get_or_insert_with(|| {
            let block = self.builder.block();
            (block, self.builder.parameter(block, self.representation).into())
        })
    }
}
