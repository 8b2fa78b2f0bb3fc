//! The warnings for calls of Scheme that must fail, and their absence where a call is no mistake.

use crate::sandbox::Sandbox;

/// Why each call in `program` that gets a warning always fails.
fn reasons(program: &str) -> Vec<String> {
    let outcome = Sandbox::with("main.scm", program).exprsc("check");
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    let reason = |line: &str| Some(line.strip_prefix("warning: this call always fails: ")?.into());
    outcome.stderr.lines().filter_map(reason).collect()
}

#[test]
fn each_way_to_fail_gets_its_warning() {
    let definitions = "(define (area w h) (* w h)) (define same area) (define (rest a . b) a)
        (define-record-type point (make-point x y) point? (x x-of) (y y-of))
        (define-syntax twice (syntax-rules () ((_ form) (begin form form))))
        (define size 3) (define pair (vector 1 2))";
    let calls = [
        ("(same 1)", "`same` takes 2 arguments, not 1"),
        ("(rest)", "`rest` takes at least 1 argument, not 0"),
        ("(make-point 1)", "`make-point` takes 2 arguments, not 1"),
        ("(let loop ((i 0)) (loop))", "`loop` takes 1 argument, not 0"),
        ("(newline 1 2)", "`newline` takes 0 or 1 argument, not 2"),
        ("(twice (cons 1))", "`cons` takes 2 arguments, not 1"),
        ("(size)", "`size` is a fixnum, not a procedure"),
        ("((+ 1 2))", "its operator is a number, not a procedure"),
        ("(car '())", "`car` needs a pair, not the empty list"),
        ("(string-length 'a)", "`string-length` needs a string, not a symbol"),
        ("(+ 1 2 \"3\")", "`+` needs a number, not a string"),
        ("(make-vector -1 0)", "`make-vector` cannot take -1"),
        ("(vector-ref pair 2)", "`vector-ref` finds no index 2 among 2 elements"),
        ("(string-ref \"λ\" 1)", "`string-ref` finds no index 1 among 1 element"),
    ];
    let program = [definitions, &calls.map(|it| it.0).join("\n")].concat();
    assert_eq!(reasons(&program), calls.map(|it| it.1));
}

#[test]
fn a_call_that_is_no_mistake_gets_none() {
    let program = "(define (changed) 1) (set! changed car) (changed '(1))
        (define (again) 1) (again) (define (again x) x) (again 1)
        (define old-car car) (define (car a b) a) (car 1 2)
        (define (both #!optional a) a) (both) (both 1)
        (define hook #f) (if hook (hook)) (cond (hook => hook))
        (define item 5) (define (ready?) (pair? item)) (when (ready?) (cdr item))
        (define-syntax tail (syntax-rules () ((_ x) (if (pair? x) (cdr x) x)))) (tail 5)
        (match 5 ((a . b) a) (_ 0))
        (let ((+ string-append)) (+ \"a\" \"b\"))
        (vector-ref (vector 1 2) (- 2 1)) (* 2 1/2 1.5 100000000000000000000 +i)
        (guard (e (#t e)) (cdr 5))";
    assert_eq!(reasons(program), [""; 0]);
}
