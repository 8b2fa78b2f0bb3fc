//! Which variable of the source each value of a function stands for.
//!
//! Names are for dumps and debuggers, so no pass may let one decide anything. A function that has
//! none costs nothing. A pass keeps them by saying which new value is another of an old one, and
//! which value has given way to which.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use crate::{Constant, Field, GlobalId, InlinedId, Operand, Shape, Span, Value, VariableId};

/// The variables of one function, those of the calls inlined into it among them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Names {
    /// Each inlined call has variables of its own.
    pub variables: IndexVec<VariableId, Variable>,
    /// It ends at the last value that has a name.
    bearers: IndexVec<Value, Option<Bearer>>,
}

/// A variable of the source, or only a name for dumps to give a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// Its spelling.
    pub name: Arc<str>,
    /// The text that can see it. It is empty if no debugger is to show the variable.
    pub scope: Span,
    /// The inlined call that it belongs to, unless it is the function's own.
    pub inlined: Option<InlinedId>,
    /// What binds it.
    pub binder: Binder,
    /// Whether it is assigned, so that a value which it once had may be out of date.
    pub assigned: bool,
    /// The object that holds it, if one does.
    pub within: Option<(VariableId, Part)>,
    /// What it is where its own values have been replaced.
    pub alias: Alias,
}

/// What binds a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    /// Its procedure, as a parameter.
    Procedure,
    /// A form within a procedure, which may be one around its own.
    Form,
    /// The top level, as a global or a constant that every procedure can see.
    Program,
}

/// Where an object keeps a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The object is its cell.
    Content,
    /// The object is a closure, and this is the number of the capture.
    Capture(u32),
}

/// What has taken the place of a variable's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alias {
    /// Nothing has.
    None,
    /// Those of another variable.
    Variable(VariableId),
    /// One value of an assigned variable.
    Value(Value),
    /// A constant.
    Constant(Constant),
    /// A global, which is the variable itself, or the cell that it names.
    Global(GlobalId),
    /// The same, where the global has come to hold its number in a uniform vector of one.
    RawGlobal(GlobalId),
    /// Different things in different places.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Bearer {
    variable: VariableId,
    /// Whether the variable's alias accounts for the value.
    replaced: bool,
}

impl Variable {
    /// A name with no scope.
    pub fn named(name: Arc<str>) -> Variable {
        let (scope, binder, alias) = (Span::default(), Binder::Form, Alias::None);
        Variable { name, scope, inlined: None, binder, assigned: false, within: None, alias }
    }
}

impl Names {
    /// The variable that `value` stands for, unless it is a temporary.
    pub fn of(&self, value: Value) -> Option<VariableId> {
        self.bearer(value).map(|bearer| bearer.variable)
    }

    /// Makes `value` stand for `variable`.
    pub fn give(&mut self, value: Value, variable: VariableId) {
        self.set(value, Some(Bearer { variable, replaced: false }));
    }

    /// Says that `variable` is `operand`: a temporary takes its name, and anything else becomes
    /// its alias.
    pub fn bind(&mut self, variable: VariableId, operand: Operand) {
        let alias = match operand {
            Operand::Constant(constant) => Alias::Constant(constant),
            Operand::Value(value) => match self.of(value) {
                None => return self.give(value, variable),
                Some(other) if other == variable => return,
                Some(other) if self.variables[other].assigned => Alias::Value(value),
                Some(other) => Alias::Variable(other),
            },
        };
        let old = &mut self.variables[variable].alias;
        *old = match *old {
            Alias::None => alias,
            Alias::Global(_) | Alias::RawGlobal(_) => *old,
            _ if *old == alias => alias,
            _ => Alias::Unknown,
        };
    }

    /// The alias of each variable, if it holds throughout that variable's scope.
    pub fn aliases(&self) -> IndexVec<VariableId, Alias> {
        let mut aliases: IndexVec<_, _> = self.variables.iter().map(|it| it.alias).collect();
        for bearer in self.bearers.iter().flatten().filter(|bearer| !bearer.replaced) {
            aliases[bearer.variable] = Alias::Unknown;
        }
        aliases
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.variables.is_empty()
    }

    /// Makes `copy` stand for whatever `original` does.
    pub(crate) fn copy(&mut self, original: Value, copy: Value) {
        self.set(copy, self.bearer(original));
    }

    /// Lets `change` rewrite each alias that is one value.
    pub(crate) fn change_aliases(&mut self, change: impl Fn(Value) -> Alias) {
        for variable in &mut self.variables {
            if let Alias::Value(value) = variable.alias {
                variable.alias = change(value);
            }
        }
    }

    /// Notes that `replacement` is used in the place of `value` from now on.
    pub(crate) fn replace(&mut self, value: Value, replacement: Operand) {
        if let Some(Bearer { variable, replaced: false }) = self.bearer(value) {
            self.set(value, Some(Bearer { variable, replaced: true }));
            self.bind(variable, replacement);
        }
    }

