//! Says which variable of the source each value stands for, if anyone is to be shown that.

use exprsc_ir::{self as ir, Alias, Binder, FunctionId, Operand, Part, Program, Span, VariableId};

use super::Lowering;
use crate::closure::{Home, Style};
use crate::core::{self, Expression, Form, Variable};

/// Whose values get names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Naming {
    /// Nobody's, which is quickest.
    None,
    /// Those of the user's functions, and for a debugger the variables that have no value too.
    User,
    /// Those of all functions.
    All,
}

/// The names of one variable.
#[derive(Clone, Copy)]
pub(super) struct Named {
    value: VariableId,
    /// What a function receives or captures of it: its cell, or else the same.
    local: VariableId,
}

impl Lowering<'_, '_> {
    /// Brings `variable` into the function, to be seen from `scope`.
    pub(super) fn declare(&mut self, variable: Variable, scope: Span, binder: Binder) {
        let home = self.source.homes[variable];
        let has_value = match home {
            Home::Local | Home::Cell => true,
            Home::Function(id) => self.source.functions[id].style == Style::Closure,
            Home::Global(_) => false,
        };
        if !has_value || !self.has_name(variable) {
            return;
        }
        let declaration = &self.tree.variables[variable];
        // A form that a macro has made may have the span of the macro's own text.
        let is_here = self.text.start <= scope.start && scope.end <= self.text.end;
        let scope = if is_here && !declaration.top_level { scope } else { self.text };
        let name = declaration.name.clone();
        let variables = &mut self.builder.names().variables;
        let cell = (home == Home::Cell)
            .then(|| variables.push(ir::Variable::named(format!("{name}.cell").into())));
        let value = variables.push(ir::Variable {
            scope,
            binder,
            assigned: cell.is_some(),
            within: cell.map(|cell| (cell, Part::Content)),
            ..ir::Variable::named(name)
        });
        self.named.insert(variable, Named { value, local: cell.unwrap_or(value) });
    }

    /// Adds the variables that function `id` can see but no code binds: the aliases that have been
    /// replaced and, for the whole program's sake in its first function, the globals.
    pub(super) fn declare_unbound(&mut self, id: FunctionId) {
        if self.unit.naming != Naming::User || self.library {
            return;
        }
        let (source, text) = (self.source, self.text);
        for (global, &variable) in source.globals.iter_enumerated().filter(|_| id == Program::ENTRY)
        {
            self.declare_alias(variable, text, Binder::Program, Alias::Global(global));
        }
        let hiding: Vec<_> =
            self.builder.names().variables.iter().map(|it| (it.name.clone(), it.scope)).collect();
        for &core::Alias { variable, value, scope } in &source.core.aliases {
            let declaration = &self.tree.variables[variable];
            let is_around = scope.start <= text.start && text.end <= scope.end;
            let is_seen = match declaration.top_level {
                true => id == Program::ENTRY,
                false if is_around => !hiding.contains(&(declaration.name.clone(), text)),
                false => text.start <= scope.start && scope.end <= text.end,
            };
            let Some(alias) = is_seen.then(|| self.alias(value)).flatten() else { continue };
            let is_fixed = declaration.top_level && !matches!(alias, Alias::Variable(_));
            let binder = if is_fixed { Binder::Program } else { Binder::Form };
            let scope = if is_around || declaration.top_level { text } else { scope };
            self.declare_alias(variable, scope, binder, alias);
        }
    }

    fn alias(&self, value: Expression) -> Option<Alias> {
        match self.tree.forms[value] {
            Form::Constant(constant) => Some(Alias::Constant(constant)),
            Form::Variable(other) if let Home::Global(global) = self.source.homes[other] => {
                Some(Alias::Global(global))
            }
            Form::Variable(other) => Some(Alias::Variable(self.named.get(&other)?.value)),
            _ => None,
        }
    }

    fn declare_alias(&mut self, variable: Variable, scope: Span, binder: Binder, alias: Alias) {
        if self.has_name(variable) {
            let named = ir::Variable::named(self.tree.variables[variable].name.clone());
            self.builder.names().variables.push(ir::Variable { scope, binder, alias, ..named });
        }
    }

    /// Says that the function's closure, which is `own` if it has a name, holds `captured`.
    pub(super) fn name_closure(
        &mut self,
        closure: Operand,
        own: Option<Variable>,
        captured: &[Variable],
    ) {
        own.inspect(|&own| self.name_local(own, closure));
        self.name_temporary("closure", closure);
        let names = self.builder.names();
        let Some(closure) = closure.value().and_then(|value| names.of(value)) else { return };
        for (index, variable) in (0..).zip(captured) {
            if let Some(named) = self.named.get(variable) {
                names.variables[named.local].within = Some((closure, Part::Capture(index)));
            }
        }
    }

    /// Says that `operand` is the value of `variable`.
    pub(super) fn name_value(&mut self, variable: Variable, operand: Operand) {
        if let Home::Global(_) = self.source.homes[variable] {
            if self.has_name(variable) {
                self.name_temporary(&self.tree.variables[variable].name, operand);
            }
        } else if let Some(&Named { value, .. }) = self.named.get(&variable) {
            self.name(value, operand);
        }
    }

    /// Says that `operand` is the cell of `variable`, or its value if it has no cell.
    pub(super) fn name_local(&mut self, variable: Variable, operand: Operand) {
        if let Some(&Named { local, .. }) = self.named.get(&variable) {
            self.name(local, operand);
        }
    }

    /// Gives a name that only dumps show to a value that has none.
    pub(super) fn name_temporary(&mut self, name: &str, operand: Operand) {
        let (is_named, names) = (self.names_values(), self.builder.names());
        if let Some(value) = operand.value().filter(|&value| is_named && names.of(value).is_none())
        {
            let variable = names.variables.push(ir::Variable::named(name.into()));
            names.give(value, variable);
        }
    }

    /// What was read from a cell or a global goes by the name that it is then bound to.
    fn name(&mut self, variable: VariableId, operand: Operand) {
        let names = self.builder.names();
        let is_reading = |old: &ir::Variable| old.assigned || old.scope == Span::default();
        match operand.value() {
            Some(value) if names.of(value).is_some_and(|old| is_reading(&names.variables[old])) => {
                names.give(value, variable);
            }
            _ => names.bind(variable, operand),
        }
    }

    fn names_values(&self) -> bool {
        self.unit.naming == Naming::All || (self.unit.naming == Naming::User && !self.library)
    }

    /// A variable that a macro or the compiler made up is a temporary, and is not spelled at its
    /// place. So is one of the library's in the user's code, to whom its name would mean nothing.
    fn has_name(&self, variable: Variable) -> bool {
        let declaration = &self.tree.variables[variable];
        let Span { start, end } = declaration.span;
        if !self.names_values() || start >= end {
            return false;
        }
        let file = self.unit.sources.file(declaration.span);
        let text = file.text.get((start - file.start) as usize..(end - file.start) as usize);
        let is_spelled = |text: &str| {
            text.starts_with('|') || text.to_lowercase() == declaration.name.to_lowercase()
        };
        self.library || (!declaration.library && text.is_some_and(is_spelled))
    }
}
