//! How diagnostics look. What each says is tested by `exprs-rejected.cases`.

use crate::sandbox::Sandbox;

fn messages(source: &str) -> String {
    Sandbox::with("f.exprs", source).exprsc("check f.exprs").stderr
}

#[test]
fn errors_come_in_order_with_line_caret_and_hint() {
    let source = "(module\n  (define total (+ totl 1.5))\n  (define total 2)\n  total)";
    let expected = "\
error: `totl` is not bound
 --> f.exprs:2:20
  |
2 |   (define total (+ totl 1.5))
  |                    ^^^^
  |
  = help: did you mean `total`?

error: `1.5` is not an integer
 --> f.exprs:2:25
  |
2 |   (define total (+ totl 1.5))
  |                         ^^^
  |
  = help: this language has no other numbers

error: `total` is bound twice
 --> f.exprs:3:11
  |
3 |   (define total 2)
  |           ^^^^^
  |
 ::: f.exprs:2:11
  |
2 |   (define total (+ totl 1.5))
  |           ----- first bound here

";
    assert_eq!(messages(source), expected);
}

#[test]
fn one_mistake_gets_one_error() {
    for source in [
        "(module (let ([x 1 2]) x))",
        "(module (let ([x 1) (+ x 1)))",
        "(module (cond [(eq? 1 2) 3] [else 4]))",
        "(module (define (f . rest) rest) (f 1))",
        "(module (lambda () (define x 1) x))",
        "(module (car “text”))",
        "(module (car ‘(1 2)))",
    ] {
        assert_eq!(messages(source).matches("error:").count(), 1, "{source}");
    }
}

#[test]
fn calls_that_may_succeed_get_no_warning() {
    let source = "(module
      (define (f g x) (g (car x)))
      (define v (if (f not '(1)) #(1) #(1 2)))
      (let ([car (lambda (a b) a)] [f 1]) (car (vector-ref v 1) (+ f (cdr '(1 . 2))))))";
    assert_eq!(messages(source), "");
}

#[test]
fn a_long_line_is_shown_in_part_with_its_true_column() {
    let padding = "#|λ|# 1 ".repeat(20_000);
    let text = messages(&format!("(module (vector {padding}oops {padding}))"));
    assert!(text.contains("f.exprs:1:160017\n") && text.len() < 600, "{text}");
    let [line, carets] = [3, 4].map(|index| text.lines().nth(index).unwrap());
    let marked = line.chars().zip(carets.chars()).filter(|&(_, mark)| mark == '^');
    assert_eq!(marked.map(|(character, _)| character).collect::<String>(), "oops");
}

#[test]
fn a_flood_of_errors_is_cut_short_and_counted() {
    let text = messages(&format!("(module (vector {}))", "oops ".repeat(5000)));
    assert_eq!(text.matches("error:").count(), 100);
    assert!(text.contains("4900 more errors not shown"));
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let sandbox = Sandbox::with("f", "(module x\u{1b}[31m])");
    let is_coloured = |variables| {
        let outcome = sandbox.shell(&format!("{variables} $EXPRSC check f"));
        outcome.fails(1, "U+001B is a control character");
        outcome.stderr.contains('\u{1b}')
    };
    assert!(!is_coloured(""));
    assert!(is_coloured("CLICOLOR_FORCE=1"));
    assert!(!is_coloured("CLICOLOR_FORCE=1 NO_COLOR=1"));
}
