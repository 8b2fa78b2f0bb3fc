//! Rewrites a Scheme program so that `eval` runs it, or some of it.

use super::syntax::{self, Syntax};

/// What the programs use of `(exprsc control)`, which a plain file does not see.
const CONTROL: &str = "\
(define-syntax block (syntax-rules () ((_ name body ...) (call/cc (lambda (name) body ...)))))
(define-syntax break (syntax-rules () ((_ name) (name (if #f #f))) ((_ name value) (name value))))
";

/// Evaluates every form in an environment of the program's imports.
pub(super) fn whole(source: &str) -> String {
    let (imports, body) = parts(source);
    let sets: Vec<String> = imports.form().1.iter().map(|set| format!("'{set}")).collect();
    format!(
        "(import (scheme base) (scheme eval))\n\
         (define top (environment {}))\n\
         (for-each (lambda (form) (eval form top)) '({}))",
        sets.join(" "),
        syntax::print(&body)
    )
}

/// Evaluates every second form, from the one at `FIRST`, in a plain file that compiles the others.
/// Each side then calls the other's procedures, and assigns its variables and fields.
pub(super) fn alternate<const FIRST: usize>(source: &str) -> String {
    let rewritten = |(index, form): (usize, &Syntax)| match index % 2 == FIRST {
        true => format!("{}(eval '{form} (interaction-environment))\n", declaration(form)),
        false => format!("{form}\n"),
    };
    let forms: String = parts(source).1.iter().enumerate().map(rewritten).collect();
    format!("{CONTROL}{forms}")
}

/// Keeps compiled code from taking the name that `form` defines for a library's, such as `trace`.
fn declaration(form: &Syntax) -> String {
    match form.form() {
        ("define", [name, _]) => format!("(define {name} #f)\n"),
        _ => String::new(),
    }
}

/// The `import`, and the forms after it.
fn parts(source: &str) -> (Syntax, Vec<Syntax>) {
    let mut forms = syntax::read(source).expect("the reference interpreter has read it");
    (forms.remove(0), forms)
}
