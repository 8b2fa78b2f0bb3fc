//! The top levels that forms are evaluated in, where a name may be used before it is defined.
//!
//! A name that nothing binds gets a variable with no value, which a later definition takes over. In
//! the interaction environment so does a built-in name, whose variable starts with the library's
//! value: a definition of `filter` then counts for the procedures that were defined before it.

use crate::expander::Expander;
use crate::expander::names::{Meaning, Module, PROGRAM};
use crate::hash::{Map, Set};
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::tree::{Expression, Variable};

#[derive(Default)]
pub(in crate::expander) struct Scopes {
    /// The one that the current form is evaluated in. There is none at compile time.
    pub(in crate::expander) current: Option<Module>,
    /// The variables that names have before they are defined.
    pub(super) provisional: Map<(Module, Symbol), Variable>,
    /// Those that are still to get their first values, and the variables that have them.
    pub(super) copies: Vec<(Variable, Variable)>,
    /// The assignments of the current form that are definitions, and so need no earlier value.
    pub(in crate::expander) definitions: Set<Expression>,
}

/// Whether the expander is within the environment of `eval`, and not a library that it defines.
pub(in crate::expander) fn is_within(expander: &Expander) -> bool {
    expander.scopes.current == Some(expander.names.here.module)
}

/// The variable that `symbol` has here until it is defined, if it is given one.
pub(in crate::expander) fn provisional(
    expander: &mut Expander,
    symbol: Symbol,
) -> Option<Variable> {
    let module = expander.scopes.current.filter(|_| is_within(expander))?;
    let (meaning, place) = expander.names.find(symbol);
    let first = match (meaning, expander.resolved(meaning)) {
        (_, Meaning::Unbound(_)) => None,
        (Meaning::Standard(..), Meaning::Variable(it)) if place.module == PROGRAM.module => {
            Some(it)
        }
        _ => return None,
    };
    let symbol = expander.names.original(symbol);
    let key = (if first.is_some() { place.module } else { module }, symbol);
    if let Some(&variable) = expander.scopes.provisional.get(&key) {
        return Some(variable);
    }
    let variable =
        expander.variable_named(Item { shape: Shape::Symbol(symbol), span: Default::default() });
    expander.builder.tree.variables[variable].top_level = true;
    expander.scopes.provisional.insert(key, variable);
    expander.scopes.copies.extend(first.map(|first| (variable, first)));
    Some(variable)
}

/// Binds `symbol`, which is about to be defined, to the variable that it has had so far.
pub(in crate::expander) fn settle(expander: &mut Expander, symbol: Symbol) {
    if expander.names.here.is_top_level()
        && !expander.syntax.is_renamed(symbol)
        && let Some(variable) = provisional(expander, symbol)
    {
        expander.names.bind(symbol, Meaning::Variable(variable));
    }
}

/// Forgets what `symbol` has stood for, since an import gives it another meaning.
pub(in crate::expander) fn forget(expander: &mut Expander, symbol: Symbol) {
    expander.scopes.provisional.remove(&(expander.names.here.module, symbol));
}
