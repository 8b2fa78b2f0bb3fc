//! The core tree that every front end produces, and the passes that ready it for lowering.

mod aliases;
mod layout;
mod letrec;
mod predicates;
pub(crate) mod primitive;
mod print;
mod tree;
mod variadic;

pub(crate) use layout::{Node, Page};
pub(crate) use print::{Printer, print};
pub(crate) use tree::{
    Binding, Clause, Dialect, Expression, Form, Program, RecordOperation, Tree, Variable,
};

/// The procedure of Scheme's library that compiled checks call when they fail.
pub(crate) const CHECK_FAILED: &str = "%check-failed";

/// Brings a program to the form that closure conversion expects: every `letrec` binds lambdas
/// alone, every named lambda is bound by one, and no variable is a mere alias.
pub(crate) fn simplify(program: &mut Program) {
    if let Form::Letrec(definitions, _) = &program.tree.forms[program.body] {
        for &(variable, _) in definitions {
            program.tree.variables[variable].top_level = true;
        }
    }
    variadic::split(&mut program.tree);
    letrec::resolve(&mut program.tree, program.body);
    aliases::remove(&mut program.tree, program.body);
    predicates::open(&mut program.tree);
}
