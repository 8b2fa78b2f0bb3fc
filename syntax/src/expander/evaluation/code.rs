//! The core tree as the evaluator takes it, with each variable turned into a place.
//!
//! A *frame* is a vector of its parent and the variables of one `let` or one call. The parent of a
//! call's frame is the vector of what its procedure has captured. A variable that is assigned holds
//! a pair, whose car is its value. `runtime/scheme/core/evaluation/nodes.sld` gives each form its
//! meaning:
//!
//! ```text
//! (quote datum)  (local depth index)  (global cell)  (too-early name)
//! (box code)  (unbox code)  (set-box! code code)  (define cell code)  (set! cell code)
//! (if code code code)  (begin code ...)  (call code code ...)  (vector code ...)
//! (let (code ...) code)
//! (lambda procedure (local ...))             the locals are what it captures
//! (letrec (procedure ...) (local ...) code)  they all capture one another, and then those
//! (make type code ...)  (is? type code)  (field type index code)  (set-field! type index code
//! code)
//!
//! procedure  ((required rest? code) ...)     a clause for each way to call it
//! type       cell                            it holds the names of the fields
//! ```

use exprsc_base::{Constant, DataId, Datum, RecordId, Span};

use super::Cell;
use super::image::{Numbering, Restored};
use crate::expander::Expander;
use crate::expander::builder::Foreign;
use crate::expander::program::Definition;
use crate::hash::{Map, Set};
use crate::prelude::*;
use crate::stack::deeper;
use crate::tree::{Binding, Clause, Expression, Form, RecordOperation, Tree, Variable, letrec};
use crate::wire::Writer;

/// How deep a tree may be, so that the passes here fit the expander's stack.
const MOST_DEPTH: usize = 50_000;

/// What has a cell in the evaluator's table.
#[derive(Default)]
pub(in crate::expander) struct Cells {
    numbers: Map<Holder, Cell>,
    count: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Variable(Variable),
    Record(RecordId),
}

impl Cells {
    pub(in crate::expander) fn find(&self, variable: Variable) -> Option<Cell> {
        self.numbers.get(&Holder::Variable(variable)).copied()
    }

    /// That of a variable which some code has been written for.
    pub(in crate::expander) fn of(&self, variable: Variable) -> Cell {
        self.numbers[&Holder::Variable(variable)]
    }

    pub(super) fn new(Restored { count, records }: Restored) -> Cells {
        let variables = (0..count).map(|cell| (Holder::Variable(Variable::new(cell)), cell));
        let records = (0..).map(|id| Holder::Record(RecordId::new(id))).zip(records);
        Cells { numbers: variables.chain(records).collect(), count }
    }
}

pub(in crate::expander) fn check_depth(expander: &mut Expander, definitions: &[Definition]) {
    let mut pending: Vec<_> = definitions.iter().map(|it| (it.value, 0)).collect();
    while let Some((expression, depth)) = pending.pop() {
        let form = &expander.builder.tree.forms[expression];
        let depth = depth + if let Form::Letrec(bindings, _) = form { bindings.len() } else { 1 };
        if depth > MOST_DEPTH {
            return expander
                .reporter
                .error(Span::default(), "this is nested too deeply to evaluate");
        }
        pending.extend(form.children().map(|child| (child, depth)));
    }
}

