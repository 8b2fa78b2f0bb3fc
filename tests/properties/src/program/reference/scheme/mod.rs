//! The meaning of Scheme, by a machine whose continuation is a chain of frames that never change.
//!
//! The machine knows a few forms and primitives. The rest of the language is in `library.scm`.

mod number;
mod primitive;
mod reach;
mod rewrite;
mod tree;
mod value;

use tree::{Clause, Place, Program, Tree};
use value::{Heap, Stop, Value};

use super::Outcome;
use crate::program::syntax::{self, Syntax};

/// What every program begins with.
pub(crate) const HEADER: &str = "\
(import (scheme base) (scheme case-lambda) (scheme inexact) (scheme write) (exprsc control)
        (only (srfi 151) arithmetic-shift bitwise-and bitwise-ior bitwise-xor))
(define-record-type node (make-node left right) node? (left left set-left!) (right right set-right!))
(define-record-type point (make-point x y) point? (x point-x) (y point-y))";

/// What a program begins with that observes its use of space.
pub(crate) const SPACE_HEADER: &str = "\
(import (scheme base) (scheme case-lambda) (scheme lazy) (scheme write) (srfi 124) (exprsc control)
        (exprsc memory))
(define-record-type node (make-node left right) node? (left left) (right right))
(define watched '())
(define (watch x) (set! watched (cons (make-ephemeron x #f) watched)) x)
(define (large) (make-vector 9000 0))
(define (observe)
  (collect-garbage)
  (for-each (lambda (e) (write-char (if (ephemeron-broken? e) #\\- #\\+))) (reverse watched))
  (newline))";

/// The machine's own version of that. The thunk leads it to the top level.
const OBSERVING: &str = "\
(define-record-type node (make-node left right) node? (left left) (right right))
(define (watch x) (%watch x))
(define (large) (vector 0))
(define (observe) (%observe (lambda () #f)))";

const UNCAUGHT: u8 = 70;
const MOST_STEPS: usize = 1_000_000;
/// The library's scope, and the place in it of the procedure that raises an error.
const LIBRARY: usize = 1;
const FAIL: usize = 0;

pub(super) fn interpret(source: &str) -> Option<Outcome> {
    let forms = syntax::read(source)?;
    let (imports, body) = forms.split_first()?;
    (syntax::read(HEADER)?[0] == *imports).then_some(())?;
    run(body)
}

pub(super) fn interpret_for_space(source: &str) -> Option<Outcome> {
    let forms = syntax::read(source)?;
    let body = forms.strip_prefix(&syntax::read(SPACE_HEADER)?[..])?;
    match run(&[&syntax::read(OBSERVING)?, body].concat())? {
        Outcome::Output(most) => Some(Outcome::Holding(most)),
        _ => None,
    }
}

fn run(body: &[Syntax]) -> Option<Outcome> {
    let Program { tree, heap } = tree::resolve(body)?;
    let scopes = vec![Scope { parent: 0, variables: Vec::new() }];
    let (closures, frames, watched, output) = Default::default();
    let mut machine = Machine { heap, scopes, closures, frames, top: None, watched, output };
    let mut step = Step::Evaluate(&tree, 0);
    for _ in 0..MOST_STEPS {
        step = match machine.step(step) {
            Ok(next) => next,
            Err(Stop::Error) => Step::Apply(vec![machine.scopes[LIBRARY].variables[FAIL].clone()?]),
            Err(Stop::End) => return Some(Outcome::Output(machine.output)),
            Err(Stop::Uncaught) if machine.output.is_empty() => {
                return Some(Outcome::Failure(UNCAUGHT, None));
            }
            Err(Stop::Uncaught | Stop::Unspecified) => return None,
        };
    }
    None
}

struct Machine<'a> {
    heap: Heap,
    scopes: Vec<Scope>,
    closures: Vec<(&'a [Clause], usize)>,
    frames: Vec<Frame<'a>>,
    /// The frame that waits for the next value.
    top: Option<usize>,
    /// The structures that the program asks after.
    watched: Vec<Value>,
    output: String,
}

struct Scope {
    parent: usize,
    variables: Vec<Option<Value>>,
}

/// An expression that has the `values` of its first few operands.
#[derive(Clone)]
struct Frame<'a> {
    tree: &'a Tree,
    scope: usize,
    values: Vec<Value>,
    below: Option<usize>,
}

enum Step<'a> {
    Evaluate(&'a Tree, usize),
    Return(Value),
    /// A procedure, then its arguments.
    Apply(Vec<Value>),
}

impl<'a> Machine<'a> {
    fn step(&mut self, step: Step<'a>) -> Result<Step<'a>, Stop> {
        match step {
            Step::Evaluate(tree, scope) => {
                self.advance(Frame { tree, scope, values: Vec::new(), below: self.top })
            }
            Step::Return(value) => {
                let mut frame = self.frames[self.top.ok_or(Stop::End)?].clone();
                frame.values.push(value);
                self.top = frame.below;
                self.advance(frame)
            }
            Step::Apply(call) => self.apply(&call[0], &call[1..]),
        }
    }

    /// Evaluates the frame's next operand, or acts on them all.
    fn advance(&mut self, frame: Frame<'a>) -> Result<Step<'a>, Stop> {
        let Frame { tree, scope, .. } = frame;
        if let Some(operand) = tree.operands().get(frame.values.len()) {
            self.top = Some(self.frames.len());
            self.frames.push(frame);
            return Ok(Step::Evaluate(operand, scope));
        }
        Ok(match tree {
            Tree::Constant(value) => Step::Return(value.clone()),
            Tree::Variable(place) => {
                Step::Return(self.variable(*place, scope).clone().ok_or(Stop::Error)?)
            }
            Tree::Assign { place, initializes, .. } => {
                let old = self.variable(*place, scope).replace(frame.values[0].clone());
                if old.is_none() != *initializes {
                    return Err(Stop::Unspecified);
                }
                Step::Return(Value::Void)
            }
            Tree::Lambda(clauses) => {
                self.closures.push((clauses, scope));
                Step::Return(Value::Closure(self.closures.len() - 1))
            }
            Tree::Body(count, body) => Step::Evaluate(body, self.enter(scope, vec![None; *count])),
            Tree::If(parts) => {
                Step::Evaluate(&parts[if frame.values[0].is_true() { 1 } else { 2 }], scope)
            }
            Tree::Sequence(_, last) => Step::Evaluate(last, scope),
            Tree::Call(_) => Step::Apply(frame.values),
        })
    }

    fn apply(&mut self, procedure: &Value, arguments: &[Value]) -> Result<Step<'a>, Stop> {
        Ok(match (procedure, arguments) {
            (&Value::Closure(closure), _) => {
                let (clauses, scope) = self.closures[closure];
                let clause = clauses.iter().find(|clause| clause.accepts(arguments.len()));
                let Clause { required, has_rest, body } = clause.ok_or(Stop::Error)?;
                let (fixed, rest) = arguments.split_at(*required);
                let rest = has_rest.then(|| self.heap.list(rest.to_vec()));
                let variables = fixed.iter().cloned().chain(rest).map(Some).collect();
                Step::Evaluate(body, self.enter(scope, variables))
            }
            (&Value::Continuation(top), [value]) => {
                self.top = top;
                Step::Return(value.clone())
            }
            (Value::Primitive("%capture"), [receiver]) => {
                Step::Apply(vec![receiver.clone(), Value::Continuation(self.top)])
            }
            (Value::Primitive("%call-alone"), [thunk]) => {
                self.top = None;
                Step::Apply(vec![thunk.clone()])
            }
            (Value::Primitive("%watch"), [object @ Value::Object(_)]) => {
                self.watched.push(object.clone());
                Step::Return(object.clone())
            }
            (Value::Primitive("%watch"), _) => return Err(Stop::Unspecified),
            (Value::Primitive("%observe"), &[Value::Closure(thunk)]) => {
                let reached = reach::reached(self, self.closures[thunk].1);
                let marks = self.watched.iter().map(|it| if reached(it) { '+' } else { '-' });
                let line: String = marks.chain(['\n']).collect();
                self.output += &line;
                Step::Return(Value::Void)
            }
            (Value::Primitive("%apply"), [procedure, list]) => {
                Step::Apply([vec![procedure.clone()], self.heap.items(list)?].concat())
            }
            (Value::Primitive("write"), [value]) => {
                self.output += &self.heap.text(value, 0).ok_or(Stop::Unspecified)?;
                Step::Return(Value::Void)
            }
            (Value::Primitive(name), _) => Step::Return(self.heap.primitive(name, arguments)?),
            _ => return Err(Stop::Error),
        })
    }

    fn variable(&mut self, Place { out, index }: Place, scope: usize) -> &mut Option<Value> {
        let home = (0..out).fold(scope, |scope, _| self.scopes[scope].parent);
        &mut self.scopes[home].variables[index]
    }

    fn enter(&mut self, parent: usize, variables: Vec<Option<Value>>) -> usize {
        self.scopes.push(Scope { parent, variables });
        self.scopes.len() - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn programs_mean_what_the_report_says() {
        let output = |text: &str| Some(Outcome::Output(text.into()));
        for (expression, outcome) in [
            (
                "(list (* 4294967296 4294967296) (modulo -7 2) (/ 6 4))",
                output("(18446744073709551616 1 3/2)"),
            ),
            (
                "(vector (- 0.0) (+ 1 0.5) (= 9007199254740993 9007199254740992.0))",
                output("#(-0.0 1.5 #f)"),
            ),
            (
                "(let* ([n 0] [k (call/cc values)]) (set! n (+ n 1)) (if (< n 3) (k k) n))",
                output("3"),
            ),
            (
                "(let ([n 1]) (block b (dynamic-wind list (lambda () (break b)) (lambda () (set! n 2)))) n)",
                output("2"),
            ),
            (
                "(guard (e [(symbol? e) 1] [else 2]) (guard (e [(pair? e) 3]) (left 5)))",
                output("2"),
            ),
            (
                "(let-values ([(a . b) (values 1 2 3)]) (case a [(0 1) b] [else a]))",
                output("(2 3)"),
            ),
            ("(car 5)", Some(Outcome::Failure(UNCAUGHT, None))),
            ("(eq? 1.5 1.5)", None),
            ("(let loop () (loop))", None),
        ] {
            assert_eq!(
                interpret(&format!("{HEADER}\n(write {expression})")),
                outcome,
                "{expression}"
            );
        }
    }
}
