//! Closure conversion: gives each lambda a function of its own, and says how that function comes
//! by the variables it does not bind.
//!
//! The tree is left as it is, and the answers stand beside it.

mod callbacks;
mod capture;
mod print;
mod survey;

use std::sync::Arc;

use exprsc_ir::{FunctionId, GlobalId, Span};
use index_vec::IndexVec;

use crate::core::{self, Expression, Variable};
use crate::hash::{Map, Set};

pub(crate) use print::{print, print_function};

/// A program whose functions are closed.
pub(crate) struct Program {
    pub(crate) core: core::Program,
    /// The first is the program's body.
    pub(crate) functions: IndexVec<FunctionId, Function>,
    /// The function of each lambda.
    pub(crate) lambdas: Map<Expression, FunctionId>,
    pub(crate) homes: IndexVec<Variable, Home>,
    pub(crate) globals: IndexVec<GlobalId, Variable>,
    /// The hidden parameter by which Scheme's library learns which of the user's calls led to it.
    /// Every function that takes one binds this same variable; none of them is inside another.
    pub(crate) site: Variable,
    /// The functions that failed checks call in Scheme: one for each of [`core::FAILURE_HANDLERS`].
    pub(crate) failure_handlers: Option<Vec<FunctionId>>,
    /// The operands whose values are only ever called.
    pub(crate) callbacks: Set<Expression>,
}

/// The code of one lambda.
pub(crate) struct Function {
    pub(crate) name: Arc<str>,
    pub(crate) span: Span,
    /// The variable that a `letrec` binds it to.
    pub(crate) variable: Option<Variable>,
    pub(crate) parameters: Vec<Variable>,
    /// How many arguments it takes, or [`exprsc_ir::Procedure::listed`].
    pub(crate) arity: u32,
    /// Whether it is the compiler's own.
    pub(crate) library: bool,
    /// Whether [`Program::site`] follows its parameters. As a value, it then needs a wrapper.
    pub(crate) takes_site: bool,
    pub(crate) body: Expression,
    pub(crate) style: Style,
    /// The variables of enclosing functions that it needs.
    pub(crate) free: Vec<Variable>,
}

/// How a function comes by its free variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// It is only ever called, and they are passed as further arguments.
    Lifted,
    /// It has none, so its one procedure value is static data.
    Static,
    /// They are copied into a flat closure.
    Closure,
}

/// Where a variable's value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    /// In each function that uses it, by value.
    Local,
    /// In a cell on the heap, since it is assigned.
    Cell,
    /// In static memory, since it is a top-level definition that a procedure uses.
    Global(GlobalId),
    /// It names this function, and so calls of it are direct.
    Function(FunctionId),
}

/// Converts a simplified program.
pub(crate) fn convert(core: core::Program) -> Program {
    let (mut program, survey) = survey::survey(core);
    capture::decide(&mut program, &survey);
    program.callbacks = callbacks::find(&program);
    program
}

impl Function {
    /// What a direct call passes after the arguments that the source gives it.
    pub(crate) fn extra_arguments(&self) -> &[Variable] {
        match self.style {
            Style::Closure => self.variable.as_slice(),
            Style::Lifted | Style::Static => &self.free,
        }
    }
}

impl Program {
    /// The function that a call with this operator and this many operands goes straight to.
    pub(crate) fn known_callee(&self, operator: Expression, operands: usize) -> Option<FunctionId> {
        let core::Form::Variable(variable) = self.core.tree.forms[operator] else { return None };
        let Home::Function(function) = self.homes[variable] else { return None };
        (self.functions[function].arity as usize == operands).then_some(function)
    }
}
