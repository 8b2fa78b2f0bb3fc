//! Adds the steps of a pattern to the plan. They fall through if it matches, and jump if not.
//!
//! The words of patterns are known by their spelling, so none of them has to be imported.

use core::mem::{replace, take};

use exprsc_base::{Constant, RecordId};

use super::plan::{Label, Operation, SUBJECT, Step, TYPE_TESTS, Value};
use super::{Matching, Operand, Purpose, is_simple};
use crate::expander::libraries::standard;
use crate::expander::names::Meaning;
use crate::hash::Set;
use crate::prelude::*;
use crate::reader::{Item, Shape};
use crate::stack::deeper;
use crate::tree::Form;

/// How much of an item stands for itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Pattern,
    Quasiquoted,
    Quoted,
}

/// The lists that are not patterns of lists, and what follows the head of each.
const COMPOUNDS: &[(&str, &str)] = &[
    ("quote", "datum"),
    ("quasiquote", "template"),
    ("and", "pattern ..."),
    ("or", "pattern ..."),
    ("not", "pattern ..."),
    ("?", "predicate pattern ..."),
    ("=", "procedure pattern"),
    ("$", "record-type pattern ..."),
    ("@", "record-type (field pattern) ..."),
    ("hash-table", "(key pattern) ..."),
];

