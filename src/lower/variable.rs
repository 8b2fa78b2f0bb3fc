//! Lowers the binding, reading, writing and capturing of variables, each by its home.

use exprsc_ir::{Binder, Constant, Field, Function, FunctionId, Operand, Operation, Shape};

use super::Lowering;
use crate::closure::{Home, Style};
use crate::core::{Binding, Variable};

impl Lowering<'_, '_> {
    pub(super) fn parameter(&mut self) -> Operand {
        self.builder.parameter(Function::ENTRY, self.representation).into()
    }

    /// Declares the parameters of function `id`: its own, its site, and free variables or closure.
    pub(super) fn receive(&mut self, id: FunctionId) {
        let function = &self.source.functions[id];
        for &variable in function.free.iter().chain(&function.variable) {
            self.declare(variable, function.span, Binder::Form);
        }
        for &variable in &function.parameters {
            self.declare(variable, function.span, Binder::Procedure);
            let argument = self.parameter();
            self.bind(variable, argument);
        }
        if function.takes_site {
            let site = self.parameter();
            self.name_temporary("site", site);
            self.locals.insert(self.source.site, site);
        }
        if function.style == Style::Closure {
            let closure = self.parameter();
            self.name_closure(closure, function.variable, &function.free);
            self.closure = Some((id, closure));
            self.locals.extend(function.variable.map(|own| (own, closure)));
        } else {
            for &variable in &function.free {
                let argument = self.parameter();
                self.keep(variable, argument);
            }
        }
    }

    pub(super) fn bind(&mut self, variable: Variable, value: Operand) {
        self.name_value(variable, value);
        let local = match self.source.homes[variable] {
            Home::Global(_) if value == Constant::Undefined.into() => return,
            Home::Global(_) => return self.write(variable, value),
            Home::Cell => self.compute(Operation::Allocate(Shape::Cell), &[value]),
            Home::Local | Home::Function(_) => value,
        };
        self.keep(variable, local);
    }

    /// Makes `local` the value of `variable`, or its cell.
    fn keep(&mut self, variable: Variable, local: Operand) {
        self.name_local(variable, local);
        self.locals.insert(variable, local);
    }

    pub(super) fn read(&mut self, variable: Variable) -> Operand {
        let value = match self.source.homes[variable] {
            Home::Global(global) => self.compute(Operation::Load(Field::Global(global)), &[]),
            Home::Cell => {
                let cell = self.local(variable);
                self.compute(Operation::Load(Field::Content), &[cell])
            }
            Home::Function(id) if self.source.functions[id].style == Style::Static => {
                return Constant::Procedure(id).into();
            }
            Home::Local | Home::Function(_) => return self.local(variable),
        };
        self.name_value(variable, value);
        value
    }

    pub(super) fn write(&mut self, variable: Variable, value: Operand) {
        if let Home::Global(global) = self.source.homes[variable] {
            self.builder.store(Field::Global(global), [value]);
        } else {
            let cell = self.local(variable);
            self.builder.store(Field::Content, [cell, value]);
        }
    }

    /// The value of a variable, or its cell. One that a closure holds is loaded at each use, and so
    /// takes no register in between. One that is not yet made is undefined.
    pub(super) fn local(&mut self, variable: Variable) -> Operand {
        if let Some(&value) = self.locals.get(&variable) {
            return value;
        }
        if let Some((id, closure)) = self.closure
            && let Ok(index) = self.source.functions[id].free.binary_search(&variable)
        {
            let local = self.compute(Operation::Load(Field::Capture(id, index as u32)), &[closure]);
            self.name_local(variable, local);
            return local;
        }
        Constant::Undefined.into()
    }

    /// Makes a procedure value for function `id`.
    pub(super) fn close(&mut self, id: FunctionId) -> Operand {
        let function = &self.source.functions[id];
        if function.style == Style::Static {
            return Constant::Procedure(id).into();
        }
        let captured: Vec<Operand> =
            function.free.iter().map(|&variable| self.local(variable)).collect();
        self.compute(Operation::Allocate(Shape::Closure(id)), &captured)
    }

    /// Makes the closures of a `letrec`, and then ties each to those that were made after it.
    pub(super) fn close_group(&mut self, bindings: &[Binding]) {
        let mut knots = Vec::new();
        for &(variable, lambda) in bindings {
            let id = self.source.lambdas[&lambda];
            let function = &self.source.functions[id];
            if function.style != Style::Closure {
                continue;
            }
            let closure = self.close(id);
            self.keep(variable, closure);
            let last = self.source.lambdas[&bindings[bindings.len() - 1].1];
            for (index, &captured) in (0..).zip(&function.free) {
                if let Home::Function(other) = self.source.homes[captured]
                    && id < other
                    && other <= last
                {
                    knots.push((Field::Capture(id, index), closure, captured));
                }
            }
        }
        for (field, closure, captured) in knots {
            let value = self.local(captured);
            self.builder.store(field, [closure, value]);
        }
    }
}
