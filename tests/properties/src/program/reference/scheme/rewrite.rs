//! Derived forms, by the rules of `library.scm`: `(rewrite PATTERN TEMPLATE)`.
//!
//! A capitalised name is a pattern variable, and one that ends in `...` takes the rest of a list.
//! Nothing is hygienic, so a template names its own variables with a `%`, which no program does.

use crate::program::syntax::Syntax;

type Bindings<'a> = Vec<(&'a str, &'a [Syntax])>;

/// What the first rule that matches `form` makes of it.
pub(super) fn rewrite(rules: &[Syntax], form: &Syntax) -> Option<Syntax> {
    let head = form.form().0;
    rules.iter().find_map(|rule| {
        let (_, [pattern, template]) = rule.form() else { return None };
        let mut bindings = Bindings::new();
        let applies =
            pattern.form().0 == head && matches(pattern.items(), form.items(), &mut bindings);
        applies.then(|| fill(template, &bindings).remove(0))
    })
}

fn matches<'a>(patterns: &'a [Syntax], forms: &'a [Syntax], bindings: &mut Bindings<'a>) -> bool {
    let matches_first = match (patterns, forms) {
        ([Syntax::Atom(name, _)], _) if name.ends_with("...") => {
            bindings.push((name, forms));
            return true;
        }
        ([], _) | (_, []) => return patterns.len() == forms.len(),
        ([Syntax::Atom(name, _), ..], _) if name.starts_with(char::is_uppercase) => {
            bindings.push((name, &forms[..1]));
            true
        }
        ([Syntax::List(_, inner, _), ..], [Syntax::List("(" | "[", items, _), ..]) => {
            matches(inner, items, bindings)
        }
        ([pattern, ..], [form, ..]) => pattern.atom().is_some() && pattern == form,
    };
    matches_first && matches(&patterns[1..], &forms[1..], bindings)
}

fn fill(template: &Syntax, bindings: &Bindings) -> Vec<Syntax> {
    match bindings.iter().find(|(name, _)| template.atom() == Some(name)) {
        Some((_, forms)) => forms.to_vec(),
        None => {
            vec![template.with_items(template.items().iter().flat_map(|item| fill(item, bindings)))]
        }
    }
}
