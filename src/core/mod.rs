//! The core tree that every front end produces, and the passes that ready it for lowering.

mod aliases;
mod counts;
pub(crate) mod expanded;
mod layout;
mod naming;
mod predicates;
pub(crate) mod primitive;
mod print;
mod reentry;
mod variadic;

pub(crate) use aliases::{Alias, scope};
pub(crate) use counts::Counts;
use exprsc_syntax::tree::{self, letrec};
pub(crate) use exprsc_syntax::tree::{
    Binding, Clause, Expression, FAILURE_HANDLERS, RecordOperation, Variable,
};
pub(crate) use layout::{Node, Page};
pub(crate) use naming::procedure_names;
pub(crate) use print::{Printer, print};
pub(crate) use variadic::LEADING;

pub(crate) type Tree = tree::Tree<&'static primitive::Primitive>;
pub(crate) type Form = tree::Form<&'static primitive::Primitive>;

/// A whole program.
pub(crate) struct Program {
    pub(crate) tree: Tree,
    /// Its top-level definitions are a [`Form::Letrec`] here.
    pub(crate) body: Expression,
    pub(crate) dialect: Dialect,
    /// The variables that [`simplify`] has replaced, which a debugger is still to show.
    pub(crate) aliases: Vec<Alias>,
}

/// What the values of a program are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Tagged values, where a failed check yields an error value.
    Exprs,
    /// Untagged words. A procedure is bound by a `letrec` and appears only as an operator, and a
    /// boolean only as a test.
    Values,
    /// Tagged values, where a failed check calls the library's `%check-failed`. The program's
    /// definitions include those of the library that it needs, and it ends by exiting.
    Scheme,
}

/// Brings a program to the form that closure conversion expects: every `letrec` binds lambdas
/// alone, every named lambda is bound by one, and no variable is a mere alias.
pub(crate) fn simplify(program: &mut Program, optimize: bool) {
    if let Form::Letrec(definitions, _) = &program.tree.forms[program.body] {
        for &(variable, _) in definitions {
            program.tree.variables[variable].top_level = true;
        }
    }
    variadic::split(&mut program.tree, optimize);
    let reentrant = reentry::find(&program.tree, program.body);
    letrec::resolve(&mut program.tree, program.body, &|value| reentrant.contains(&value));
    program.aliases = aliases::remove(&mut program.tree, program.body);
    predicates::open(&mut program.tree);
}
