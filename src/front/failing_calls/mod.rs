//! Warns of calls that must fail, in a valid program of Exprs or Scheme.
//!
//! It trusts only what is plain in the source, which `facts` finds. It never warns of a call that
//! could succeed.

mod facts;

use exprsc_ir::{Constant, Kind};

use self::facts::{Facts, Sort};
use crate::core::primitive::{Check, noun};
use crate::core::{Counts, Dialect, Expression, Form, Program, Tree};
use crate::diagnostic::{Diagnostic, Diagnostics, counted, quoted};
use crate::hash::Set;
use crate::source::Sources;

pub(super) fn warn(program: &Program, sources: &Sources, diagnostics: &mut Diagnostics) {
    let (tree, facts) = (&program.tree, Facts::new(program, sources));
    let is_scheme = program.dialect == Dialect::Scheme;
    let excused = if is_scheme { thunk_bodies(tree) } else { Set::default() };
    // A macro may copy one call many times.
    let mut reported = Set::default();
    for (call, form) in tree.forms.iter_enumerated() {
        if let Form::Call(operator, operands) = form
            && (!is_scheme || is_as_written(call, *operator, tree, sources))
            && let Some(reason) = failure(&facts, *operator, operands)
            && !excused.contains(&call)
            && reported.insert(tree.spans[call])
        {
            let message = format!("this call always fails: {reason}");
            diagnostics.report(Diagnostic::warning(tree.spans[call], message));
        }
    }
}

/// The whole bodies of the thunks that are passed to something. That is how `guard` and test suites
/// provoke an error on purpose.
fn thunk_bodies(tree: &Tree) -> Set<Expression> {
    let operands = tree.forms.iter().flat_map(|form| match form {
        Form::Call(_, operands) => &operands[..],
        _ => &[],
    });
    let body = |&operand: &Expression| match &tree.forms[operand] {
        Form::Lambda(parameters, body) if parameters.is_empty() => Some(*body),
        _ => None,
    };
    operands.filter_map(body).collect()
}

/// Whether the user wrote this very call. One that a macro makes may be there only for other uses
/// of the macro. It has the span of the whole use, so its operator does not follow its bracket.
fn is_as_written(call: Expression, operator: Expression, tree: &Tree, sources: &Sources) -> bool {
    let (call, operator) = (tree.spans[call], tree.spans[operator]);
    let file = sources.file(call);
    let offset = |place: u32| place.wrapping_sub(file.start) as usize;
    !file.name.starts_with("runtime/scheme/")
        && (file.text.get(offset(call.start)..offset(operator.start)))
            .is_some_and(|before| matches!(before.trim_end(), "(" | "["))
}

/// Why this call cannot succeed.
fn failure(facts: &Facts, operator: Expression, operands: &[Expression]) -> Option<String> {
    let tree = facts.tree;
    let name = || match tree.forms[operator] {
        Form::Variable(variable) => quoted(&tree.variables[variable].name),
        Form::Primitive(primitive) => quoted(primitive.name),
        _ => "its operator".to_owned(),
    };
    let counts = match facts.origin(operator) {
        Form::Lambda(parameters, _) => Counts::exactly(parameters.len()),
        Form::Variadic(clauses) => Counts::of(clauses, tree),
        Form::Primitive(primitive) => Counts::exactly(primitive.checks.len()),
        _ => return Some(format!("{} is {}, not a procedure", name(), facts.sort(operator)?)),
    };
    if !counts.admits(operands.len()) {
        return Some(format!("{} takes {counts}, not {}", name(), operands.len()));
    }
    let complaint = match (facts.origin(operator), facts.standard_name(operator)) {
        (Form::Primitive(primitive), _) => bad_argument(facts, primitive.checks, operands),
        (_, Some("make-vector")) => bad_argument(facts, &[Check::Length], operands),
        (_, Some("+" | "-" | "*" | "/" | "=" | "<" | ">" | "<=" | ">=")) => {
            let mut sorts = operands.iter().filter_map(|&operand| facts.sort(operand));
            sorts.find(|sort| !sort.is_number()).map(|sort| format!("needs a number, not {sort}"))
        }
        _ => None,
    };
    complaint.map(|complaint| format!("{} {complaint}", name()))
}

/// What the `checks` have to complain of, as the rest of a sentence about their procedure.
fn bad_argument(facts: &Facts, checks: &[Check], operands: &[Expression]) -> Option<String> {
    checks.iter().zip(operands).find_map(|(&check, &operand)| {
        let (wanted, found) = (check.kind()?, facts.sort(operand)?);
        if found != Sort::Of(wanted) && (found, wanted) != (Sort::Number, Kind::Fixnum) {
            return Some(format!("needs {}, not {found}", noun(wanted)));
        }
        let &Form::Constant(Constant::Fixnum(n)) = facts.origin(operand) else { return None };
        match check {
            Check::Length | Check::Index | Check::Byte if n < 0 => Some(format!("cannot take {n}")),
            Check::Byte if n > u8::MAX.into() => Some(format!("cannot take {n}")),
            Check::Index => {
                let length = facts.length(operands[0]).filter(|&length| n as usize >= length)?;
                Some(format!("finds no index {n} among {}", counted(length, "element")))
            }
            _ => None,
        }
    })
}
