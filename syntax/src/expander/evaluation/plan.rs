//! Which names evaluated code may use, judged by how the program asks for environments.

use exprsc_base::{Constant, Datum, Span};

use crate::expander::Expander;
use crate::expander::libraries::{self, Exports, catalogue, standard};
use crate::expander::names::{Meaning, PROGRAM};
use crate::hash::{Map, Set};
use crate::prelude::*;
use crate::reader::{Item, Shape, Symbol};
use crate::stack::deeper;
use crate::tree::{Expression, Form, Variable};

/// Defines `eval`, `environment` and `interaction-environment`.
const EVALUATION: &str = "(core evaluation)";

#[derive(Default)]
pub(super) struct Plan {
    /// The libraries that an environment may import, with as much of each as it may.
    pub(super) libraries: Vec<(String, Vec<(Symbol, Meaning)>)>,
    /// What the interaction environment has of the program's top level.
    pub(super) top_level: Vec<(Symbol, Meaning)>,
    /// What else it has.
    pub(super) implicit: Vec<(Symbol, Meaning)>,
    /// Whether that top level is a plain file's, which evaluated code shares.
    pub(super) shares_top_level: bool,
    /// Where the program first asks for evaluation.
    pub(super) span: Span,
}

pub(super) fn plan(expander: &mut Expander) -> Plan {
    let [eval, environment, interaction] = ["eval", "environment", "interaction-environment"]
        .map(|name| standard::variable_of(expander, EVALUATION, name));
    let (mut plan, uses) = (Plan::default(), uses(expander, &[eval, environment, interaction]));
    let spans = uses.iter().map(|&(_, expression, _)| expander.builder.tree.spans[expression]);
    plan.span =
        spans.min().filter(|it| it.end <= expander.sources.main().span().end).unwrap_or_default();

    let (mut is_open, mut is_interactive) = (false, false);
    for (variable, _, operands) in uses {
        if Some(variable) == environment {
            let sets = operands.iter().flatten().map(|&it| quoted(expander, it));
            let sets: Vec<Option<Item>> = sets.collect();
            is_open |= operands.is_none() || sets.iter().any(Option::is_none);
            sets.into_iter().flatten().for_each(|set| plan.add_set(expander, set));
        } else {
            is_interactive |=
                Some(variable) == interaction || operands.is_none_or(|it| it.len() < 2);
        }
    }
    if is_open || is_interactive {
        let built_in = expander.standard.catalogue.public_names();
        let names: Vec<String> =
            built_in.filter(|it| catalogue::is_of_report(it)).map(Into::into).collect();
        for name in names {
            plan.add(&name, &standard::standard_exports(expander, &name).unwrap_or_default(), None);
        }
        expander
            .libraries
            .imported
            .iter()
            .for_each(|(name, exports)| plan.add(name, exports, None));
    }
    let of_report = plan.libraries.iter().filter(|(name, _)| catalogue::is_of_report(name));
    plan.implicit = of_report.flat_map(|(_, exports)| exports).copied().collect();
    if is_interactive {
        plan.add_top_level(expander);
    }
    plan
}

impl Plan {
    /// Adds the library that an import set comes from, if there is one.
    fn add_set(&mut self, expander: &mut Expander, mut set: Item) {
        let mut only = None;
        while let Some(&[head, inner, ref operands @ ..]) = expander.syntax.elements(set).as_deref()
            && inner.is_proper_list()
        {
            let is_only = expander.syntax.spelling(head) == Some("only");
            only = is_only.then(|| operands.iter().filter_map(|it| it.symbol()).collect());
            set = inner;
        }
        if let Some((name, exports)) = libraries::existing(expander, set) {
            self.add(&name, &exports, only);
        }
    }

    fn add(&mut self, name: &str, exports: &Exports, only: Option<Set<Symbol>>) {
        let index =
            self.libraries.iter().position(|(other, _)| other == name).unwrap_or_else(|| {
                self.libraries.push((name.into(), Vec::new()));
                self.libraries.len() - 1
            });
        let included = &mut self.libraries[index].1;
        let known: Set<Symbol> = included.iter().map(|&(symbol, _)| symbol).collect();
        let is_new = |it| !known.contains(it) && only.as_ref().is_none_or(|only| only.contains(it));
        included.extend(exports.iter().filter(|(symbol, _)| is_new(symbol)));
    }

