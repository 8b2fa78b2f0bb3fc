//! The meaning of Exprs, by the plainest interpreter.

mod primitive;
mod tree;
mod value;

use std::fmt::Write;

use tree::Tree;
use value::{Error, Value};

use super::Outcome;
use crate::program::syntax::{self, Position};

const WRONG_ARITY: u8 = 42;
const NOT_A_PROCEDURE: u8 = 43;
const READ_TOO_EARLY: u8 = 44;

const MOST_STEPS: usize = 300_000;
/// Keeps the interpreter within the stack of a test's thread.
const MOST_DEPTH: usize = 400;

/// How the program in `source` must end.
pub(super) fn interpret(source: &str) -> Option<Outcome> {
    let [module] = &syntax::read(source)?[..] else { return None };
    let tree = tree::resolve(module)?;
    let mut machine = Machine::default();
    let result = machine.evaluate(&tree, 0, 0)?;
    let mut printed = Printed::default();
    if result != Value::Void {
        machine.write(result, &mut printed, 0)?;
        printed.text.push('\n');
    }
    Some(match printed.first_error {
        Some(error) => Outcome::Failure(error.code, error.position),
        None => Outcome::Output(printed.text),
    })
}

#[derive(Default)]
struct Machine<'a> {
    /// The fields of pairs and vectors.
    objects: Vec<Vec<Value>>,
    closures: Vec<Closure<'a>>,
    frames: Vec<Frame>,
    steps: usize,
}

#[derive(Clone, Copy)]
struct Closure<'a> {
    arity: usize,
    body: &'a Tree,
    frame: usize,
}

struct Frame {
    parent: usize,
    /// Those of its variables that are initialised.
    values: Vec<Value>,
}

/// A result, or an expression in tail position with its frame.
enum Step<'a> {
    Done(Value),
    Next(&'a Tree, usize),
}

#[derive(Default)]
struct Printed {
    text: String,
    first_error: Option<Error>,
}

impl<'a> Machine<'a> {
    fn evaluate(&mut self, mut tree: &'a Tree, mut frame: usize, depth: usize) -> Option<Value> {
        loop {
            self.spend(1).filter(|()| depth < MOST_DEPTH)?;
            match self.step(tree, frame, depth + 1)? {
                Step::Done(value) => return Some(value),
                Step::Next(next, its_frame) => (tree, frame) = (next, its_frame),
            }
        }
    }

    fn step(&mut self, tree: &'a Tree, frame: usize, depth: usize) -> Option<Step<'a>> {
        Some(match tree {
            Tree::Constant(value) => Step::Done(*value),
            &Tree::Variable(out, index, at) => {
                let home = (0..out).fold(frame, |frame, _| self.frames[frame].parent);
                let value = self.frames[home].values.get(index).copied();
                Step::Done(value.unwrap_or(Value::failure(READ_TOO_EARLY, Some(at))))
            }
            Tree::Lambda(arity, body) => {
                self.closures.push(Closure { arity: *arity, body, frame });
                Step::Done(Value::Closure(self.closures.len() - 1))
            }
            Tree::Let(values, body) => {
                let values = self.all(values, frame, depth)?;
                Step::Next(body, self.enter(frame, values))
            }
            Tree::Letrec(values, body) => {
                let frame = self.enter(frame, Vec::new());
                for value in values {
                    let value = self.evaluate(value, frame, depth)?;
                    self.frames[frame].values.push(value);
                }
                Step::Next(body, frame)
            }
            Tree::If(parts) => {
                let holds = self.evaluate(&parts[0], frame, depth)?.is_true();
                Step::Next(&parts[if holds { 1 } else { 2 }], frame)
            }
            Tree::Until(stop, parts, last) => {
                for part in parts {
                    let value = self.evaluate(part, frame, depth)?;
                    if stop(value) {
                        return Some(Step::Done(value));
                    }
                }
                Step::Next(last, frame)
            }
            Tree::Call(operator, operands, at) => {
                let procedure = self.evaluate(operator, frame, depth)?;
                let arguments = self.all(operands, frame, depth)?;
                self.apply(procedure, arguments, *at, matches!(**operator, Tree::Constant(_)))?
            }
            Tree::Vector(elements) => {
                let elements = self.all(elements, frame, depth)?;
                Step::Done(Value::Vector(self.allocate(elements)))
            }
            Tree::QuotedList(elements) => {
                let elements = self.all(elements, frame, depth)?;
                Step::Done(elements.into_iter().rfold(Value::Empty, |cdr, car| Value::Pair {
                    object: self.allocate(vec![car, cdr]),
                    quoted: true,
                }))
            }
        })
    }

    /// `by_name` says whether the operator was a primitive's own name.
    fn apply(
        &mut self,
        procedure: Value,
        arguments: Vec<Value>,
        at: Position,
        by_name: bool,
    ) -> Option<Step<'a>> {
        let fits = self.arity(procedure) == Some(arguments.len());
        Some(Step::Done(match procedure {
            Value::Closure(closure) if fits => {
                let Closure { body, frame, .. } = self.closures[closure];
                return Some(Step::Next(body, self.enter(frame, arguments)));
            }
            Value::Primitive(primitive) if fits => {
                self.primitive(primitive, &arguments, by_name.then_some(at))?
            }
            _ if procedure.is_procedure() => Value::failure(WRONG_ARITY, Some(at)),
            other => other.failing(NOT_A_PROCEDURE, Some(at)),
        }))
    }

