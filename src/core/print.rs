//! Prints the core tree as S-expressions, for `dump core`.

use exprsc_ir::{Constant, Datum};

use super::{Binding, Expression, Form, Node, Page, Program, RecordOperation, Tree, Variable};
use crate::hash::TextMap;

/// How many objects of a quoted datum are shown.
const LONGEST_DATUM: usize = 40;

/// The user's part of the program, or the definitions of the procedures named `only`.
pub(crate) fn print(program: &Program, only: Option<&str>) -> String {
    let printer = Printer::new(&program.tree);
    let unfold = |expression| printer.unfold(expression);
    let nodes = match only {
        Some(name) => printer.definitions(name),
        None => printer.top_level(program.body),
    };
    let mut page = Page::default();
    nodes.iter().for_each(|node| node.write(&unfold, &mut page));
    page.text
}

/// Turns expressions into nodes.
pub(crate) struct Printer<'a> {
    tree: &'a Tree,
    /// For each variable, how many earlier ones have its name.
    namesakes: Vec<u32>,
}

impl Printer<'_> {
    pub(crate) fn new(tree: &Tree) -> Printer<'_> {
        let mut seen: TextMap<&str, u32> = TextMap::default();
        let namesakes = tree.variables.iter().map(|declaration| {
            let count = seen.entry(&declaration.name).or_default();
            *count += 1;
            *count - 1
        });
        Printer { tree, namesakes: namesakes.collect() }
    }

    /// The variable's name, numbered if an earlier one shares it.
    pub(crate) fn name(&self, variable: Variable) -> Node {
        let name = &self.tree.variables[variable].name;
        match self.namesakes[variable.index()] {
            0 => Node::atom(name),
            earlier => Node::Atom(format!("{name}.{earlier}")),
        }
    }

    pub(crate) fn names<'s>(&'s self, variables: &'s [Variable]) -> impl Iterator<Item = Node> {
        variables.iter().map(|&variable| self.name(variable))
    }

    pub(crate) fn definition(&self, &(variable, value): &Binding) -> Node {
        Node::form("define", [self.name(variable), Node::Child(value)])
    }

    /// The definitions of the procedures with this name, however deep they lie.
    fn definitions(&self, name: &str) -> Vec<Node> {
        let bindings = self.tree.forms.iter().flat_map(|form| match form {
            Form::Letrec(bindings, _) => &bindings[..],
            _ => &[],
        });
        let named = bindings.filter(|(variable, _)| &*self.tree.variables[*variable].name == name);
        named.map(|binding| self.definition(binding)).collect()
    }

    /// The user's definitions at the head of a program's body, and then the rest of it.
    pub(crate) fn top_level(&self, mut rest: Expression) -> Vec<Node> {
        let mut nodes = Vec::new();
        while let Form::Let(bindings, body) | Form::Letrec(bindings, body) = &self.tree.forms[rest]
        {
            let own =
                bindings.iter().filter(|(variable, _)| !self.tree.variables[*variable].library);
            nodes.extend(own.map(|binding| self.definition(binding)));
            rest = *body;
        }
        nodes.push(Node::Child(rest));
        nodes
    }

    /// A `let` or a `letrec`.
    pub(crate) fn binder(&self, keyword: &str, bindings: &[Binding], body: Expression) -> Node {
        let binding = |&(variable, value): &Binding| {
            Node::List(2, vec![self.name(variable), Node::Child(value)])
        };
        Node::form(keyword, [Node::column(bindings.iter().map(binding)), Node::Child(body)])
    }

    pub(crate) fn unfold(&self, expression: Expression) -> Node {
        let form = &self.tree.forms[expression];
        let children = form.children().map(Node::Child);
        match form {
            Form::Constant(constant @ (Constant::Data(_) | Constant::Symbol(_))) => Node::Atom(
                format!("'{}", self::constant(self.tree, *constant, &mut { LONGEST_DATUM })),
            ),
            Form::Constant(constant) => Node::Atom(self::constant(self.tree, *constant, &mut 0)),
            Form::Variable(variable) => self.name(*variable),
            Form::Primitive(primitive) => Node::atom(primitive.name),
            Form::Lambda(parameters, body) if self.tree.is_listed(parameters) => Node::form(
                "listed-lambda",
                [Node::column(self.names(parameters)), Node::Child(*body)],
            ),
            Form::Lambda(parameters, body) => {
                Node::form("lambda", [Node::column(self.names(parameters)), Node::Child(*body)])
            }
            Form::Let(bindings, body) => self.binder("let", bindings, *body),
            Form::Letrec(bindings, body) => self.binder("letrec", bindings, *body),
            Form::If(_) => Node::form("if", children),
            Form::Call(operator, _) if matches!(self.tree.forms[*operator], Form::Primitive(_)) => {
                Node::List(2, children.collect())
            }
            Form::Call(..) => Node::form("call", children),
            Form::Variadic(_) => Node::form("case-lambda", children),
            Form::Record(record, operation, _) => {
                let name = &self.tree.records[*record].name;
                let keyword = match operation {
                    RecordOperation::Make => format!("make-{name}"),
                    RecordOperation::Test => format!("{name}?"),
                    RecordOperation::Read(field) => format!("{name}-ref-{field}"),
                    RecordOperation::Write(field) => format!("{name}-set-{field}!"),
                };
                Node::form(&keyword, children)
            }
            Form::Vector(_) => Node::form("vector", children),
            Form::Assign(variable, value) => {
                Node::form("set!", [self.name(*variable), Node::Child(*value)])
            }
            Form::TooEarly(variable) => Node::form("too-early", [self.name(*variable)]),
        }
    }
}

