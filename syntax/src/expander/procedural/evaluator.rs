//! Speaks with the evaluator that transformers run on.
//!
//! | message                      | answer                                                     |
//! |------------------------------|------------------------------------------------------------|
//! | `(run (name ...) code)`      | `(value calls datum)`, or `(failed message start end)`     |
//! | `(call cell argument ...)`   | the same                                                   |
//!
//! Before it answers, the evaluator may ask `(free? identifier identifier)`, `(bound? ...)`, or
//! `(keyword? ...)`, which is whether both mean one keyword.
//!
//! In a running program it is the one that `eval` uses. The compiler's host makes one that has only
//! some of the built-in procedures. When more are needed it makes another, which is told again all
//! that the first was. It can do nothing but compute, so it comes to the same state.

use alloc::rc::Rc;

use exprsc_base::Span;

use super::objects::Usage;
use crate::expander::Expander;
use crate::expander::builder::Foreign;
use crate::expander::evaluation::{Channel, Numbering, code};
use crate::expander::libraries::standard;
use crate::expander::names::{Environment, Meaning};
use crate::expander::program::{self, Definition};
use crate::expander::rules::Macro;
use crate::hash::{Map, Set};
use crate::prelude::*;
use crate::reader::Item;
use crate::tree::{Expression, Form, Variable};
use crate::wire::{Reader, Writer};

/// Has the procedure that the compiler's evaluator is.
pub(in crate::expander) const SERVER: &str = "(core syntax server)";

/// What the expansions of quasiquotation, `case` and records call.
const OF_DERIVED_FORMS: [&str; 7] =
    ["append", "cons", "eq?", "eqv?", "list", "list->vector", "wrong-type"];

#[derive(Default)]
pub(in crate::expander) struct Evaluator {
    pub(in crate::expander) channel: Option<Rc<dyn Channel>>,
    /// A request that came in place of an answer, since a transformer did not return.
    pub(in crate::expander) interruption: Option<Vec<u8>>,
    /// The built-in variables and primitives that the host is asked for, and how many it has given.
    built_ins: Numbering<Meaning>,
    provided: usize,
    /// The variable that stands for each in evaluated code, once that has its value.
    variables: Map<Meaning, Variable>,
    /// All that has been sent to the host's.
    log: Vec<Vec<u8>>,
    is_lost: bool,
}

pub(super) enum Failure {
    Reported,
    Raised {
        message: String,
        /// The part of the form that is at fault.
        culprit: Option<Span>,
        /// How far the transformer had come.
        place: Option<Span>,
    },
}

pub(super) fn run(
    expander: &mut Expander,
    mut definitions: Vec<Definition>,
) -> Result<(), Failure> {
    if expander.scopes.current.is_none() {
        definitions.splice(0..0, provide_built_ins(expander));
    }
    let errors = expander.reporter.errors;
    code::check_depth(expander, &definitions);
    if expander.reporter.errors > errors {
        return Err(Failure::Reported);
    }
    let mut out = Writer::default();
    code::write(expander, &definitions, out.form("run", 2));
    let mark = expander.syntax.intern("run");
    ask(expander, out.finish(), &Usage::new(mark, Span::default())).map(drop)
}

pub(super) fn ask(
    expander: &mut Expander,
    mut message: Vec<u8>,
    usage: &Usage,
) -> Result<Item, Failure> {
    loop {
        let bytes = exchange(expander, message)?;
        let answer = Reader::read(&bytes, usage.span, &mut expander.syntax);
        let (keyword, operands) =
            answer.and_then(|it| expander.syntax.form(it)).unwrap_or_default();
        let (keyword, operands) = (keyword.to_owned(), operands.to_vec());
        let is_same = match (&*keyword, &operands[..]) {
            ("value", &[calls, value]) => {
                let calls = expander.syntax.index(calls).unwrap_or_default();
                return expander
                    .reporter
                    .spend(calls, usage.span)
                    .map(|()| value)
                    .ok_or(Failure::Reported);
            }
            ("failed", &[message, start, end]) => {
                let message = expander.syntax.string(message).unwrap_or_default().to_owned();
                let culprit = Usage::span_of(expander, start, end);
                return Err(Failure::Raised {
                    message,
                    culprit,
                    place: last_place(expander, usage),
                });
            }
            ("bound?", &[one, other]) => {
                usage.symbol(expander, one) == usage.symbol(expander, other)
            }
            (question @ ("free?" | "keyword?"), &[one, other]) => {
                let symbols = usage.symbol(expander, one).zip(usage.symbol(expander, other));
                symbols.is_some_and(|(one, other)| {
                    let (first, second) = (expander.meaning(one), expander.meaning(other));
                    (expander.means(one, second) || expander.means(other, first))
                        && (question == "free?" || first.is_syntax())
                })
            }
            _ => {
                expander.procedural.evaluator.interruption = Some(bytes);
                expander.reporter.abandon(usage.span, "a transformer cannot use `eval`");
                return Err(Failure::Reported);
            }
        };
        let mut out = Writer::default();
        out.boolean(is_same);
        message = out.finish();
    }
}

