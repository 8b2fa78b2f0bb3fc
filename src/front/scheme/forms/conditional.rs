//! The forms that choose. Each becomes a chain of `if`s, built from its end without recursion.

use exprsc_ir::{Constant, Span};

use super::literal::Literal;
use crate::core::{Binding, Expression, Variable};
use crate::front::scheme::Expander;
use crate::reader::Item;

/// One link of a chain.
struct Arm {
    /// What is bound before the test.
    binding: Option<Binding>,
    test: Expression,
    result: Expression,
    span: Span,
}

impl Expander {
    pub(super) fn if_(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let parts = match self.expressions(items)[..] {
            [test, consequent] => [test, consequent, self.void(span)],
            [test, consequent, alternative] => [test, consequent, alternative],
            _ => return None,
        };
        Some(self.branch(parts, span))
    }

    pub(super) fn when(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let (&test, body) = items.split_first()?;
        let parts = [self.expression(test), self.body(body, span)?, self.void(span)];
        Some(self.branch(parts, span))
    }

    pub(super) fn unless(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let (&test, body) = items.split_first()?;
        let parts = [self.expression(test), self.void(span), self.body(body, span)?];
        Some(self.branch(parts, span))
    }

    pub(super) fn and(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let mut tests = self.expressions(items);
        let last = tests.pop().unwrap_or_else(|| self.boolean(true, span));
        Some(tests.into_iter().rfold(last, |rest, test| {
            let otherwise = self.boolean(false, span);
            self.branch([test, rest, otherwise], span)
        }))
    }

    pub(super) fn or(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let mut tests = self.expressions(items);
        let last = tests.pop().unwrap_or_else(|| self.boolean(false, span));
        let arms = tests.into_iter().map(|test| self.keeping(test, None, span)).collect();
        Some(self.chain(arms, last))
    }

    pub(super) fn cond(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        self.clauses(items, None, span, |this, test, body, span| {
            let test = this.expression(test);
            Some(match (body, this.receiver(body)) {
                ([], receiver) | (_, receiver @ Some(_)) => this.keeping(test, receiver, span),
                _ => Arm { binding: None, test, result: this.body(body, span)?, span },
            })
        })
    }

    pub(super) fn case(&mut self, items: &[Item], span: Span) -> Option<Expression> {
        let (&key, clauses) = items.split_first()?;
        let (value, key) = (self.expression(key), self.temporary("key", key.span));
        let choice = self.clauses(clauses, Some(key), span, |this, data, body, span| {
            let data = this.syntax.elements(data)?;
            let mut tests: Vec<Expression> =
                data.iter().map(|&datum| this.is_datum(key, datum, "eqv?")).collect();
            let last = tests.pop().unwrap_or_else(|| this.boolean(false, span));
            let test = tests.into_iter().rfold(last, |rest, test| {
                let found = this.boolean(true, span);
                this.branch([test, found, rest], span)
            });
            Some(Arm { binding: None, test, result: this.consequent(body, Some(key), span)?, span })
        })?;
        Some(self.after(vec![(key, value)], choice, span))
    }

    /// Chains the arms that `arm` makes of each clause's head and body, and then any `else`.
    fn clauses(
        &mut self,
        clauses: &[Item],
        key: Option<Variable>,
        span: Span,
        mut arm: impl FnMut(&mut Self, Item, &[Item], Span) -> Option<Arm>,
    ) -> Option<Expression> {
        let (mut arms, mut otherwise) = (Vec::new(), None);
        for (index, &clause) in clauses.iter().enumerate() {
            let parts = self.syntax.elements(clause).unwrap_or_default();
            let outcome = match parts.split_first() {
                Some((&head, body)) if self.is_keyword(head, "else") => {
                    if index + 1 < clauses.len() {
                        self.error(head.span, "`else` must begin the last clause");
                    }
                    self.consequent(body, key, clause.span).map(|result| otherwise = Some(result))
                }
                Some((&head, body)) => arm(self, head, body, clause.span).map(|arm| arms.push(arm)),
                None => None,
            };
            if outcome.is_none() {
                let head = if key.is_some() { "(datum ...)" } else { "test" };
                self.expected(clause, &format!("a clause: `({head} body ...)`"));
            }
        }
        let otherwise = otherwise.unwrap_or_else(|| self.void(span));
        Some(self.chain(arms, otherwise))
    }

    /// The body of a clause, which may pass on the key of a `case`.
    fn consequent(
        &mut self,
        body: &[Item],
        key: Option<Variable>,
        span: Span,
    ) -> Option<Expression> {
        match key.and_then(|key| Some((key, self.receiver(body)?))) {
            Some((key, receiver)) => Some(self.pass(key, Some(receiver), span)),
            None => self.body(body, span),
        }
    }

    /// The procedure in `=> procedure`.
    fn receiver(&mut self, body: &[Item]) -> Option<Item> {
        let &[arrow, receiver] = body else { return None };
        self.is_keyword(arrow, "=>").then_some(receiver)
    }

    /// An arm whose result is the value of its test, or what `receiver` makes of that.
    fn keeping(&mut self, test: Expression, receiver: Option<Item>, span: Span) -> Arm {
        let kept = self.temporary("test", span);
        let binding = Some((kept, test));
        Arm { binding, test: self.read(kept, span), result: self.pass(kept, receiver, span), span }
    }

    fn pass(&mut self, variable: Variable, receiver: Option<Item>, span: Span) -> Expression {
        let value = self.read(variable, span);
        let Some(receiver) = receiver else { return value };
        let operator = self.expression(receiver);
        self.call(operator, [value], span)
    }

    /// Whether `key` is `datum`, by the library's `comparison` unless `eq?` is enough.
    pub(super) fn is_datum(&mut self, key: Variable, datum: Item, comparison: &str) -> Expression {
        let literal = self.literal(datum);
        let is_immediate =
            matches!(literal, Literal::Static(it) if !matches!(it, Constant::Data(_)));
        let operands = [self.read(key, datum.span), self.evaluate(literal, datum.span)];
        self.call_standard(if is_immediate { "eq?" } else { comparison }, operands, datum.span)
    }

    fn chain(&mut self, arms: Vec<Arm>, otherwise: Expression) -> Expression {
        arms.into_iter().rfold(otherwise, |rest, Arm { binding, test, result, span }| {
            let choice = self.branch([test, result, rest], span);
            self.after(binding.into_iter().collect(), choice, span)
        })
    }
}