    /// Of all that a plain file sees, evaluated code gets the names of the libraries that are
    /// included anyway, those that the file quotes, and the commonest if code may come from
    /// outside.
    fn add_top_level(&mut self, expander: &mut Expander) {
        self.shares_top_level = expander.names.is_plain();
        let is_import = |meaning| match meaning {
            Meaning::Macro(id) => expander.macros[id].environment != PROGRAM,
            Meaning::Record(_) => (expander.libraries.imported.iter())
                .any(|(_, exports)| exports.iter().any(|it| it.1 == meaning)),
            _ => matches!(meaning, Meaning::Standard(..) | Meaning::Imported(_)),
        };
        self.top_level = expander.names.bindings(PROGRAM.module);
        self.top_level.retain(|&(symbol, meaning)| {
            !expander.syntax.is_renamed(symbol) && (self.shares_top_level || is_import(meaning))
        });
        if !self.shares_top_level {
            return;
        }
        let quoted = expander.builder.tree.symbols.clone();
        let mut wanted: Set<Symbol> = quoted.iter().map(|it| expander.syntax.intern(it)).collect();
        wanted.extend(self.libraries.iter().flat_map(|(_, exports)| exports).map(|it| it.0));
        let tree = &expander.builder.tree;
        let reads = tree.forms.iter().any(|form| {
            matches!(*form, Form::Variable(it)
                if tree.variables[it].library && matches!(&*tree.variables[it].name, "read" | "load"))
        });
        for name in ["(exprsc textbook)", "(srfi 1)", "(srfi 69)"].into_iter().filter(|_| reads) {
            let exports = standard::standard_exports(expander, name).unwrap_or_default();
            wanted.extend(exports.iter().map(|it| it.0));
        }
        let implicit = expander.names.implicit.iter().filter(|(it, _)| wanted.contains(*it));
        self.implicit = implicit.map(|(&symbol, &meaning)| (symbol, meaning)).collect();
        self.implicit.sort_unstable_by_key(|&(symbol, _)| symbol);
    }
}

/// Each mention of one of the `variables`, with the operands if it is the operator of a call.
fn uses(
    expander: &Expander,
    variables: &[Option<Variable>],
) -> Vec<(Variable, Expression, Option<Vec<Expression>>)> {
    let forms = &expander.builder.tree.forms;
    let calls: Map<Expression, &Vec<Expression>> = (forms.iter())
        .filter_map(
            |form| if let Form::Call(it, operands) = form { Some((*it, operands)) } else { None },
        )
        .collect();
    let mention = |(expression, form): (Expression, &Form)| match *form {
        Form::Variable(variable) if variables.contains(&Some(variable)) => {
            Some((variable, expression, calls.get(&expression).copied().cloned()))
        }
        _ => None,
    };
    forms.iter_enumerated().filter_map(mention).collect()
}

/// The list that `expression` quotes, if it is one that could be an import set.
fn quoted(expander: &mut Expander, expression: Expression) -> Option<Item> {
    let Form::Constant(constant) = expander.builder.tree.forms[expression] else { return None };
    as_item(expander, constant, expander.builder.tree.spans[expression])
}

fn as_item(expander: &mut Expander, mut constant: Constant, span: Span) -> Option<Item> {
    let mut elements = Vec::new();
    while let Constant::Data(id) = constant {
        let Datum::Pair([car, cdr]) = expander.builder.tree.data[id] else { return None };
        elements.push(deeper(|| as_item(expander, car, span))?);
        constant = cdr;
    }
    let shape = match constant {
        Constant::Empty => return Some(expander.syntax.chain(&elements, None, span)),
        Constant::Symbol(id) => {
            Shape::Symbol(expander.syntax.intern(&expander.builder.tree.symbols[id]))
        }
        Constant::Fixnum(integer) => Shape::Integer(expander.syntax.add_integer(integer)),
        _ => return None,
    };
    elements.is_empty().then_some(Item { shape, span })
}
