//! The calls that are listed when a program fails, which are the same however it is built.

use crate::sandbox::{Sandbox, repository};

const MODES: [&str; 4] = ["-O0", "-O1", "-O0 --target bytecode", "-O1 --target bytecode"];
const IMPORTS: &str = "(import (scheme base) (scheme write))\n";

/// The lines on standard error, where `f` holds `source` and runs with these settings.
fn errors(source: &str, flags: &str, settings: &str) -> Vec<String> {
    let sandbox = Sandbox::with("f", source);
    sandbox.exprsc(&format!("build f -o out {flags}"));
    let runner = match flags {
        _ if flags.contains("bytecode") => "$EXPRSC run",
        _ if flags.contains("aarch64") => "qemu-aarch64",
        _ => "",
    };
    let outcome = sandbox.shell(&format!("{settings} {runner} ./out"));
    assert_eq!(outcome.status, Some(70), "{flags}: {outcome:?}");
    outcome.stderr.lines().map(|line| line.trim().to_owned()).collect()
}

/// Each kind of frame is on the way to the error: inlined, the library's, of a tail call, under a
/// collector's barrier, in the heap, and put back by a `guard` that declines.
const EVERY_KIND: &str = "(define (first-field row) (car row))
(define (key row) (string-append \"k\" (first-field row)))
(define (forward row) (key row))
(define (report rows) (for-each (lambda (row) (display (forward row))) rows) 'done)
(define (churn n kept) (if (> n 0) (churn (- n 1) (cons n (and (odd? n) kept))) kept))
(define (ping n then) (if (= n 0) (then) (cons 'ping (pong (- n 1) then))))
(define (pong n then) (cons 'pong (ping n then)))
(define (down n then) (if (= n 0) (then) (list (down (- n 1) then))))
(define saved #f)
(define (deepest) (churn 1000000 '()) (report '((\"a\") ())) (saved 0))
(define (captured) (call/cc (lambda (k) (set! saved k))) (list (down 3000 deepest)))
(guard (e ((string? e) e))
  (dynamic-wind values (lambda () (ping 500 captured) 1) (lambda () (churn 9 '()))))
";

fn lists_every_kind(flags: &str) {
    let lines = errors(&[IMPORTS, EVERY_KIND].concat(), flags, "");
    assert!(lines[0].starts_with("f:2:27: car: "), "{lines:#?}");
    let expected = [
        "in first-field at f:2:27",
        "in key at f:3:38",
        "in report/lambda at f:5:56",
        "in report at f:5:23",
        "in deepest at f:11:39",
        "in down at f:9:48",
        "... that call 2999 more times",
        "in captured at f:12:64",
        "in pong at f:8:35",
        "in ping at f:7:54",
        "... those 2 calls 499 more times",
        "in module/lambda at f:14:35",
        "in the top level at f:13:1",
    ];
    assert_eq!(lines[1..], expected, "{flags}");
}

#[test]
fn an_error_lists_the_pending_calls() {
    MODES.into_iter().for_each(lists_every_kind);
}

const ENDLESS: &str = "(module
  (define (left n) (cons n (right (+ n 1))))
  (define (right n) (cons (make-vector 40) (left n)))
  (define (start) (car (left 0)))
  (cons 1 (start)))";

fn names_the_recursion(flags: &str) {
    let lines = errors(ENDLESS, flags, "EXPRSC_STACK=1M");
    let [heading, cycle @ .., start, top, advice] = &lines[..] else { panic!("{lines:#?}") };
    assert_eq!([heading, start], ["too many calls are pending:", "in start at f:4:24"]);
    assert_eq!(top, "in the top level at f:5:11");
    assert!(advice.starts_with("out of stack: the limit is 1M"), "{lines:#?}");
    assert!(cycle[..2].contains(&"in left at f:2:28".into()), "{lines:#?}");
    assert!(cycle[..2].contains(&"in right at f:3:44".into()), "{lines:#?}");
    assert!(cycle[2].starts_with("... those 2 calls") && cycle.len() <= 4, "{lines:#?}");
}

#[test]
fn a_full_stack_names_the_procedures_that_recurse() {
    MODES.into_iter().for_each(names_the_recursion);
}

#[test]
#[ignore = "needs qemu-aarch64 and aarch64-linux-gnu-ld"]
fn aarch64_lists_the_same_calls() {
    lists_every_kind("--target aarch64");
    names_the_recursion("--target aarch64");
}

#[test]
fn a_raise_in_tail_position_keeps_its_procedure_and_a_setting_hides_all() {
    let source = [IMPORTS, "(define (check n) (if (< n 0) (raise 'low) n))\n(check -1)"].concat();
    let first = "f:2:31: uncaught exception: low";
    for flags in ["", "--target bytecode"] {
        let whole = [first, "in check at f:2:31", "in the top level at f:3:1"];
        assert_eq!(errors(&source, flags, "EXPRSC_BACKTRACE=1"), whole);
        assert_eq!(errors(&source, flags, "EXPRSC_BACKTRACE=0"), [first]);
        assert_eq!(errors(ENDLESS, flags, "EXPRSC_BACKTRACE=0 EXPRSC_STACK=1M").len(), 1);
    }
}

#[test]
fn a_rest_list_that_is_never_made_fails_as_one_that_is() {
    for body in [
        "(apply 0 all)",
        "(list (apply cons all))",
        "(list (apply + 1 all))",
        "(apply + 1 all)",
        "(null? (cddr all))",
        "(cadr all)",
    ] {
        let source = format!("{IMPORTS}(define (f . all) {body})\n(write (f 'a))");
        let [plain, optimized] = ["-O0", "-O1"].map(|flags| errors(&source, flags, ""));
        assert_eq!(plain, optimized, "{body}");
    }
}

#[test]
fn what_the_expander_makes_is_named_after_the_procedure_around_it() {
    for (body, name) in [
        ("(do ((i 0 (+ i 1))) ((> i 2)) (display (car x)))", "f/do"),
        ("(match x (n (list (car n))))", "f/clause"),
        ("(map (lambda all (list (caar all))) (list x))", "f/lambda"),
        ("(let loop ((i 0)) (display (car x)) (loop i))", "loop"),
    ] {
        let lines = errors(&format!("(define (f x) {body})\n(f (length (command-line)))"), "", "");
        assert!(lines[1].starts_with(&format!("in {name} at f:1:")), "{lines:#?}");
    }
}

#[test]
fn a_coroutine_lists_only_its_own_calls() {
    let source = "(import (scheme base) (scheme write) (exprsc control))
(define (work n) (yield n) (list (car (yield n))))
(define co (make-coroutine (lambda () (list (work 3)))))
(define (start) (list (resume co)))
(start) (resume co) (display (resume co 5))";
    for flags in MODES {
        let expected = ["in work at f:2:34", "in module/lambda at f:3:45"];
        assert_eq!(errors(source, flags, "")[1..], expected, "{flags}");
    }
}

#[test]
fn a_stack_that_the_library_fills_says_so() {
    let source = "(define (f) (list (fold-right cons '() (iota 300000))))\n(write (f))";
    let lines = errors(source, "", "EXPRSC_STACK=1M");
    assert_eq!(lines[1], "in f at f:1:19");
    assert!(lines[3].ends_with("calls within the library"), "{lines:#?}");
}

#[test]
fn the_manual_shows_a_real_backtrace() {
    let page = std::fs::read_to_string(repository("docs/debugging.md")).unwrap();
    let example = page.split_once("## Backtraces").unwrap().1.split_once("```scheme\n").unwrap().1;
    let sandbox = Sandbox::with("shop.scm", example.split_once("```").unwrap().0);
    let errors = sandbox.exprsc("run shop.scm").stderr;
    assert!(page.contains(&format!("$ exprsc shop.scm\n{errors}```")), "{errors}");
}