/// Writes the names of the cells that the `definitions` need anew, and then their code.
pub(in crate::expander) fn write(
    expander: &mut Expander,
    definitions: &[Definition],
    out: &mut Writer,
) {
    let (tree, copies) = (&mut expander.builder.tree, core::mem::take(&mut expander.scopes.copies));
    let cells = &mut expander.cells;
    let values = definitions.iter().map(|definition| definition.value).collect();
    let whole = tree.add(Form::Vector(values), Span::default());
    if tree.forms.iter().any(|form| matches!(form, Form::Letrec(..))) {
        let calls = calling_initialisers(tree);
        letrec::resolve(tree, whole, &|value| calls.contains(&value));
    }

    let tree = &*tree;
    let (mut assigned, mut used, mut holders) = (Set::default(), Set::default(), Vec::new());
    for form in &tree.forms {
        match *form {
            Form::Variable(variable) => _ = used.insert(variable),
            Form::Assign(variable, _) => _ = (used.insert(variable), assigned.insert(variable)),
            Form::Record(id, ..) => holders.push(Holder::Record(id)),
            _ => {}
        }
    }
    let defined = definitions.iter().filter(|it| !it.is_effect).map(|it| it.variable);
    let global = used.iter().copied().filter(|&it| tree.variables[it].top_level);
    holders.extend(defined.chain(global).chain(copies.iter().map(|it| it.0)).map(Holder::Variable));
    holders.retain(|&holder| {
        let is_new = *cells.numbers.entry(holder).or_insert(cells.count) == cells.count;
        cells.count += usize::from(is_new);
        is_new
    });
    out.list(holders.len());
    let field_names = |holder: &Holder| {
        let Holder::Record(id) = holder else { return None };
        let index = tree.field_names.binary_search_by_key(id, |it| it.0).ok()?;
        Some((cells.numbers[holder], &tree.field_names[index].1))
    };
    let types: Vec<_> = holders.iter().filter_map(field_names).collect();
    for holder in holders {
        out.symbol(match holder {
            Holder::Variable(variable) => &tree.variables[variable].name,
            Holder::Record(id) => &tree.records[id].name,
        });
    }

    let (foreign, redefinitions) = (&expander.builder.foreign, &expander.scopes.definitions);
    let (places, procedures) = (Map::default(), vec![Procedure::default()]);
    let mut coder =
        Coder { tree, foreign, redefinitions, cells, assigned, used, places, procedures, out };
    coder.out.form("begin", types.len() + copies.len() + definitions.len());
    for (cell, names) in types {
        coder.out.form("define", 2).index(cell).form("quote", 1).list(names.len());
        names.iter().for_each(|name| _ = coder.out.string(name));
    }
    for (copy, original) in copies {
        let [copy, original] = [copy, original].map(|it| coder.cell(it));
        coder.out.form("define", 2).index(copy).form("global", 1).index(original);
    }
    for definition in definitions {
        if !definition.is_effect {
            let cell = coder.cell(definition.variable);
            coder.out.form("define", 2).index(cell);
        }
        coder.code(definition.value);
    }
}

/// The initialisers that make a call, and so may return twice.
fn calling_initialisers(tree: &Tree) -> Set<Expression> {
    let mut parents: Map<Expression, Expression> = Map::default();
    for (expression, form) in tree.forms.iter_enumerated() {
        if !matches!(form, Form::Lambda(..) | Form::Variadic(_)) {
            parents.extend(form.children().map(|child| (child, expression)));
        }
    }
    let mut calling = Set::default();
    for call in tree.forms.indices().filter(|&it| matches!(tree.forms[it], Form::Call(..))) {
        let mut next = Some(call);
        while let Some(expression) = next.filter(|&it| calling.insert(it)) {
            next = parents.get(&expression).copied();
        }
    }
    calling
}

struct Coder<'a> {
    tree: &'a Tree,
    foreign: &'a Map<DataId, Foreign>,
    redefinitions: &'a Set<Expression>,
    cells: &'a Cells,
    assigned: Set<Variable>,
    used: Set<Variable>,
    places: Map<Variable, Place>,
    /// Those around the code that is being written, outermost first.
    procedures: Vec<Procedure>,
    out: &'a mut Writer,
}

#[derive(Default)]
struct Procedure {
    frames: usize,
    captures: Numbering<Variable>,
}

#[derive(Clone, Copy)]
struct Place {
    procedure: usize,
    frame: usize,
    index: usize,
}

