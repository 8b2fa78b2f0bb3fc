//! The services that the evaluator uses.

macro_rules! rows { ($($earlier:tt)*) => { rows::posix::rows! {
    $($earlier)*

    /// The expander's answer to a message.
    AskExpander "ask-expander" evaluation::ask_expander(message) -> BYTEVECTOR, Writes;
} } }

pub(crate) use rows;