    fn all(&mut self, trees: &'a [Tree], frame: usize, depth: usize) -> Option<Vec<Value>> {
        let mut values = Vec::new();
        for tree in trees {
            values.push(self.evaluate(tree, frame, depth)?);
        }
        Some(values)
    }

    fn arity(&self, value: Value) -> Option<usize> {
        match value {
            Value::Closure(closure) => Some(self.closures[closure].arity),
            Value::Primitive(primitive) => Some(primitive.arity),
            _ => None,
        }
    }

    fn enter(&mut self, parent: usize, values: Vec<Value>) -> usize {
        self.frames.push(Frame { parent, values });
        self.frames.len() - 1
    }

    fn allocate(&mut self, fields: Vec<Value>) -> usize {
        self.objects.push(fields);
        self.objects.len() - 1
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps += steps;
        (self.steps <= MOST_STEPS).then_some(())
    }

    /// Prints `value`. A cycle exceeds the depth.
    fn write(&mut self, value: Value, out: &mut Printed, depth: usize) -> Option<()> {
        self.spend(1).filter(|()| depth < MOST_DEPTH)?;
        let (opener, (items, end)) = match value {
            Value::Vector(object) => ("#(", (self.objects[object].clone(), Value::Empty)),
            Value::Pair { .. } | Value::Empty => ("(", self.spine(value)),
            _ => return out.atom(value),
        };
        out.text += opener;
        for (index, item) in items.into_iter().enumerate() {
            out.text += if index == 0 { "" } else { " " };
            self.write(item, out, depth + 1)?;
        }
        if end != Value::Empty {
            out.text += " . ";
            self.write(end, out, depth + 1)?;
        }
        out.text.write_char(')').ok()
    }

    /// The cars of a chain of pairs, and what ends it.
    fn spine(&self, mut rest: Value) -> (Vec<Value>, Value) {
        let mut items = Vec::new();
        while let Value::Pair { object, .. } = rest {
            items.push(self.objects[object][0]);
            rest = self.objects[object][1];
        }
        (items, rest)
    }
}

impl Printed {
    fn atom(&mut self, value: Value) -> Option<()> {
        if let Value::Error(error) = value {
            self.first_error.get_or_insert(error);
        }
        match value {
            Value::Fixnum(n) => write!(self.text, "{n}"),
            Value::Boolean(truth) => self.text.write_str(if truth { "#t" } else { "#f" }),
            Value::Character(c) => write!(self.text, "#\\{c}"),
            Value::Void => self.text.write_str("#<void>"),
            Value::Closure(_) | Value::Primitive(_) => self.text.write_str("#<procedure>"),
            _ => Ok(()),
        }
        .ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn programs_mean_what_the_manual_says() {
        let output = |text: &str| Some(Outcome::Output(format!("{text}\n")));
        let failure = |code, column| Some(Outcome::Failure(code, Some((1, column))));
        for (source, outcome) in [
            (
                "(module (cons '(1 #(#t)) (+ 1152921504606846975 1)))",
                output("((1 #(#t)) . -1152921504606846976)"),
            ),
            (
                "(module (vector (void) car (eq? (error 1) (error 1))))",
                output("#(#<void> #<procedure> #t)"),
            ),
            ("(module (+ 1 (* 2 (car 5))))", failure(16, 19)),
            ("(module (cons (vector-ref #(1) 1) (error 9)))", failure(23, 15)),
            ("(module (begin (error 3) 4))", failure(3, 16)),
            ("(module (define a b) (define b 1) a)", failure(READ_TOO_EARLY, 19)),
            ("(module (eq? (vector) (vector)))", None),
            ("(module (define f (lambda () (f))) (f))", None),
            ("(module (if #t 1 unbound))", None),
        ] {
            assert_eq!(interpret(source), outcome, "{source}");
        }
    }
}
