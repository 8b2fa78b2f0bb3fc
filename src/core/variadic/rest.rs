//! Finds the rest lists that are only taken apart on the spot, or given to `apply`.
//!
//! The clause takes the first few elements as [`Arguments`], and each use asks about those. So a
//! call with no more than that allocates nothing.

use exprsc_ir::Constant;
use index_vec::IndexVec;

use super::LEADING;
use super::arguments::{Arguments, Maker};
use super::rewrite::Rewriter;
use crate::core::{Expression, Form, Tree, Variable};
use crate::hash::{Map, Set};
use crate::stack::deeper;

/// A clause that looks further into its list keeps it.
const MOST_SINGLES: usize = 8;

/// What an expression does with a tail of the list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    /// Asks whether it is a pair, or else whether it is empty.
    Test {
        is_pair: bool,
    },
    /// Takes the element with this index.
    Element(usize),
    /// Leaves out this many elements.
    Skip(usize),
    Length,
    Apply,
    /// Makes it an irritant of an error.
    Report,
}

const USES: &[(&str, Use)] = &[
    ("null?", Use::Test { is_pair: false }),
    ("pair?", Use::Test { is_pair: true }),
    ("car", Use::Element(0)),
    ("cadr", Use::Element(1)),
    ("caddr", Use::Element(2)),
    ("cadddr", Use::Element(3)),
    ("cdr", Use::Skip(1)),
    ("cddr", Use::Skip(2)),
    ("cdddr", Use::Skip(3)),
    ("cddddr", Use::Skip(4)),
    ("length", Use::Length),
    ("apply", Use::Apply),
    ("error", Use::Report),
];

/// An expression whose value is the list without its first `skipped` elements.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub whole: Expression,
    pub skipped: usize,
    /// The variable in it, and how many elements that lacks. If it skips more, it may fail.
    pub variable: (Expression, usize),
}

/// Rewrites the clauses that need no list. Yields, by their lambdas, what is to take the place of
/// their last parameters.
pub(super) fn open_rest_lists(
    tree: &mut Tree,
    assigned: &IndexVec<Variable, bool>,
) -> Map<Expression, Arguments> {
    let standard = standard_procedures(tree, assigned);
    let clauses = tree.forms.iter().flat_map(|form| match form {
        Form::Variadic(clauses) => &clauses[..],
        _ => &[],
    });
    let plans: Vec<_> = (clauses.filter(|clause| clause.rest))
        .filter_map(|clause| {
            let Form::Lambda(parameters, body) = &tree.forms[clause.lambda] else { return None };
            let (&rest, required) = parameters.split_last()?;
            let (tails, uses) = ([(rest, 0)].into_iter().collect(), Vec::new());
            let mut survey = Survey { tree, assigned, standard: &standard, tails, uses };
            let is_open = !assigned[rest] && survey.visit(*body, false);
            let singles = survey.singles(rest, required.len()).filter(|_| is_open)?;
            Some((clause.lambda, rest, singles, survey.uses))
        })
        .collect();
    let open = |(lambda, rest, singles, uses): (_, Variable, _, Vec<_>)| {
        let (name, span) = (tree.variables[rest].name.clone(), tree.variables[rest].span);
        let arguments = Maker { tree, span }.declare(&name, singles);
        for (expression, what, tail) in uses {
            let maker = Maker { span: tree.spans[expression], tree };
            Rewriter { maker, assigned, arguments: &arguments }.rewrite(expression, what, tail);
        }
        (lambda, arguments)
    };
    plans.into_iter().map(open).collect()
}

/// The library's procedures among [`USES`]. The accessor of a record may have such a name too.
fn standard_procedures(tree: &Tree, assigned: &IndexVec<Variable, bool>) -> Set<Variable> {
    let bindings = tree.forms.iter().flat_map(|form| match form {
        Form::Letrec(bindings, _) => &bindings[..],
        _ => &[],
    });
    let is_accessor = |value: Expression| match tree.forms[value] {
        Form::Lambda(_, body) => matches!(tree.forms[body], Form::Record(..)),
        _ => false,
    };
    let standard = bindings.filter(|&&(variable, value)| {
        let declaration = &tree.variables[variable];
        declaration.library && declaration.top_level && !assigned[variable] && !is_accessor(value)
    });
    standard.map(|&(variable, _)| variable).collect()
}

