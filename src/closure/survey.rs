//! Finds each lambda, the variables that occur free in it, and whether it is used as a value.

use std::sync::Arc;

use exprsc_ir::{FunctionId, Procedure, Span};
use index_vec::{IndexVec, index_vec};

use super::{Function, Home, Program, Style};
use crate::core::{self, Binding, Expression, FAILURE_HANDLERS, Form, Tree, Variable};
use crate::hash::{Map, Set};
use crate::stack::deeper;

/// What is needed to choose each function's style.
#[derive(Default)]
pub(super) struct Survey {
    /// The functions that reach one another, each group after those that it refers to.
    pub(super) groups: Vec<Vec<FunctionId>>,
    /// Whether a function is used other than in a call with the right number of arguments.
    pub(super) escapes: IndexVec<FunctionId, bool>,
}

/// Gives every lambda a function, whose `free` is for now all that occurs free in it, and every
/// variable a home.
pub(super) fn survey(mut core: core::Program) -> (Program, Survey) {
    let site = core.tree.declare("site".into(), Span::default());
    let tree = &core.tree;
    let home = |assigned: &bool| if *assigned { Home::Cell } else { Home::Local };
    let entry = exprsc_ir::Program::ENTRY;
    let mut surveyor = Surveyor {
        tree,
        names: match core.dialect {
            core::Dialect::Scheme => core::procedure_names(tree),
            _ => Map::default(),
        },
        functions: IndexVec::new(),
        lambdas: Map::default(),
        homes: tree.assigned().iter().map(home).collect(),
        owners: index_vec![entry; tree.variables.len()],
        survey: Survey::default(),
        site,
        has_site: false,
        in_library: false,
    };
    surveyor.declare("module".into(), None, core.body, &[], core.body);
    surveyor.visit(core.body, entry);

    let Surveyor { functions, lambdas, mut homes, survey, .. } = surveyor;
    let mut globals = IndexVec::new();
    for &variable in functions.iter().flat_map(|function| &function.free) {
        if tree.variables[variable].top_level && matches!(homes[variable], Home::Local | Home::Cell)
        {
            homes[variable] = Home::Global(globals.push(variable));
        }
    }
    let handler = |name| functions.position(|it| it.takes_site && &*it.name == name);
    let failure_handlers = FAILURE_HANDLERS.into_iter().map(handler).collect();
    (
        Program {
            core,
            functions,
            lambdas,
            homes,
            globals,
            site,
            failure_handlers,
            callbacks: Set::default(),
        },
        survey,
    )
}

struct Surveyor<'a> {
    tree: &'a Tree,
    names: Map<Expression, Variable>,
    functions: IndexVec<FunctionId, Function>,
    lambdas: Map<Expression, FunctionId>,
    homes: IndexVec<Variable, Home>,
    /// The function that binds each variable.
    owners: IndexVec<Variable, FunctionId>,
    survey: Survey,
    site: Variable,
    /// Whether the code being visited is inside a function that takes a site.
    has_site: bool,
    /// Whether it is the initialiser of one of the library's variables.
    in_library: bool,
}

