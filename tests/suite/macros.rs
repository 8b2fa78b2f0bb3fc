//! Procedural macros: what is refused, and how an expansion is shown.

use crate::sandbox::Sandbox;

fn refusal(program: &str) -> String {
    let outcome = Sandbox::with("main.scm", program).exprsc("check");
    assert_eq!(outcome.status, Some(1), "{outcome:?}");
    outcome.stderr
}

#[test]
fn an_error_in_a_transformer_shows_the_use_and_the_place_in_the_macro() {
    let message = refusal(
        "(define-syntax second-of\n  (lambda (form)\n    (vector-ref form 1)))\n\n\n\n(second-of a)\n",
    );
    for part in ["in the macro `second-of`: vector-ref", "main.scm:7:1", "(vector-ref form 1)))"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn a_violation_points_at_its_identifier() {
    let message = refusal(
        "(define-syntax only (lambda (form) (syntax-violation 'only \"no\" form (cadr form))))\n(only this)",
    );
    assert!(message.contains("only: no: this") && message.contains("main.scm:2:7"), "{message}");
}

#[test]
fn a_transformer_cannot_reach_outside() {
    let sandbox = Sandbox::with("kept", "");
    for effect in [
        "(delete-file \"kept\")",
        "(open-output-file \"made\")",
        "(open-input-file \"kept\")",
        "(current-second)",
        "(get-environment-variable \"PATH\")",
        "(read-line)",
        "(exit 0)",
    ] {
        sandbox.write("main.scm", format!("(define-macro (reach) {effect} 1) (reach)"));
        sandbox.exprsc("check").fails(1, "a transformer cannot use files");
    }
    assert_eq!(sandbox.names(), ["kept", "main.scm"]);
}

#[test]
fn one_that_never_ends_is_refused_by_name() {
    let spinning = refusal(
        "(define-macro (spin) (let loop () (guard (e (#t (loop))) (let on () (on))))) (spin)",
    );
    assert!(spinning.contains("`spin`: it made five million calls"), "{spinning}");
    let hoarding = refusal("(define-macro (hoard) (make-vector 1000000000 0)) (hoard)");
    assert!(hoarding.contains("`hoard`: it took more than 512 MB"), "{hoarding}");
}

#[test]
fn a_transformer_has_no_variable_of_the_running_program() {
    let message = refusal("(define (f x) (define-syntax m (lambda (form) x)) (m))");
    assert!(message.contains("`x` has no value while macros are expanded"), "{message}");
}

#[test]
fn a_later_transformer_may_need_more_and_keeps_the_state() {
    let sandbox = Sandbox::with(
        "main.scm",
        "(define count 0)
         (define-macro (next) (set! count (+ count 1)) count)
         (define first (next))
         (load \"later.scm\")
         (write (list first (later) (next)))",
    );
    sandbox.write("later.scm", "(define-macro (later) (string-pad (number->string count) 3))");
    assert_eq!(sandbox.exprsc("run -O0").output(), "(1 \"  1\" 2)");
}

#[test]
fn an_expansion_is_scheme_that_runs_as_its_source_does() {
    let sandbox = Sandbox::with(
        "main.scm",
        "(define-syntax swap! (syntax-rules () ((_ a b) (let ((t a)) (set! a b) (set! b t)))))
         (define-record-type point (make-point x y) point? (x x-of) (y y-of set-y!))
         (define (f t . u) (define if list) (swap! t u) (if t u (when t \"a\\nb\")))
         (do ((i 0 (+ i 1))) ((= i 2)) (write (f i '|a b| (x-of (make-point 1.5 #\\a)))))",
    );
    let text = sandbox.exprsc("dump expanded").output();
    assert!(text.contains("(let ((t.1 t)) (set! t u) (set! u t.1))"), "{text}");
    sandbox.write("again.scm", text);
    assert_eq!(sandbox.exprsc("run -O0 again.scm").output(), sandbox.exprsc("run -O0").output());
}

#[test]
fn evaluated_code_defines_and_uses_them() {
    let sandbox = Sandbox::with(
        "main.scm",
        "(import (scheme base) (scheme write) (scheme eval) (tools))
         (define-library (tools)
           (export backwards)
           (import (scheme base) (exprsc syntax))
           (begin (define (quoted items) #`(quote #,(reverse items)))
                  (define-syntax backwards (lambda (form) (quoted (cdr form))))))
         (define scope (environment '(scheme base) '(exprsc syntax) '(tools)))
         (eval '(define-macro (head form) (car form)) scope)
         (write (guard (e (#t 'refused)) (eval '(head 1) scope)))
         (write (eval '(list (backwards a b) (head (3 4))) scope))",
    );
    assert_eq!(sandbox.exprsc("run -O0").output(), "refused((b a) 3)");
}

fn output(program: &str) -> String {
    Sandbox::with("main.scm", program).exprsc("run -O0").output()
}

#[test]
fn a_file_with_a_transformer_may_use_the_clock_and_random_numbers() {
    assert_eq!(
        output("(define-macro (one) 1) (write (list (random (one)) (real? (runtime))))"),
        "(0 #t)"
    );
}

#[test]
fn a_later_transformer_does_not_bring_back_a_hidden_import() {
    let program = "(define (reverse items) ''mine)
                   (define-macro (first) (reverse '()))
                   (define reverse (let ((before (reverse '()))) (lambda (items) before)))
                   (define-macro (second) (reverse '()))
                   (write (list (first) (second)))";
    assert_eq!(output(program), "(mine mine)");
}

#[test]
fn a_transformer_sees_a_name_that_is_defined_in_terms_of_its_earlier_value() {
    let program = "(define x 1) (define x (+ x 1))
                   (define old-map map) (define (map f items) (reverse (old-map f items)))
                   (define-macro (both) `',(map - (list x 5)))
                   (write (both))";
    assert_eq!(output(program), "(-5 -2)");
}

#[test]
fn define_macro_recognises_a_keyword_that_syntax_rules_wrote() {
    let program = "(define-macro (else? x) (eq? x 'else))
                   (define-macro (define-one name) `(define ,name 1))
                   (define-syntax both
                     (syntax-rules () ((_ e) (let () (define-one t) (list (else? else) t e)))))
                   (define t 2)
                   (write (both t))";
    assert_eq!(output(program), "(#t 1 2)");
}

#[test]
fn a_textbook_name_matches_the_unbound_literal_of_a_library() {
    let program = "(define-library (a) (export m n) (import (scheme base) (exprsc syntax))
                     (begin (define-syntax m (syntax-rules (nil) ((_ nil) 1) ((_ x) 2)))
                            (define-syntax n (lambda (x) (syntax-case x (nil) ((_ nil) 1) (_ 2))))))
                   (define x 0) (import (a))
                   (write (list (m nil) (n nil) (let ((nil 0)) (list (m nil) (n nil)))))";
    assert_eq!(output(program), "(1 1 (2 2))");
}

#[test]
fn an_unbound_name_in_a_transformer_gets_a_warning() {
    let program = "(define-macro (m . xs) (if (null? xs) 1 (lenght xs))) (m)";
    let outcome = Sandbox::with("main.scm", program).exprsc("check");
    assert!(
        outcome.status == Some(0) && outcome.stderr.contains("`lenght` is not bound"),
        "{outcome:?}"
    );
}

#[test]
fn what_a_transformer_cannot_do_is_refused_for_its_own_cause() {
    for (body, cause) in [
        ("(eval 1 (environment '(scheme base)))", "a transformer cannot use `eval`"),
        ("(do ((n 0 (+ n 1)) (form 1 (list form))) ((= n 30000) form))", "deep"),
        ("(set! car cdr)", "`car` is imported"),
    ] {
        let message = refusal(&format!("(define-macro (m) {body}) (m)"));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn each_evaluated_form_leaves_the_expander_whole() {
    let program = "(import (scheme base) (scheme write) (scheme eval) (exprsc syntax))
      (define scope (environment '(scheme base) '(scheme write) '(exprsc syntax)))
      (define (try form) (guard (e (#t 'refused)) (eval form scope)))
      (try '(define one 1))
      (try '(syntax-case '(1 2) () ((a b) 1)))
      (try '(define (add x y) (+ x y)))
      (define name (try '(let ((fresh-1 0) (fresh-2 0) (fresh-3 0)) (syntax fresh-name))))
      (try `(define-syntax named (lambda (x) (list #'quote ',name))))
      (try '(define-library (a) (export two) (import (scheme base)) (begin (define two 2))))
      (try '(define-library (a) (export two) (import (scheme base)) (begin (define two (if)))))
      (try '(import (a)))
      (try '(define-syntax cond (syntax-rules)))
      (try '(define (when x) (if)))
      (try '(begin (define n (begin (display 'once) 0)) (define-macro (zero) n)))
      (write (try '(list (add one two) (named) (cond (#t 4)) (when #t 5) (zero))))";
    assert_eq!(output(program), "once(3 fresh-name 4 5 0)");
}
