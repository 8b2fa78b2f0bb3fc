//! Prints the user's program as the expander leaves it, as Scheme, for `dump expanded`.
//!
//! Two variables that share a name get numbers only where they could be confused: at the top level,
//! or within one top-level form. That is how hygiene shows.

use std::cell::RefCell;

use exprsc_ir::{Constant, Datum, RecordId};

use super::{
    Binding, Clause, Expression, Form, Node, Page, Program, RecordOperation, Tree, Variable,
};
use crate::hash::{Map, Set, TextMap};
use crate::source::Sources;
use crate::stack::deeper;

/// The user's part of a tree that is not simplified, or the definitions that are named `only`.
pub(crate) fn print(program: &Program, sources: &Sources, only: Option<&str>) -> String {
    let tree = &program.tree;
    let (definitions, result) = match &tree.forms[program.body] {
        Form::Letrec(definitions, result) => (&definitions[..], *result),
        _ => (&[][..], program.body),
    };
    let is_own = |&&(variable, _): &&Binding| {
        let declaration = &tree.variables[variable];
        !sources.file(declaration.span).name.starts_with("runtime/scheme/")
            && only.is_none_or(|name| name == &*declaration.name)
    };
    let own: Vec<Binding> = definitions.iter().filter(is_own).copied().collect();
    let (printer, mut page) = (Printer::new(tree, &own, result), Page::default());
    let unfold = |expression| printer.unfold(expression);
    for group in printer.groups(&own) {
        printer.local.take();
        printer.definition(group).write(&unfold, &mut page);
    }
    // That of a Scheme program is the library's own ending, at the end of the text.
    let span = tree.spans[result];
    if only.is_none() && span.start < span.end {
        Node::Child(result).write(&unfold, &mut page);
    }
    page.text
}

struct Printer<'a> {
    tree: &'a Tree,
    used: Set<Variable>,
    global: Namesakes<'a>,
    /// The variables of the current top-level form.
    local: RefCell<Namesakes<'a>>,
    /// The built-in names that the program uses, which no local variable may hide.
    primitives: Set<&'a str>,
}

/// The variables that have each name, in the order that they were met.
type Namesakes<'a> = TextMap<&'a str, Vec<Variable>>;

const KEYWORDS: [&str; 9] =
    ["begin", "case-lambda", "define", "if", "lambda", "let", "quote", "set!", "vector"];

