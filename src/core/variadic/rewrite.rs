//! Rewrites each use of a rest list to ask about the arguments that stand for it.
//!
//! A use that would fail is given the list after all, so it fails in the same words.

use exprsc_ir::Constant;
use index_vec::IndexVec;

use super::arguments::{Arguments, Maker};
use super::rest::{Tail, Use};
use crate::core::{Expression, Form, Variable};

pub(super) struct Rewriter<'a> {
    pub maker: Maker<'a>,
    pub assigned: &'a IndexVec<Variable, bool>,
    pub arguments: &'a Arguments,
}

impl Rewriter<'_> {
    pub fn rewrite(&mut self, expression: Expression, what: Use, tail: Tail) {
        let form = self.maker.tree.forms[expression].clone();
        let parts: Vec<Expression> = form.children().collect();
        let next = |index| self.arguments.singles[tail.skipped + index];
        let rewritten = match what {
            Use::Test { is_pair } => {
                let absent = self.maker.ask("%absent?", next(0));
                let test = if is_pair { self.maker.primitive("not", vec![absent]) } else { absent };
                self.if_long_enough(tail, test)
            }
            Use::Element(index) => {
                let (original, element) = (self.maker.add(form), self.maker.read(next(index)));
                self.checked(tail, tail.skipped + index + 1, original, element)
            }
            Use::Skip(_) => {
                let unused = self.maker.add(Form::Constant(Constant::Void));
                let original =
                    if tail.variable.0 == expression { unused } else { self.maker.add(form) };
                self.checked(tail, tail.skipped, original, unused)
            }
            Use::Length => {
                let length = self.length(parts[0], tail.skipped);
                self.if_long_enough(tail, length)
            }
            Use::Apply => self.apply(parts[0], &parts[1..parts.len() - 1], tail),
            Use::Report => return self.give_list(tail, self.arguments),
        };
        self.maker.tree.move_to(rewritten, expression);
    }

    /// `result` if the list has `needed` elements, and otherwise `failing`, which holds `tail`.
    fn checked(
        &mut self,
        tail: Tail,
        needed: usize,
        failing: Expression,
        result: Expression,
    ) -> Expression {
        if needed <= tail.variable.1 {
            return result;
        }
        self.give_list(tail, &self.arguments.up_to(needed - 1));
        let absent = self.maker.ask("%absent?", self.arguments.singles[needed - 1]);
        let test = self.maker.primitive("%unlikely", vec![absent]);
        self.maker.add(Form::If([test, failing, result]))
    }

    /// `result`, unless `tail` fails. That stays an operand, so its procedure is in the backtrace.
    fn if_long_enough(&mut self, tail: Tail, result: Expression) -> Expression {
        let failing = self.maker.primitive("null?", vec![tail.whole]);
        self.checked(tail, tail.skipped, failing, result)
    }

    fn give_list(&mut self, Tail { variable: (variable, start), .. }: Tail, arguments: &Arguments) {
        let list = self.maker.gather(arguments, start, 0);
        self.maker.tree.move_to(list, variable);
    }

    /// Yields what `arm` makes of the number of singles from `start` on that are present, or
    /// `longer` if there are elements after them all.
    fn by_count(
        &mut self,
        start: usize,
        longer: Expression,
        mut arm: impl FnMut(&mut Maker, &[Variable]) -> Expression,
    ) -> Expression {
        let (maker, singles) = (&mut self.maker, &self.arguments.singles[start..]);
        let more = self.arguments.more.expect("a clause takes any number");
        let choice = [maker.ask("pair?", more), longer, arm(maker, singles)];
        let all = maker.add(Form::If(choice));
        singles.iter().enumerate().rfold(all, |later, (count, &single)| {
            let exactly = arm(maker, &singles[..count]);
            maker.if_absent(single, [exactly, later])
        })
    }

    fn length(&mut self, length: Expression, start: usize) -> Expression {
        let number =
            |maker: &mut Maker, n: usize| maker.add(Form::Constant(Constant::Fixnum(n as i64)));
        let singles = self.arguments.singles.len();
        let more = self.maker.gather(self.arguments, singles, singles);
        let terms = vec![
            number(&mut self.maker, singles - start),
            self.maker.add(Form::Call(length, vec![more])),
        ];
        let longer = self.maker.primitive("%fx+", terms);
        self.by_count(start, longer, |maker, singles| number(maker, singles.len()))
    }

    /// `operands` are the procedure and the arguments before the list.
    fn apply(&mut self, apply: Expression, operands: &[Expression], tail: Tail) -> Expression {
        let (tree, mut bindings) = (&mut *self.maker.tree, Vec::new());
        let repeatable = |&operand: &Expression| {
            let span = tree.spans[operand];
            match tree.forms[operand] {
                Form::Constant(_) | Form::Primitive(_) => (tree.forms[operand].clone(), span),
                Form::Variable(it) if self.assigned.get(it) == Some(&false) => {
                    (Form::Variable(it), span)
                }
                _ => {
                    let variable = tree.declare("operand".into(), span);
                    bindings.push((variable, operand));
                    (Form::Variable(variable), span)
                }
            }
        };
        let operands: Vec<_> = operands.iter().map(repeatable).collect();
        let repeat = |maker: &mut Maker| -> Vec<Expression> {
            operands.iter().map(|(form, span)| maker.tree.add(form.clone(), *span)).collect()
        };
        let mut whole = repeat(&mut self.maker);
        whole.push(self.maker.gather(self.arguments, tail.skipped, usize::MAX));
        let longer = self.maker.add(Form::Call(apply, whole));
        let calls = self.by_count(tail.skipped, longer, |maker, singles| {
            let mut operands = repeat(maker);
            operands.extend(singles.iter().map(|&single| maker.read(single)));
            maker.primitive("%pass", operands)
        });
        let body = self.if_long_enough(tail, calls);
        self.maker.add(Form::Let(bindings, body))
    }
}