struct Survey<'a> {
    tree: &'a Tree,
    assigned: &'a IndexVec<Variable, bool>,
    standard: &'a Set<Variable>,
    /// The variables that hold the list, less so many elements.
    tails: Map<Variable, usize>,
    /// The initialiser of such a variable counts as a [`Use::Skip`].
    uses: Vec<(Expression, Use, Tail)>,
}

impl Survey<'_> {
    /// Says whether every mention of the list is a [`Use`]. In another lambda, none is.
    fn visit(&mut self, expression: Expression, is_enclosed: bool) -> bool {
        let form = &self.tree.forms[expression];
        deeper(|| match form {
            Form::Variable(variable) => !self.tails.contains_key(variable),
            Form::Lambda(_, body) => self.visit(*body, true),
            Form::Let(bindings, body) if !is_enclosed => {
                bindings.iter().all(|&(variable, value)| self.bind(variable, value))
                    && self.visit(*body, false)
            }
            _ if !is_enclosed
                && let Some((what, tail)) = self.use_in(expression)
                && !matches!(what, Use::Skip(_)) =>
            {
                self.uses.push((expression, what, tail));
                form.children().all(|child| child == tail.whole || self.visit(child, false))
            }
            _ => form.children().all(|child| self.visit(child, is_enclosed)),
        })
    }

    fn bind(&mut self, variable: Variable, value: Expression) -> bool {
        match self.tail(value).or_else(|| self.next_or_empty(value)) {
            Some(tail) if !self.assigned[variable] => {
                self.uses.push((value, Use::Skip(0), tail));
                self.tails.insert(variable, tail.skipped);
                true
            }
            _ => self.visit(value, false),
        }
    }

    /// What a call does with its last operand, if that is a tail.
    fn use_in(&self, call: Expression) -> Option<(Use, Tail)> {
        let Form::Call(operator, operands) = &self.tree.forms[call] else { return None };
        let name = match self.tree.forms[*operator] {
            Form::Primitive(primitive) => primitive.name,
            Form::Variable(it) if self.standard.contains(&it) => &self.tree.variables[it].name,
            _ => return None,
        };
        let &(_, what) = USES.iter().find(|row| row.0 == name)?;
        let has_others = matches!(what, Use::Apply | Use::Report);
        Some((what, self.tail(*operands.last().filter(|_| has_others == (operands.len() > 1))?)?))
    }

    fn tail(&self, whole: Expression) -> Option<Tail> {
        if let Form::Variable(variable) = self.tree.forms[whole] {
            let skipped = *self.tails.get(&variable)?;
            return Some(Tail { whole, skipped, variable: (whole, skipped) });
        }
        let (Use::Skip(count), inner) = deeper(|| self.use_in(whole))? else { return None };
        Some(Tail { whole, skipped: inner.skipped + count, ..inner })
    }

    /// `(if (pair? tail) (cdr tail) '())` and its like, which step past an optional argument.
    fn next_or_empty(&self, whole: Expression) -> Option<Tail> {
        let Form::If([test, then, otherwise]) = self.tree.forms[whole] else { return None };
        let (Use::Test { is_pair }, tested) = self.use_in(test)? else { return None };
        let (next, empty) = if is_pair { (then, otherwise) } else { (otherwise, then) };
        let is_at = |expression, skipped| {
            self.tail(expression)
                .is_some_and(|it| (it.variable.1, it.skipped) == (tested.skipped, skipped))
        };
        let is_empty = matches!(self.tree.forms[empty], Form::Constant(Constant::Empty))
            || is_at(empty, tested.skipped);
        let skipped = tested.skipped + 1;
        (is_at(tested.whole, tested.skipped) && is_at(next, skipped) && is_empty).then_some(Tail {
            whole,
            skipped,
            variable: (whole, skipped),
        })
    }

    /// How many elements of `rest` the uses need one by one, if that is worth while.
    fn singles(&self, rest: Variable, required: usize) -> Option<usize> {
        let need = |&(_, what, tail): &(Expression, Use, Tail)| match what {
            Use::Test { .. } => tail.skipped + 1,
            Use::Element(index) => tail.skipped + index + 1,
            Use::Skip(_) | Use::Report => tail.skipped,
            // A call for each count is too much code for the library, which every build compiles.
            Use::Apply if self.tree.variables[rest].library => usize::MAX,
            Use::Length | Use::Apply => (tail.skipped + 2).max(LEADING.saturating_sub(required)),
        };
        self.uses.iter().map(need).max().filter(|singles| (1..=MOST_SINGLES).contains(singles))
    }
}