impl<'a> Printer<'a> {
    fn new(tree: &'a Tree, own: &[Binding], result: Expression) -> Printer<'a> {
        let (mut used, mut primitives) = (Set::default(), Set::from_iter(KEYWORDS));
        let mut pending: Vec<Expression> = own.iter().map(|it| it.1).chain([result]).collect();
        while let Some(expression) = pending.pop() {
            match tree.forms[expression] {
                Form::Variable(variable) | Form::Assign(variable, _) => _ = used.insert(variable),
                Form::Primitive(primitive) => _ = primitives.insert(primitive.name),
                _ => {}
            }
            pending.extend(tree.forms[expression].children());
        }
        let mut globals: Vec<Variable> =
            used.iter().copied().chain(own.iter().map(|it| it.0)).collect();
        globals.retain(|&it| tree.variables[it].top_level);
        globals.sort_unstable_by_key(|&it| (!tree.variables[it].library, it));
        globals.dedup();
        let mut global = Namesakes::default();
        globals
            .into_iter()
            .for_each(|it| global.entry(&tree.variables[it].name).or_default().push(it));
        Printer { tree, used, global, local: RefCell::default(), primitives }
    }

    fn name(&self, variable: Variable) -> Node {
        let name = &*self.tree.variables[variable].name;
        let global = self.global.get(name).map_or(&[][..], |it| it);
        let number = global.iter().position(|&it| it == variable).unwrap_or_else(|| {
            let mut local = self.local.borrow_mut();
            let namesakes = local.entry(name).or_default();
            let known = namesakes.iter().position(|&it| it == variable);
            namesakes.extend(known.is_none().then_some(variable));
            global.len() + known.unwrap_or(namesakes.len() - 1)
        });
        let is_taken = self.primitives.contains(name) && !self.tree.variables[variable].library;
        match number + usize::from(is_taken) {
            0 => Node::Atom(symbol(name)),
            number => Node::Atom(symbol(&format!("{name}.{number}"))),
        }
    }

    fn unfold(&self, expression: Expression) -> Node {
        let form = &self.tree.forms[expression];
        let children = form.children().map(Node::Child);
        match form {
            Form::Constant(constant) => self.literal(*constant),
            Form::Variable(variable) | Form::TooEarly(variable) => self.name(*variable),
            Form::Primitive(primitive) => Node::atom(primitive.name),
            Form::Lambda(..) => {
                self.procedure("lambda", None, Clause { lambda: expression, rest: false })
            }
            Form::Variadic(clauses) if let [clause] = clauses[..] => {
                self.procedure("lambda", None, clause)
            }
            Form::Variadic(clauses) => {
                let clauses = clauses.iter().map(|&it| self.procedure("", None, it));
                Node::column([Node::atom("case-lambda")].into_iter().chain(clauses))
            }
            Form::Let(bindings, body) if bindings.iter().any(|it| !self.is_effect(it.0)) => {
                Node::form(
                    "let",
                    [self.bindings(bindings.iter().copied())].into_iter().chain(self.body(*body)),
                )
            }
            Form::Let(..) => Node::form("begin", self.sequence(expression)),
            Form::Letrec(..) => self.named_let(form).unwrap_or_else(|| {
                Node::form("let", [Node::column([])].into_iter().chain(self.body(expression)))
            }),
            &Form::If([.., last])
                if matches!(self.tree.forms[last], Form::Constant(Constant::Void)) =>
            {
                Node::form("if", children.take(2))
            }
            Form::If(_) => Node::form("if", children),
            Form::Call(..) => Node::List(2, children.collect()),
            Form::Vector(_) => Node::form("vector", children),
            Form::Assign(variable, value) => {
                Node::form("set!", [self.name(*variable), Node::Child(*value)])
            }
            Form::Record(record, operation, _) => {
                let name = &self.tree.records[*record].name;
                let keyword = match operation {
                    RecordOperation::Make => format!("%make-{name}"),
                    RecordOperation::Test => format!("%{name}?"),
                    RecordOperation::Read(field) => format!("%{name}-ref-{field}"),
                    RecordOperation::Write(field) => format!("%{name}-set-{field}!"),
                };
                Node::form(&keyword, children)
            }
        }
    }

    fn is_effect(&self, variable: Variable) -> bool {
        &*self.tree.variables[variable].name == "_" && !self.used.contains(&variable)
    }

    fn bindings(&self, bindings: impl Iterator<Item = Binding>) -> Node {
        Node::column(
            bindings.map(|(it, value)| Node::List(2, vec![self.name(it), Node::Child(value)])),
        )
    }

    fn named_let(&self, letrec: &Form) -> Option<Node> {
        let Form::Letrec(bindings, body) = letrec else { return None };
        let (&[(name, lambda)], Form::Call(operator, values)) =
            (&bindings[..], &self.tree.forms[*body])
        else {
            return None;
        };
        let Form::Lambda(parameters, inner) = &self.tree.forms[lambda] else { return None };
        let is_start = matches!(self.tree.forms[*operator], Form::Variable(it) if it == name);
        (is_start && parameters.len() == values.len()).then(|| {
            let bindings = self.bindings(parameters.iter().copied().zip(values.iter().copied()));
            let head = [Node::Atom(format!("let {}", self.text(name))), bindings];
            Node::List(2, head.into_iter().chain(self.body(*inner)).collect())
        })
    }

    fn text(&self, variable: Variable) -> String {
        if let Node::Atom(text) = self.name(variable) { text } else { String::new() }
    }

    /// `(keyword (name parameter ...) body ...)`, without whichever of the first two it has not.
    fn procedure(&self, keyword: &str, name: Option<Variable>, clause: Clause) -> Node {
        let Form::Lambda(parameters, body) = &self.tree.forms[clause.lambda] else {
            unreachable!("a clause is a lambda")
        };
        let mut formals: Vec<String> =
            name.iter().chain(parameters).map(|&it| self.text(it)).collect();
        let formals = match formals.len() {
            1 if clause.rest => formals.concat(),
            count => {
                formals.splice(
                    count.saturating_sub(1)..count.saturating_sub(1),
                    clause.rest.then(|| ".".into()),
                );
                format!("({})", formals.join(" "))
            }
        };
        let parts = [Node::Atom(formals)].into_iter().chain(self.body(*body));
        if keyword.is_empty() { Node::column(parts) } else { Node::form(keyword, parts) }
    }

    fn body(&self, expression: Expression) -> Vec<Node> {
        match &self.tree.forms[expression] {
            form @ Form::Letrec(bindings, rest) if self.named_let(form).is_none() => self
                .groups(bindings)
                .map(|it| self.definition(it))
                .chain(self.sequence(*rest))
                .collect(),
            _ => self.sequence(expression),
        }
    }

    fn sequence(&self, mut expression: Expression) -> Vec<Node> {
        let mut nodes = Vec::new();
        while let Form::Let(bindings, rest) = &self.tree.forms[expression]
            && bindings.iter().all(|it| self.is_effect(it.0))
        {
            nodes.extend(bindings.iter().map(|it| Node::Child(it.1)));
            expression = *rest;
        }
        nodes.push(Node::Child(expression));
        nodes
    }

    /// The `bindings` one at a time, but the procedures of a record type together.
    fn groups<'b>(&'b self, bindings: &'b [Binding]) -> impl Iterator<Item = &'b [Binding]> {
        let record = |it: &Binding| self.record_procedure(it.1).map(|it| it.0);
        bindings.chunk_by(move |a, b| record(a).is_some() && record(a) == record(b))
    }

    fn definition(&self, group: &[Binding]) -> Node {
        let (variable, value) = group[0];
        let procedure = |clause| self.procedure("define", Some(variable), clause);
        match &self.tree.forms[value] {
            _ if let Some((record, ..)) = self.record_procedure(value) => {
                self.record_type(record, group)
            }
            _ if self.is_effect(variable) => Node::Child(value),
            Form::Lambda(..) => procedure(Clause { lambda: value, rest: false }),
            Form::Variadic(clauses) if let [clause] = clauses[..] => procedure(clause),
            _ => Node::form("define", [self.name(variable), Node::Child(value)]),
        }
    }

    /// What the procedure of a record type does, if `value` is one.
    fn record_procedure(
        &self,
        value: Expression,
    ) -> Option<(RecordId, RecordOperation, &[Variable], &[Expression])> {
        let Form::Lambda(parameters, body) = &self.tree.forms[value] else { return None };
        let Form::Record(record, operation, operands) = &self.tree.forms[*body] else {
            return None;
        };
        Some((*record, *operation, parameters, operands))
    }

    fn record_type(&self, record: RecordId, procedures: &[Binding]) -> Node {
        let (mut constructor, mut predicate) = (String::from("#f"), String::from("#f"));
        let count = self.tree.records[record].fields;
        let mut fields: Vec<Vec<String>> =
            (0..count).map(|at| vec![format!("field-{at}")]).collect();
        for &(variable, value) in procedures {
            let Some((_, operation, parameters, operands)) = self.record_procedure(value) else {
                continue;
            };
            match operation {
                RecordOperation::Test => predicate = self.text(variable),
                RecordOperation::Read(at) | RecordOperation::Write(at) => {
                    fields[at as usize].push(self.text(variable))
                }
                RecordOperation::Make => {
                    let name = |it: Variable| symbol(&self.tree.variables[it].name);
                    let filled: Map<usize, Variable> = (operands.iter().enumerate())
                        .filter_map(|(at, &it)| {
                            if let Form::Variable(it) = self.tree.forms[it] {
                                Some((at, it))
                            } else {
                                None
                            }
                        })
                        .collect();
                    filled.into_iter().for_each(|(at, it)| fields[at][0] = name(it));
                    let names = [self.text(variable)]
                        .into_iter()
                        .chain(parameters.iter().map(|&it| name(it)));
                    constructor = format!("({})", names.collect::<Vec<_>>().join(" "));
                }
            }
        }
        let fields = fields.iter().map(|names| format!("({})", names.join(" ")));
        let head = [symbol(&self.tree.records[record].name), constructor, predicate];
        Node::form("define-record-type", head.into_iter().chain(fields).map(Node::Atom))
    }

    fn literal(&self, constant: Constant) -> Node {
        let is_quoted = match constant {
            Constant::Void => return Node::atom("(if #f #f)"),
            Constant::Data(id) => matches!(self.tree.data[id], Datum::Pair(_) | Datum::Vector(_)),
            _ => matches!(constant, Constant::Symbol(_) | Constant::Empty),
        };
        let mut text = String::from(if is_quoted { "'" } else { "" });
        self.write_datum(constant, &mut text);
        Node::Atom(text)
    }

    fn write_datum(&self, mut constant: Constant, text: &mut String) {
        let datum = |it| if let Constant::Data(id) = it { Some(&self.tree.data[id]) } else { None };
        match (constant, datum(constant)) {
            (_, Some(Datum::Pair(_))) => {
                let mut separator = "(";
                while let Some(&Datum::Pair([car, cdr])) = datum(constant) {
                    text.push_str(std::mem::replace(&mut separator, " "));
                    deeper(|| self.write_datum(car, text));
                    constant = cdr;
                }
                if constant != Constant::Empty {
                    text.push_str(" . ");
                    self.write_datum(constant, text);
                }
                text.push(')');
            }
            (_, Some(Datum::Vector(elements))) => {
                text.push_str("#(");
                for (index, &element) in elements.iter().enumerate() {
                    text.push_str(if index == 0 { "" } else { " " });
                    deeper(|| self.write_datum(element, text));
                }
                text.push(')');
            }
            (_, Some(Datum::String(string))) => text.push_str(&escaped(string, '"')),
            (_, Some(&Datum::Flonum(bits))) if !f64::from_bits(bits).is_finite() => {
                text.push_str(&format!("{:+}.0", f64::from_bits(bits)).replace("NaN", "+nan"));
            }
            (Constant::Symbol(id), _) => text.push_str(&symbol(&self.tree.symbols[id])),
            _ => text.push_str(&super::print::constant(self.tree, constant, &mut 1)),
        }
    }
}

fn symbol(name: &str) -> String {
    let is_plain = !name.is_empty()
        && !name.contains(|c: char| c.is_whitespace() || "()[]{}\"'`,;|".contains(c));
    if is_plain { name.into() } else { escaped(name, '|') }
}

fn escaped(text: &str, mark: char) -> String {
    let character = |c: char| match c {
        '\n' => "\\n".into(),
        _ if c == mark || c == '\\' => format!("\\{c}"),
        _ if c.is_control() => format!("\\x{:x};", u32::from(c)),
        _ => c.to_string(),
    };
    format!("{mark}{}{mark}", text.chars().map(character).collect::<String>())
}