    /// Notes that the cells for which `home` gives a global have been replaced by it.
    pub(crate) fn make_static(&mut self, home: impl Fn(Value) -> Option<GlobalId>) {
        for (value, bearer) in self.bearers.iter_mut_enumerated() {
            if let Some((bearer, global)) = bearer.as_mut().and_then(|it| Some((it, home(value)?)))
            {
                (self.variables[bearer.variable].alias, bearer.replaced) =
                    (Alias::Global(global), true);
            }
        }
    }

    /// Notes which globals have come to hold their numbers raw.
    pub(crate) fn make_raw(&mut self, is_raw: impl Fn(GlobalId) -> bool) {
        for variable in &mut self.variables {
            if let Alias::Global(global) = variable.alias
                && is_raw(global)
            {
                variable.alias = Alias::RawGlobal(global);
            }
        }
    }

    /// Names the values that stand for the fields of `object`: each by the variable that is kept
    /// there, or else as in `point.car`.
    pub(crate) fn name_fields(
        &mut self,
        object: Value,
        shape: Shape,
        values: impl Iterator<Item = Value>,
    ) {
        let Some(object) = self.of(object) else { return };
        for (index, value) in (0..).zip(values) {
            let (part, suffix) = match shape.field(index) {
                Field::Content => (Some(Part::Content), "content".into()),
                Field::Capture(..) => (Some(Part::Capture(index)), format!("capture{index}")),
                Field::Car => (None, "car".into()),
                Field::Cdr => (None, "cdr".into()),
                _ => (None, format!("field{index}")),
            };
            let is_kept = |variable: &Variable| variable.within == part.map(|part| (object, part));
            let variable =
                part.and_then(|_| self.variables.position(is_kept)).unwrap_or_else(|| {
                    let name = format!("{}.{suffix}", self.variables[object].name);
                    self.variables.push(Variable::named(name.into()))
                });
            self.give(value, variable);
        }
    }

    /// Adds the names of an inlined function, whose values now begin at `first`. `entry` says what
    /// has become of its inlined calls. If it `is_foreign`, as the library is to the user, its own
    /// names are left out, and only those of the calls inlined into it are kept.
    pub(crate) fn include(
        &mut self,
        callee: &Names,
        first: usize,
        is_foreign: bool,
        entry: impl Fn(Option<InlinedId>) -> Option<InlinedId>,
    ) {
        let mut copies: IndexVec<VariableId, _> = index_vec![None; callee.variables.len()];
        let kept = || {
            callee.variables.iter_enumerated().filter(|(_, it)| !is_foreign || it.inlined.is_some())
        };
        for (id, variable) in kept() {
            let inlined = entry(variable.inlined);
            let scope = inlined.map_or(Span::default(), |_| variable.scope);
            copies[id] = Some(self.variables.push(Variable { inlined, scope, ..variable.clone() }));
        }
        for (id, variable) in kept() {
            let Some(copy) = copies[id] else { continue };
            if let Alias::Variable(other) = variable.alias {
                // The values of a variable that is left out go to the first that is its alias.
                let other = *copies[other].get_or_insert(copy);
                self.variables[copy].alias =
                    if other == copy { Alias::None } else { Alias::Variable(other) };
            }
            if let Alias::Value(value) = &mut self.variables[copy].alias {
                *value += first;
            }
            self.variables[copy].within =
                variable.within.and_then(|(object, part)| Some((copies[object]?, part)));
        }
        for (value, bearer) in callee.bearers.iter_enumerated() {
            let copy = bearer.and_then(|it| Some(Bearer { variable: copies[it.variable]?, ..it }));
            self.set(value + first, copy);
        }
    }

    /// Follows a new numbering of the values, which gives none to those that are gone.
    pub(crate) fn renumber(&mut self, renamed: &IndexVec<Value, Option<Value>>) {
        self.change_aliases(|value| renamed[value].map_or(Alias::Unknown, Alias::Value));
        for (old, bearer) in std::mem::take(&mut self.bearers).into_iter_enumerated() {
            match (renamed[old], bearer) {
                (Some(new), _) => self.set(new, bearer),
                (None, Some(Bearer { variable, replaced: false })) => {
                    self.variables[variable].alias = Alias::Unknown;
                }
                (None, _) => {}
            }
        }
    }

    fn bearer(&self, value: Value) -> Option<Bearer> {
        *self.bearers.get(value)?
    }

    fn set(&mut self, value: Value, bearer: Option<Bearer>) {
        if bearer.is_some() && self.bearers.len() <= value.index() {
            self.bearers.resize(value.index() + 1, None);
        }
        if let Some(entry) = self.bearers.get_mut(value) {
            *entry = bearer;
        }
    }
}