/// The constant as the source spells it, cut short after `budget` objects.
pub(super) fn constant(tree: &Tree, value: Constant, budget: &mut usize) -> String {
    match value {
        Constant::Word(n) | Constant::Fixnum(n) => n.to_string(),
        Constant::Float(bits) => format!("{:?}", f64::from_bits(bits)),
        Constant::Symbol(symbol) => tree.symbols[symbol].to_string(),
        Constant::Boolean(true) => "#t".into(),
        Constant::Boolean(false) => "#f".into(),
        Constant::Empty => "()".into(),
        Constant::Void => "(void)".into(),
        Constant::Character(' ') => "#\\space".into(),
        Constant::Character(c) if c.is_control() => format!("#\\x{:x}", u32::from(c)),
        Constant::Character(c) => format!("#\\{c}"),
        Constant::Error(failure) => format!("(error {})", tree.failures[failure].code),
        Constant::Undefined => "#<undefined>".into(),
        Constant::Procedure(_) => "#<procedure>".into(),
        Constant::Data(_) if *budget == 0 => "...".into(),
        Constant::Data(datum) => {
            *budget -= 1;
            spelled(tree, &tree.data[datum], budget)
        }
    }
}

fn spelled(tree: &Tree, datum: &Datum, budget: &mut usize) -> String {
    let shown = datum.fields().iter().take(LONGEST_DATUM);
    let fields: Vec<String> = shown.map(|&field| constant(tree, field, budget)).collect();
    match datum {
        Datum::Flonum(bits) => constant(tree, Constant::Float(*bits), budget),
        Datum::Bignum(integer) => integer.to_string(),
        Datum::String(text) => format!("{text:?}"),
        Datum::Bytevector(bytes) => {
            format!("#u8({})", bytes.iter().map(u8::to_string).collect::<Vec<_>>().join(" "))
        }
        Datum::Vector(_) => format!("#({})", fields.join(" ")),
        Datum::Pair([_, Constant::Empty]) => format!("({})", fields[0]),
        Datum::Pair(_) if let Some(tail) = fields[1].strip_prefix('(') => {
            format!("({} {tail}", fields[0])
        }
        Datum::Pair(_) => format!("({} . {})", fields[0], fields[1]),
    }
}
