//! Prints a closure-converted program as closed procedures, for `dump closures`.

use super::{Function, Home, Program, Style};
use crate::core::{Expression, Form, Node, Page, Printer, Variable};
use crate::stack::deeper;

/// The user's functions, or those named `only`.
pub(crate) fn print(program: &Program, only: Option<&str>) -> String {
    let names = Printer::new(&program.core.tree);
    let mut page = Page::default();
    for function in program
        .functions
        .iter()
        .filter(|function| only.map_or(!function.library, |name| name == &*function.name))
    {
        page.text.push_str(if page.text.is_empty() { "" } else { "\n" });
        print_function(program, &names, function, &mut page);
    }
    page.text
}

/// Appends one function to `page`.
pub(crate) fn print_function(
    program: &Program,
    names: &Printer,
    function: &Function,
    page: &mut Page,
) {
    let view = View { program, names, function };
    view.definition().write(&|expression| view.unfold(expression), page);
}

/// The tree as one function sees it.
struct View<'a> {
    program: &'a Program,
    names: &'a Printer<'a>,
    function: &'a Function,
}

impl View<'_> {
    fn definition(&self) -> Node {
        let Function { parameters, free, body, style, .. } = self.function;
        let mut header: Vec<Node> = std::iter::once(self.label(self.function))
            .chain(self.names.names(parameters))
            .collect();
        let mut captures = None;
        match style {
            Style::Closure => captures = Some(Node::form("captures", self.names.names(free))),
            Style::Lifted | Style::Static => header.extend(self.names.names(free)),
        }
        let parts =
            std::iter::once(Node::column(header)).chain(captures).chain([Node::Child(*body)]);
        Node::form("procedure", parts)
    }

    /// The name of a function's code. A lambda with no variable is told from others by its number.
    fn label(&self, function: &Function) -> Node {
        let number =
            self.program.functions.raw.element_offset(function).filter(|&number| number > 0);
        match (function.variable, number) {
            (Some(variable), _) => self.names.name(variable),
            (None, Some(number)) => Node::Atom(format!("{}.{number}", function.name)),
            (None, None) => Node::atom(&function.name),
        }
    }

    fn unfold(&self, expression: Expression) -> Node {
        let program = self.program;
        match program.core.tree.forms[expression] {
            Form::Variable(variable) => match program.homes[variable] {
                Home::Global(_) => Node::form("global", [self.names.name(variable)]),
                Home::Cell => Node::form("cell-ref", [self.local(variable)]),
                Home::Function(id) if program.functions[id].style != Style::Closure => {
                    self.procedure(&program.functions[id])
                }
                Home::Local | Home::Function(_) => self.local(variable),
            },
            Form::Lambda(..) => self.procedure(&program.functions[program.lambdas[&expression]]),
            Form::Letrec(ref bindings, body) => {
                let mut closures = bindings.clone();
                closures.retain(|(_, lambda)| {
                    program.functions[program.lambdas[lambda]].style == Style::Closure
                });
                if closures.is_empty() {
                    return deeper(|| self.unfold(body));
                }
                self.names.binder("letrec", &closures, body)
            }
            Form::Call(operator, ref operands)
                if let Some(id) = program.known_callee(operator, operands.len()) =>
            {
                let callee = &program.functions[id];
                let arguments = operands.iter().map(|&operand| Node::Child(operand));
                let extra = callee.extra_arguments().iter().map(|&variable| self.local(variable));
                Node::form(
                    "call-direct",
                    std::iter::once(self.label(callee)).chain(arguments).chain(extra),
                )
            }
            _ => self.names.unfold(expression),
        }
    }

    fn procedure(&self, function: &Function) -> Node {
        let keyword =
            if function.style == Style::Closure { "make-closure" } else { "static-closure" };
        let captured = function.free.iter().map(|&variable| self.local(variable));
        Node::form(keyword, std::iter::once(self.label(function)).chain(captured))
    }

    fn local(&self, variable: Variable) -> Node {
        let name = self.names.name(variable);
        let captured = self.function.style == Style::Closure
            && self.function.free.binary_search(&variable).is_ok();
        if captured { Node::form("captured", [name]) } else { name }
    }
}
