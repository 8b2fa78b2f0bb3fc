//! What the rest of the computation could use, which is all that a program may keep.
//!
//! A closure holds the variables that occur free in its code, and a frame its values and the
//! variables that occur free in what it has yet to evaluate. The top level holds all of its own.

use std::collections::HashSet;

use super::Machine;
use super::tree::{Place, Tree};
use super::value::Value;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Object(usize),
    Closure(usize),
    Frame(usize),
    /// A scope, and one of its variables.
    Variable(usize, usize),
}

/// Says of a value whether the machine can reach it, or the scopes from `top_level` outwards.
pub(super) fn reached(machine: &Machine, top_level: usize) -> impl Fn(&Value) -> bool + use<> {
    let mut search = Search { machine, pending: Vec::from_iter(machine.top.map(Node::Frame)) };
    let mut scope = top_level;
    while scope != 0 {
        let variables = 0..machine.scopes[scope].variables.len();
        search.pending.extend(variables.map(|index| Node::Variable(scope, index)));
        scope = machine.scopes[scope].parent;
    }
    let mut seen = HashSet::new();
    while let Some(node) = search.pending.pop() {
        if seen.insert(node) {
            search.visit(node);
        }
    }
    move |value| node(value).is_some_and(|node| seen.contains(&node))
}

fn node(value: &Value) -> Option<Node> {
    match *value {
        Value::Object(object) => Some(Node::Object(object)),
        Value::Closure(closure) => Some(Node::Closure(closure)),
        Value::Continuation(frame) => frame.map(Node::Frame),
        _ => None,
    }
}

struct Search<'a> {
    machine: &'a Machine<'a>,
    pending: Vec<Node>,
}

impl Search<'_> {
    fn visit(&mut self, from: Node) {
        let Machine { heap, scopes, closures, frames, .. } = self.machine;
        match from {
            Node::Object(object) => self.pending.extend(heap.0[object].1.iter().filter_map(node)),
            Node::Variable(scope, index) => {
                self.pending.extend(scopes[scope].variables[index].as_ref().and_then(node))
            }
            Node::Closure(closure) => {
                let (clauses, scope) = closures[closure];
                clauses.iter().for_each(|clause| self.free(&clause.body, 1, scope));
            }
            Node::Frame(frame) => {
                let frame = &frames[frame];
                self.pending.extend(frame.below.map(Node::Frame));
                if let Tree::Call(_) = frame.tree {
                    self.pending.extend(frame.values.iter().filter_map(node));
                }
                self.rest(frame.tree, frame.values.len() + 1, 0, frame.scope);
            }
        }
    }

    /// Adds the variables of `scope` that `tree` uses, from within `depth` scopes of its own.
    fn free(&mut self, tree: &Tree, depth: usize, scope: usize) {
        self.rest(tree, 0, depth, scope);
    }

    /// The same, without the first few of its operands.
    fn rest(&mut self, tree: &Tree, done: usize, depth: usize, scope: usize) {
        tree.operands()[done..].iter().for_each(|operand| self.free(operand, depth, scope));
        match tree {
            &Tree::Variable(Place { out, index })
            | &Tree::Assign { place: Place { out, index }, .. }
                if out >= depth =>
            {
                let home = (depth..out).fold(scope, |scope, _| self.machine.scopes[scope].parent);
                self.pending.push(Node::Variable(home, index));
            }
            Tree::Lambda(clauses) => {
                clauses.iter().for_each(|clause| self.free(&clause.body, depth + 1, scope))
            }
            Tree::Body(_, body) => self.free(body, depth + 1, scope),
            Tree::If(parts) => parts[1..].iter().for_each(|arm| self.free(arm, depth, scope)),
            Tree::Sequence(_, last) => self.free(last, depth, scope),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Outcome, SPACE_HEADER, interpret_for_space};

    #[test]
    fn only_what_may_still_be_used_is_held() {
        for (body, marks) in [
            ("(observe) (cons a b)", "++"),
            ("(car a) (observe) b", "-+"),
            ("(cons a (observe))", "+-"),
            ("(begin a (observe) 0)", "--"),
            ("((lambda () (car a) (observe) (lambda () b)))", "-+"),
            ("(set! a (observe))", "+-"),
            ("(cons (call/cc (lambda (k) (car a) (observe) k)) b)", "-+"),
            ("(guard (e [#t b]) (car a) (observe))", "-+"),
            (
                "(let ([c (make-coroutine (lambda (x) (yield x) a))]) (resume c b) (observe) c)",
                "+-",
            ),
        ] {
            let source =
                format!("{SPACE_HEADER}(let ([a (watch (list 1))] [b (watch (list 2))]) {body})");
            let expected = Outcome::Holding(format!("{marks}\n"));
            assert_eq!(interpret_for_space(&source), Some(expected), "{body}");
        }
    }
}