impl Surveyor<'_> {
    fn visit(&mut self, expression: Expression, within: FunctionId) {
        let form = &self.tree.forms[expression];
        if self.has_site && self.may_fail(form) {
            self.refer(self.site, None, within);
        }
        deeper(|| match *form {
            Form::Variable(variable) => self.refer(variable, None, within),
            Form::Assign(variable, value) => {
                self.refer(variable, None, within);
                self.visit(value, within);
            }
            Form::Call(operator, ref operands)
                if let Form::Variable(variable) = self.tree.forms[operator] =>
            {
                self.refer(variable, Some(operands.len()), within);
                operands.iter().for_each(|&operand| self.visit(operand, within));
            }
            Form::Lambda(..) => self.group(&[(None, expression)], within),
            Form::Letrec(ref bindings, body) => {
                self.own(bindings, within);
                let lambdas: Vec<_> =
                    bindings.iter().map(|&(variable, lambda)| (Some(variable), lambda)).collect();
                self.group(&lambdas, within);
                self.visit(body, within);
            }
            Form::Let(ref bindings, body) => {
                self.own(bindings, within);
                for &(variable, value) in bindings {
                    let outside = self.in_library;
                    self.in_library |= self.tree.variables[variable].library;
                    self.visit(value, within);
                    self.in_library = outside;
                }
                self.visit(body, within);
            }
            _ => form.children().for_each(|child| self.visit(child, within)),
        });
    }

    fn may_fail(&self, form: &Form) -> bool {
        match form {
            Form::Call(operator, _)
                if let Form::Primitive(primitive) = self.tree.forms[*operator] =>
            {
                primitive.may_fail()
            }
            Form::Call(..) | Form::Record(..) | Form::TooEarly(_) => true,
            _ => false,
        }
    }

    fn own(&mut self, bindings: &[Binding], owner: FunctionId) {
        bindings.iter().for_each(|&(variable, _)| self.owners[variable] = owner);
    }

    /// Notes a use of `variable`, which is the operator of a call if `arguments` counts them.
    fn refer(&mut self, variable: Variable, arguments: Option<usize>, within: FunctionId) {
        if let Home::Function(id) = self.homes[variable] {
            let function = &self.functions[id];
            self.survey.escapes[id] |=
                !function.takes_site && arguments != Some(function.arity as usize);
        }
        if self.owners[variable] != within {
            self.functions[within].free.push(variable);
        }
    }

    fn group(&mut self, lambdas: &[(Option<Variable>, Expression)], within: FunctionId) {
        let mut group = Vec::new();
        for &(variable, lambda) in lambdas {
            let Form::Lambda(parameters, body) = &self.tree.forms[lambda] else { continue };
            let given = self.names.get(&lambda).copied().filter(|&given| {
                !self.tree.variables[given].library && !self.tree.is_listed(parameters)
            });
            let name = self.name(variable.or(given), lambda, within);
            let function = self.declare(name, variable, lambda, parameters, *body);
            self.functions[function].library |= self.in_library || self.functions[within].library;
            self.lambdas.insert(lambda, function);
            match variable {
                Some(variable) => self.homes[variable] = Home::Function(function),
                None => self.survey.escapes[function] = true,
            }
            group.push(function);
        }
        self.survey.groups.push(group.clone());
        for function in group {
            let had_site = self.has_site;
            if self.functions[function].takes_site {
                (self.has_site, self.owners[self.site]) = (true, function);
            }
            self.visit(self.functions[function].body, function);
            self.has_site = had_site;
            let mut free = std::mem::take(&mut self.functions[function].free);
            free.sort_unstable();
            free.dedup();
            // A top-level definition is never captured, so the functions between need not know.
            let passes_through = |&variable: &Variable| {
                self.owners[variable] != within && !self.tree.variables[variable].top_level
            };
            self.functions[within].free.extend(free.iter().copied().filter(passes_through));
            self.functions[function].free = free;
        }
    }

    /// A lambda with no name of its own is named after the nearest one around it that has. So is one
    /// that a form such as `do` has named: that name's place is not a word, but the whole of it.
    fn name(&self, variable: Option<Variable>, lambda: Expression, within: FunctionId) -> Arc<str> {
        let (outer, whole) = (&self.functions[within].name, self.tree.spans[lambda]);
        let own = match variable.map(|variable| &self.tree.variables[variable]) {
            Some(it) if it.top_level || it.library => return it.name.clone(),
            Some(it) if whole.start < it.span.start || it.span.end < whole.end => {
                return it.name.clone();
            }
            Some(it) => &it.name,
            None => "lambda",
        };
        let suffix = format!("/{own}");
        if outer.ends_with(&suffix) { outer.clone() } else { format!("{outer}{suffix}").into() }
    }

    fn declare(
        &mut self,
        name: Arc<str>,
        variable: Option<Variable>,
        whole: Expression,
        parameters: &[Variable],
        body: Expression,
    ) -> FunctionId {
        let (span, parameters) = (self.tree.spans[whole], parameters.to_vec());
        let id = self.survey.escapes.push(false);
        parameters.iter().for_each(|&parameter| self.owners[parameter] = id);
        let declaration = variable.map(|variable| &self.tree.variables[variable]);
        let library = declaration.is_some_and(|declaration| declaration.library);
        self.functions.push(Function {
            name,
            span,
            variable,
            arity: if self.tree.is_listed(&parameters) {
                Procedure::listed(parameters.len() as u32 - 1)
            } else {
                parameters.len() as u32
            },
            parameters,
            library,
            takes_site: library && declaration.is_some_and(|declaration| declaration.top_level),
            body,
            style: Style::Lifted,
            free: Vec::new(),
        })
    }
}
