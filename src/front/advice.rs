//! What to tell someone who uses a name from Scheme, Racket or Values that Exprs does not have.

/// Names that begin a form in Scheme or Racket, and what Exprs has instead.
const FOREIGN_KEYWORDS: &[(&[&str], &str)] = &[
    (&["cond", "case", "match", "when", "unless"], "Exprs branches with `if` alone"),
    (&["let*"], "nest one `let` in another"),
    (&["letrec*"], "`letrec` already initialises in order"),
    (&["λ"], "write `lambda`"),
    (&["do", "for"], "loop with a procedure that calls itself in tail position"),
    (&["set!"], "variables never change; keep state in a vector, and use `vector-set!`"),
    (&["require", "provide", "import"], "an Exprs program is one module, with no imports"),
];

/// Other names from those languages, and what Exprs has instead.
const FOREIGN_NAMES: &[(&[&str], &str)] = &[
    (&["="], "compare with `eq?`; if this is a Values program, pass `--lang values`"),
    (&["!="], "write `(not (eq? a b))`; if this is a Values program, pass `--lang values`"),
    (&["true"], "write `#t`; if this is a Values program, pass `--lang values`"),
    (&["false"], "write `#f`; if this is a Values program, pass `--lang values`"),
    (&["eqv?", "equal?", "zero?", "char=?"], "compare with `eq?`"),
    (&["null?"], "did you mean `empty?`?"),
    (&["null", "nil"], "did you mean `empty`?"),
    (&["number?", "integer?"], "did you mean `fixnum?`?"),
    (&["char?"], "did you mean `ascii-char?`?"),
    (&["list"], "build a list with `cons`, or quote a constant one"),
    (&["/", "quotient", "remainder", "modulo"], "the arithmetic of Exprs is `+`, `-` and `*`"),
    (&["display", "write", "print", "newline"], "a program prints its result, and nothing else"),
];

/// Advice for a use of `name`, which is not bound.
pub(super) fn for_name(name: &str) -> Option<&'static str> {
    let mut rows = FOREIGN_KEYWORDS.iter().chain(FOREIGN_NAMES);
    rows.find(|(names, _)| names.contains(&name)).map(|&(_, advice)| advice)
}

pub(super) fn is_foreign_keyword(name: &str) -> bool {
    FOREIGN_KEYWORDS.iter().any(|(names, _)| names.contains(&name))
}
