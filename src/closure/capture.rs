//! Chooses each function's style, and narrows its free variables to those it must be handed.
//!
//! Groups are decided from the outside in. Calling a lifted function takes that function's free
//! variables, so they become free in the caller; a global or a static procedure takes nothing.

use exprsc_ir::FunctionId;

use super::survey::Survey;
use super::{Home, Program, Style};
use crate::core::Variable;

/// Past this many free variables, passing them to every call costs more than one closure.
const MOST_LIFTED: usize = 32;

pub(super) fn decide(program: &mut Program, survey: &Survey) {
    for group in &survey.groups {
        // A group's functions are numbered one after another.
        let members = group[0]..=group[group.len() - 1];
        let is_member = |variable: Variable| match program.homes[variable] {
            Home::Function(function) => members.contains(&function),
            _ => false,
        };
        let mentioned = group.iter().flat_map(|&function| &program.functions[function].free);
        let mut shared =
            needs(program, mentioned.copied().filter(|&variable| !is_member(variable)));
        if shared.is_empty() {
            for &function in group {
                let style = if survey.escapes[function] { Style::Static } else { Style::Lifted };
                settle(program, function, style, Vec::new());
            }
            continue;
        }

        let escaping = group.iter().filter(|&&function| survey.escapes[function]);
        shared.extend(escaping.filter_map(|&function| program.functions[function].variable));
        let (lifted, closures): (Vec<FunctionId>, Vec<FunctionId>) = group
            .iter()
            .partition(|&&function| !survey.escapes[function] && shared.len() <= MOST_LIFTED);
        lifted
            .iter()
            .for_each(|&function| settle(program, function, Style::Lifted, shared.clone()));
        closures.iter().for_each(|&function| program.functions[function].style = Style::Closure);
        for function in closures {
            let own = program.functions[function].variable;
            let mut free = needs(program, program.functions[function].free.iter().copied());
            free.retain(|&variable| Some(variable) != own);
            program.functions[function].free = free;
        }
    }
}

fn settle(program: &mut Program, function: FunctionId, style: Style, free: Vec<Variable>) {
    program.functions[function].style = style;
    program.functions[function].free = free;
}

/// The variables whose values it takes to use all of `mentioned`.
fn needs(program: &Program, mentioned: impl Iterator<Item = Variable>) -> Vec<Variable> {
    let mut needed = Vec::new();
    for variable in mentioned {
        match program.homes[variable] {
            Home::Global(_) => {}
            Home::Function(function) if program.functions[function].style != Style::Closure => {
                needed.extend(&program.functions[function].free);
            }
            _ => needed.push(variable),
        }
    }
    needed.sort_unstable();
    needed.dedup();
    needed
}