impl Coder<'_> {
    fn code(&mut self, expression: Expression) {
        deeper(|| match &self.tree.forms[expression] {
            &Form::Constant(constant) => {
                self.out.form("quote", 1);
                self.constant(constant);
            }
            &Form::Variable(variable) if self.tree.variables[variable].top_level => {
                let cell = self.cell(variable);
                self.out.form("global", 1).index(cell);
            }
            &Form::Variable(variable) => {
                if self.assigned.contains(&variable) {
                    self.out.form("unbox", 1);
                }
                self.local(variable);
            }
            &Form::Assign(variable, value) => self.assignment(expression, variable, value),
            Form::Lambda(..) | Form::Variadic(_) => {
                self.out.form("lambda", 2);
                self.closures(&[], |this| this.procedure(expression));
            }
            Form::Let(bindings, body) => self.binding(bindings, *body),
            Form::Letrec(bindings, body) => {
                let variables: Vec<Variable> = bindings.iter().map(|it| it.0).collect();
                self.out.form("letrec", 3).list(bindings.len());
                self.closures(&variables, |this| {
                    bindings.iter().for_each(|it| this.procedure(it.1))
                });
                self.framed(&variables, |this| this.code(*body));
            }
            Form::If(parts) => self.compound("if", &[], parts),
            Form::Call(operator, operands) => match &self.tree.forms[*operator] {
                Form::Lambda(parameters, body) if parameters.len() == operands.len() => {
                    let bindings = parameters.iter().copied().zip(operands.iter().copied());
                    self.binding(&bindings.collect::<Vec<_>>(), *body);
                }
                _ => self.compound("call", &[], &[&[*operator], &operands[..]].concat()),
            },
            Form::Vector(elements) => self.compound("vector", &[], elements),
            Form::Record(id, operation, operands) => {
                let cell = self.cells.numbers[&Holder::Record(*id)];
                match *operation {
                    RecordOperation::Make => self.compound("make", &[cell], operands),
                    RecordOperation::Test => self.compound("is?", &[cell], operands),
                    RecordOperation::Read(at) => {
                        self.compound("field", &[cell, at as usize], operands)
                    }
                    RecordOperation::Write(at) => {
                        self.compound("set-field!", &[cell, at as usize], operands)
                    }
                }
            }
            &Form::TooEarly(variable) => {
                self.out.form("too-early", 1).symbol(&self.tree.variables[variable].name);
            }
            Form::Primitive(_) => unreachable!("in an image, a primitive is a variable"),
        });
    }

    fn compound(&mut self, keyword: &str, indices: &[usize], operands: &[Expression]) {
        self.out.form(keyword, indices.len() + operands.len());
        indices.iter().for_each(|&index| _ = self.out.index(index));
        operands.iter().for_each(|&operand| self.code(operand));
    }

    fn assignment(&mut self, whole: Expression, variable: Variable, value: Expression) {
        if self.tree.variables[variable].top_level {
            let keyword = if self.redefinitions.contains(&whole) { "define" } else { "set!" };
            return self.compound(keyword, &[self.cell(variable)], &[value]);
        }
        self.out.form("set-box!", 2);
        self.local(variable);
        self.code(value);
    }

    fn binding(&mut self, bindings: &[Binding], body: Expression) {
        let (variables, mut values): (Vec<Variable>, Vec<Expression>) =
            bindings.iter().copied().unzip();
        if !variables.iter().any(|variable| self.used.contains(variable)) {
            values.push(body);
            return self.compound("begin", &[], &values);
        }
        self.out.form("let", 2).list(bindings.len());
        values.into_iter().for_each(|value| self.code(value));
        self.framed(&variables, |this| this.boxed(&variables, body));
    }

    /// Writes `body`, in which those of the new `variables` that are assigned have their boxes.
    fn boxed(&mut self, variables: &[Variable], body: Expression) {
        let assigned: Vec<Variable> =
            variables.iter().copied().filter(|it| self.assigned.contains(it)).collect();
        if assigned.is_empty() {
            return self.code(body);
        }
        self.out.form("let", 2).list(assigned.len());
        for &variable in &assigned {
            self.out.form("box", 1);
            self.local(variable);
        }
        self.framed(&assigned, |this| this.code(body));
    }

    fn framed(&mut self, variables: &[Variable], within: impl FnOnce(&mut Self)) {
        let procedure = self.procedures.len() - 1;
        self.procedures[procedure].frames += 1;
        let frame = self.procedures[procedure].frames;
        let places = (1..).map(|index| Place { procedure, frame, index });
        self.places.extend(variables.iter().copied().zip(places));
        within(self);
        self.procedures[procedure].frames -= 1;
    }

    /// Lets `write` write procedures that capture `group` first, and then writes what else they do.
    fn closures(&mut self, group: &[Variable], write: impl FnOnce(&mut Self)) {
        let mut procedure = Procedure::default();
        group.iter().for_each(|&member| _ = procedure.captures.number(member));
        self.procedures.push(procedure);
        write(self);
        let captures = self.procedures.pop().unwrap_or_default().captures.members;
        self.out.list(captures.len() - group.len());
        captures[group.len()..].iter().for_each(|&variable| self.local(variable));
    }

    fn procedure(&mut self, lambda: Expression) {
        let only = [Clause { lambda, rest: false }];
        let clauses = if let Form::Variadic(clauses) = &self.tree.forms[lambda] {
            &clauses[..]
        } else {
            &only
        };
        self.out.list(clauses.len());
        for &Clause { lambda, rest } in clauses {
            let Form::Lambda(parameters, body) = &self.tree.forms[lambda] else {
                unreachable!("a clause is a lambda")
            };
            self.out.list(3).index(parameters.len() - usize::from(rest)).boolean(rest);
            self.framed(parameters, |this| this.boxed(parameters, *body));
        }
    }

    fn local(&mut self, variable: Variable) {
        let current = self.procedures.len() - 1;
        let Procedure { frames, captures } = &mut self.procedures[current];
        let (depth, index) = match self.places.get(&variable) {
            Some(place) if place.procedure == current => (*frames - place.frame, place.index),
            _ => (*frames, captures.number(variable)),
        };
        self.out.form("local", 2).index(depth).index(index);
    }

    fn cell(&self, variable: Variable) -> Cell {
        self.cells.of(variable)
    }

    fn constant(&mut self, constant: Constant) {
        if let Constant::Data(id) = constant {
            return self.datum(id);
        }
        match constant {
            Constant::Fixnum(integer) => self.out.integer(integer),
            Constant::Boolean(boolean) => self.out.boolean(boolean),
            Constant::Character(character) => self.out.character(character),
            Constant::Symbol(id) => self.out.symbol(&self.tree.symbols[id]),
            Constant::Empty => self.out.list(0),
            _ => self.out.unspecified(),
        };
    }

    fn datum(&mut self, id: DataId) {
        match (self.foreign.get(&id), &self.tree.data[id]) {
            (Some(&Foreign::Object(number)), _) => _ = self.out.object(number),
            (Some(Foreign::Numeral(text)), _) => _ = self.out.numeral(text),
            (_, &Datum::Flonum(bits)) => _ = self.out.real(f64::from_bits(bits)),
            (_, Datum::Bignum(integer)) => _ = self.out.numeral(&integer.to_string()),
            (_, Datum::String(text)) => _ = self.out.string(text),
            (_, Datum::Bytevector(bytes)) => _ = self.out.bytevector(bytes),
            (_, Datum::Vector(elements)) => {
                self.out.vector(elements.len());
                deeper(|| elements.iter().for_each(|&element| self.constant(element)));
            }
            (_, Datum::Pair(_)) => {
                let (mut parts, mut rest) = (Vec::new(), Constant::Data(id));
                while let Constant::Data(id) = rest
                    && let Datum::Pair([car, cdr]) = self.tree.data[id]
                {
                    parts.push(car);
                    rest = cdr;
                }
                self.out.dotted(parts.len() + 1);
                deeper(|| parts.into_iter().chain([rest]).for_each(|part| self.constant(part)));
            }
        }
    }
}