impl Matching<'_> {
    pub(super) fn pattern(&mut self, item: Item, value: Value, otherwise: Label) {
        self.part(item, Mode::Pattern, value, otherwise);
    }

    fn part(&mut self, item: Item, mode: Mode, value: Value, otherwise: Label) {
        if self.expander.reporter.spend(1, item.span).is_none() {
            return;
        }
        deeper(|| match item.shape {
            _ if self.is_ellipsis(item, mode) => {
                self.expander.reporter.error(item.span, "this ellipsis follows no pattern")
            }
            Shape::Symbol(_) if mode == Mode::Pattern => {
                if self.word(item) != Some("_") {
                    self.bind(item, value);
                }
            }
            Shape::Vector(items) => {
                self.vector(Item { shape: Shape::List(items), ..item }, mode, value, otherwise)
            }
            Shape::List(_) | Shape::Joined(_) | Shape::Dotted(_) => {
                self.list(item, mode, value, otherwise)
            }
            _ => {
                let atom = self.atom(item);
                self.plan.test(Operation::Equals(value, atom, is_simple(item)), otherwise);
            }
        });
    }

    fn list(&mut self, item: Item, mode: Mode, value: Value, otherwise: Label) {
        let Some((head, rest)) = self.expander.syntax.split(item) else {
            return self.plan.test(standard("null?", value), otherwise);
        };
        let compound = COMPOUNDS.iter().find(|&&(name, _)| self.word(head) == Some(name));
        if let Some((name, operands)) = compound.filter(|_| mode == Mode::Pattern) {
            let items = self.expander.syntax.elements(rest);
            if items.and_then(|items| self.compound(name, &items, value, otherwise)).is_none() {
                self.expander.reporter.expected(item, &format!("`({name} {operands})`"));
            }
        } else if let Some(pattern) = self.unquoted("unquote", item, mode) {
            self.pattern(pattern, value, otherwise);
        } else {
            self.elements(head, rest, mode, value, otherwise);
        }
    }

    fn elements(&mut self, head: Item, rest: Item, mode: Mode, value: Value, otherwise: Label) {
        let next = self.expander.syntax.split(rest);
        if let Some(pattern) = self.unquoted("unquote-splicing", head, mode) {
            if !self.is_empty(rest) {
                self.expander
                    .reporter
                    .error(head.span, "in a pattern, `,@` must come last in its list");
            }
            self.pattern(pattern, value, otherwise);
        } else if let Some((_, after)) = next.filter(|&(next, _)| self.is_ellipsis(next, mode)) {
            self.repeated(head, after, mode, value, otherwise);
        } else {
            let (car, cdr) = self.pair(value, otherwise);
            self.part(head, mode, car, otherwise);
            self.part(rest, mode, cdr, otherwise);
        }
    }

    fn pair(&mut self, value: Value, otherwise: Label) -> (Value, Value) {
        self.plan.test(standard("pair?", value), otherwise);
        (self.plan.compute(standard("car", value)), self.plan.compute(standard("cdr", value)))
    }

    /// `element ...`, and `after` it the rest of its list.
    fn repeated(&mut self, element: Item, after: Item, mode: Mode, value: Value, otherwise: Label) {
        let plain = if mode == Mode::Pattern {
            Some(element)
        } else {
            self.unquoted("unquote", element, mode)
        };
        if let Some(name) = plain.filter(|plain| plain.symbol().is_some() && self.is_empty(after)) {
            self.plan.test(standard("list?", value), otherwise);
            return self.pattern(name, value, otherwise);
        }
        let spare = self.spare(after, mode);
        let outer = (take(&mut self.plan), take(&mut self.variables));
        let mismatch = self.plan.label();
        self.part(element, mode, SUBJECT, mismatch);
        let (names, values): (Vec<Item>, Vec<Value>) =
            replace(&mut self.variables, outer.1).into_iter().unzip();
        self.plan.finish(Operation::Standard("list", values));
        self.plan.place(mismatch);
        self.plan.finish(Operation::False);

        let purpose = Purpose::Repeat(replace(&mut self.plan, outer.0), spare);
        let procedure = self.shared(purpose, |this, purpose, list| {
            let Purpose::Repeat(plan, _) = purpose else { unreachable!("it was just made") };
            let (span, element) =
                (this.span, this.expander.builder.temporary("element", this.span));
            let body = this.emit(plan, element).unwrap_or_else(|| this.expander.builder.void(span));
            let [spare, width] = [spare, names.len()]
                .map(|it| this.expander.builder.constant(Constant::Fixnum(it as i64), span));
            let each = this.expander.builder.add(Form::Lambda(vec![element], body), span);
            this.expander.call_standard("match-repeated", [list, spare, width, each], span)
        });
        let outcome = self.plan.compute(Operation::Call(procedure, vec![value]));
        let (rest, columns) = self.pair(outcome, otherwise);
        for (index, name) in names.into_iter().enumerate() {
            let column = self.plan.compute(Operation::Element(columns, index));
            self.bind(name, column);
        }
        self.part(after, mode, rest, otherwise);
    }

    /// How many elements the patterns after an ellipsis take.
    fn spare(&mut self, mut after: Item, mode: Mode) -> usize {
        let mut count = 0;
        while let Some((next, rest)) = self.expander.syntax.split(after)
            && self.unquoted("unquote", after, mode).is_none()
        {
            if self.is_ellipsis(next, mode) {
                self.expander
                    .reporter
                    .error(next.span, "a list in a pattern may have only one ellipsis");
                break;
            }
            (count, after) = (count + 1, rest);
        }
        count
    }

    fn vector(&mut self, list: Item, mode: Mode, value: Value, otherwise: Label) {
        self.plan.test(standard("vector?", value), otherwise);
        let (items, _) = self.expander.syntax.unchain(list);
        let varies = |&item: &Item| {
            self.is_ellipsis(item, mode) || self.unquoted("unquote-splicing", item, mode).is_some()
        };
        if let Some((head, rest)) =
            self.expander.syntax.split(list).filter(|_| items.iter().any(varies))
        {
            let elements = self.plan.compute(standard("vector->list", value));
            return self.elements(head, rest, mode, elements, otherwise);
        }
        let length = self.plan.compute(standard("vector-length", value));
        self.plan.test(Operation::HasLength(length, items.len()), otherwise);
        for (index, item) in items.into_iter().enumerate() {
            let element = self.plan.compute(Operation::Element(value, index));
            self.part(item, mode, element, otherwise);
        }
    }

    /// It fails if `items` are malformed.
    fn compound(
        &mut self,
        name: &str,
        items: &[Item],
        value: Value,
        otherwise: Label,
    ) -> Option<()> {
        match (name, items) {
            ("quote", &[datum]) => self.part(datum, Mode::Quoted, value, otherwise),
            ("quasiquote", &[template]) => self.part(template, Mode::Quasiquoted, value, otherwise),
            ("and", _) => items.iter().for_each(|&item| self.pattern(item, value, otherwise)),
            ("or", _) => self.alternatives(items, value, otherwise),
            ("not", _) => items.iter().for_each(|&item| self.negation(item, value, otherwise)),
            ("?", [predicate, patterns @ ..]) => {
                let test = self.application(*predicate, value);
                self.plan.test(test, otherwise);
                self.compound("and", patterns, value, otherwise)?;
            }
            ("=", &[procedure, pattern]) => {
                let call = self.application(procedure, value);
                let result = self.plan.compute(call);
                self.pattern(pattern, result, otherwise);
            }
            ("$" | "@", [record, fields @ ..]) => {
                self.record(*record, fields, name == "@", value, otherwise)?
            }
            ("hash-table", _) => self.table(items, value, otherwise)?,
            _ => return None,
        }
        Some(())
    }

    fn alternatives(&mut self, items: &[Item], value: Value, otherwise: Label) {
        let (done, before) = (self.plan.label(), self.variables.len());
        let mut first: Option<Vec<(Item, Value)>> = None;
        let set = |variables: &[(Item, Value)]| {
            variables.iter().map(|&(_, value)| value).collect::<Set<_>>()
        };
        for &item in items {
            let next = self.plan.label();
            self.pattern(item, value, next);
            self.plan.steps.push(Step::Jump(done));
            self.plan.place(next);
            let bound = self.variables.split_off(before);
            if set(&bound) != set(first.get_or_insert_with(|| bound.clone())) {
                self.expander
                    .reporter
                    .error(item.span, "each alternative of `or` must bind the same variables");
            }
        }
        self.plan.steps.push(Step::Jump(otherwise));
        self.plan.place(done);
        self.variables.extend(first.into_iter().flatten());
    }

    fn negation(&mut self, item: Item, value: Value, otherwise: Label) {
        let (done, before) = (self.plan.label(), self.variables.len());
        self.pattern(item, value, done);
        self.plan.steps.push(Step::Jump(otherwise));
        self.plan.place(done);
        if let Some((name, _)) = self.variables.split_off(before).first() {
            self.expander
                .reporter
                .error(name.span, "a pattern within `not` cannot bind a variable");
        }
    }

    /// A call of the expression `procedure`.
    fn application(&mut self, procedure: Item, value: Value) -> Operation {
        let operand = self.operand(procedure);
        for name in TYPE_TESTS.into_iter().chain(["list?"]) {
            if operand == Operand::Identifier(standard::standard_meaning(self.expander, name)) {
                return standard(name, value);
            }
        }
        let procedure = self.shared(Purpose::Apply(operand), |this, _, argument| {
            let operator = this.expander.expression(procedure);
            this.expander.builder.call(operator, [argument], procedure.span)
        });
        Operation::Call(procedure, vec![value])
    }

    fn record(
        &mut self,
        name: Item,
        fields: &[Item],
        by_name: bool,
        value: Value,
        otherwise: Label,
    ) -> Option<()> {
        let Meaning::Record(record) = self.expander.meaning(name.symbol()?) else {
            self.expander.reporter.error(
                name.span,
                format!("{} is not a record type", self.expander.syntax.shown(name)),
            );
            fields
                .iter()
                .filter(|_| !by_name)
                .for_each(|&field| self.pattern(field, value, otherwise));
            return Some(());
        };
        self.plan.test(Operation::IsRecord(value, record), otherwise);
        for (position, &item) in fields.iter().enumerate() {
            let (index, pattern) =
                if by_name { self.named_field(record, item)? } else { (position, item) };
            if index >= self.expander.record_types[record].fields.len() {
                self.expander.reporter.error(
                    item.span,
                    format!("{} has no such field", self.expander.syntax.shown(name)),
                );
            }
            let field = self.plan.compute(Operation::Field(value, record, index as u32));
            self.pattern(pattern, field, otherwise);
        }
        Some(())
    }

    /// The index of the field in `(field pattern)`, or one past the last, and the pattern.
    fn named_field(&self, record: RecordId, item: Item) -> Option<(usize, Item)> {
        let [field, pattern] = self.expander.syntax.elements(item)?[..] else { return None };
        let fields = self.expander.record_types[record].fields.iter();
        Some((fields.take_while(|&&other| self.word(other) != self.word(field)).count(), pattern))
    }

    fn table(&mut self, entries: &[Item], value: Value, otherwise: Label) -> Option<()> {
        self.plan.test(standard("hash-table?", value), otherwise);
        for &entry in entries {
            let [key, pattern] = self.expander.syntax.elements(entry)?[..] else { return None };
            let purpose = Purpose::LookUp(self.operand(key));
            let procedure = self.shared(purpose, |this, _, table| {
                let operands = [table, this.expander.expression(key)];
                this.expander.call_standard("match-entry", operands, key.span)
            });
            let found = self.plan.compute(Operation::Call(procedure, vec![value]));
            self.plan.test(standard("match-entry-found?", found), otherwise);
            self.pattern(pattern, found, otherwise);
        }
        Some(())
    }

    /// The pattern in `(mark pattern)`, within a quasiquote.
    fn unquoted(&self, mark: &str, item: Item, mode: Mode) -> Option<Item> {
        let (head, rest) =
            self.expander.syntax.split(item).filter(|_| mode == Mode::Quasiquoted)?;
        let (pattern, end) = self.expander.syntax.split(rest)?;
        (self.word(head) == Some(mark) && self.is_empty(end)).then_some(pattern)
    }

    fn is_ellipsis(&self, item: Item, mode: Mode) -> bool {
        mode != Mode::Quoted && matches!(self.word(item), Some("..." | "___"))
    }

    fn is_empty(&self, item: Item) -> bool {
        self.expander.syntax.list(item).is_some_and(<[Item]>::is_empty)
    }

    fn word(&self, item: Item) -> Option<&str> {
        self.expander.syntax.spelling(item)
    }
}

fn standard(name: &'static str, value: Value) -> Operation {
    Operation::Standard(name, vec![value])
}
