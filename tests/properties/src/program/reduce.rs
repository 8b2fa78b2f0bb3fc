//! Shrinks a program for as long as it keeps some property.
//!
//! The steps know nothing of the language: drop an item, put an inner expression in its place, or make it
//! a constant. Most results are ill formed, which the reference interpreter finds out cheaply.

use super::syntax::{self, Syntax, atom};

/// A small program that is still `interesting`, as `source` is.
pub(super) fn reduce(source: &str, mut interesting: impl FnMut(&str) -> bool) -> String {
    let Some(mut program) = syntax::read(source).map(syntax::list) else {
        return source.into();
    };
    loop {
        let before = program.width();
        program = shrink(program, &mut |candidate| interesting(&syntax::print(candidate.items())));
        if program.width() == before {
            return syntax::print(program.items());
        }
    }
}

/// Shrinks each item of `node` in turn, last first, since later code uses earlier definitions.
fn shrink(node: Syntax, accepts: &mut dyn FnMut(Syntax) -> bool) -> Syntax {
    let mut items = node.items().to_vec();
    for index in (0..items.len()).rev() {
        let mut accepts_item = |item: Option<Syntax>| {
            let mut items = items.clone();
            items.splice(index..=index, item);
            accepts(node.with_items(items))
        };
        if accepts_item(None) {
            items.remove(index);
            continue;
        }
        let mut item = items[index].clone();
        while let Some(next) = smaller(&item).into_iter().find(|c| accepts_item(Some(c.clone()))) {
            item = next;
        }
        items[index] = shrink(item, &mut |candidate| accepts_item(Some(candidate)));
    }
    node.with_items(items)
}

fn smaller(node: &Syntax) -> Vec<Syntax> {
    if node.atom().is_some() {
        return Vec::from_iter((node.width() > 1).then(|| atom(0)));
    }
    let children = node.items().iter();
    let inner = children.clone().chain(children.flat_map(Syntax::items)).cloned();
    let all = [atom(0), atom(1), atom("#f")].into_iter().chain(inner);
    all.filter(|candidate| candidate.width() < node.width()).collect()
}

#[cfg(test)]
mod tests {
    use super::super::{Outcome, interpret};
    use super::*;

    #[test]
    fn only_what_matters_is_kept() {
        let source =
            "(module (define a 5) (define f (lambda (x) (+ x (cdr (* 2 a))))) (f (+ a 1)))";
        let fails_in_cdr = |text: &str| matches!(interpret(text), Some(Outcome::Failure(17, _)));
        assert_eq!(reduce(source, fails_in_cdr), "(module (define f cdr) (f 0))");
    }
}