fn exchange(expander: &mut Expander, message: Vec<u8>) -> Result<Vec<u8>, Failure> {
    let evaluator = &mut expander.procedural.evaluator;
    let is_ready = !evaluator.is_lost && evaluator.interruption.is_none();
    let channel = evaluator.channel.as_ref().filter(|_| is_ready).ok_or(Failure::Reported)?;
    evaluator.log.extend(expander.scopes.current.is_none().then(|| message.clone()));
    let answer = channel.exchange(message);
    evaluator.is_lost = answer.is_empty();
    let lost = || Failure::Raised {
        message: expander.files.host.evaluator_limits(),
        culprit: None,
        place: None,
    };
    if evaluator.is_lost { Err(lost()) } else { Ok(answer) }
}

fn last_place(expander: &mut Expander, usage: &Usage) -> Option<Span> {
    let cell = expander.cells.find(expander.procedural.phase.place?)?;
    let mut out = Writer::default();
    out.form("peek", 1).index(cell);
    let index = ask(expander, out.finish(), usage).ok()?;
    expander.procedural.phase.places.get(expander.syntax.index(index)?).copied()
}

/// Makes sure that the host's evaluator has what the current tree uses of the built-in libraries.
/// It gives the definitions that put those values, which are its first objects, into cells.
fn provide_built_ins(expander: &mut Expander) -> Vec<Definition> {
    let (mut definitions, mut needed) = (Vec::new(), 0);
    for expression in expander.builder.tree.forms.indices() {
        let meaning = match expander.builder.tree.forms[expression] {
            Form::Variable(it) if expander.top_level.is_built_in(it) => Meaning::Variable(it),
            Form::Primitive(id) => Meaning::Primitive(id),
            _ => continue,
        };
        let known = expander.procedural.evaluator.variables.get(&meaning).copied();
        let variable = known.unwrap_or_else(|| {
            let number = expander.procedural.evaluator.built_ins.number(meaning);
            needed = needed.max(number + 1);
            let definition = program::definition(expander, |expander| {
                let (object, span) =
                    (expander.builder.foreign(Foreign::Object(number as u32)), Span::default());
                let name = standard::place_of(expander, meaning).1;
                (expander.builder.temporary(&name, span), expander.builder.constant(object, span))
            });
            expander.procedural.evaluator.variables.insert(meaning, definition.variable);
            definitions.push_mut(definition).variable
        });
        expander.builder.tree.forms[expression] = Form::Variable(variable);
    }
    if needed > expander.procedural.evaluator.provided {
        start(expander);
    }
    definitions
}

/// Starting an evaluator is slow, so each is given what later transformers will most likely use: the
/// names in the user's files, and those that built-in macros and quasiquotation add to them.
fn foresee_built_ins(expander: &mut Expander) {
    let forms = expander.files.forms.clone();
    let whole = expander.syntax.chain(&forms, None, Span::default());
    let mut pending = meanings_in(expander, whole, expander.names.here);
    let support = standard::standard_exports(expander, super::SUPPORT).unwrap_or_default();
    pending.extend(support.iter().map(|it| it.1));
    pending.extend(OF_DERIVED_FORMS.map(|name| standard::standard_meaning(expander, name)));
    let mut macros = Set::default();
    while let Some(found) = pending.pop() {
        match expander.resolved(found) {
            Meaning::Macro(id) if macros.insert(id) => {
                let Macro { source, environment, .. } = *expander.macros[id];
                if environment.is_standard() {
                    pending.extend(meanings_in(expander, source, environment));
                }
            }
            Meaning::Variable(it) if !expander.top_level.is_built_in(it) => {}
            meaning @ (Meaning::Variable(_) | Meaning::Primitive(_)) => {
                expander.procedural.evaluator.built_ins.number(meaning);
            }
            _ => {}
        }
    }
}

fn meanings_in(expander: &Expander, form: Item, environment: Environment) -> Vec<Meaning> {
    let symbols = expander.syntax.identifiers(form).into_iter();
    symbols.map(|symbol| expander.names.find_from(environment, symbol).0).collect()
}

fn start(expander: &mut Expander) {
    foresee_built_ins(expander);
    let built_ins = expander.procedural.evaluator.built_ins.members.iter();
    let places: Vec<_> = built_ins.map(|&it| standard::place_of(expander, it)).collect();
    let evaluator = &mut expander.procedural.evaluator;
    (evaluator.provided, evaluator.channel) = (places.len(), None);
    evaluator.channel = expander.files.host.evaluator(&places);
    if let Some(channel) = &evaluator.channel {
        evaluator.log.iter().for_each(|message| drop(channel.exchange(message.clone())));
    }
}

/// The program that the host's evaluator runs, with the values that these libraries give these
/// names.
pub(in crate::expander) fn program(
    expander: &mut Expander,
    built_ins: &[(String, String)],
) -> Expression {
    let span = expander.sources.main().span();
    let mut value = |library: &str, name: &str| standard::value_in(expander, library, name, span);
    let values = built_ins.iter().map(|(library, name)| value(library, name)).collect();
    let server = value(SERVER, "serve-transformers");
    let values = expander.builder.add(Form::Vector(values), span);
    let body = expander.builder.call(server, [values], span);
    program::with_library(expander, Vec::new(), Vec::new(), body)
}
