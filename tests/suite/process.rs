//! A Scheme program as a process: what it is told, how it ends, and what it reports of its heap.

use crate::sandbox::Sandbox;

fn built(program: &str) -> Sandbox {
    let sandbox = Sandbox::with("main.scm", program);
    sandbox.exprsc("build main.scm -o main").output();
    sandbox
}

/// How many more bytes `(run n)` allocates for a large `n` than for a small one.
fn growth_in_allocation(definitions: &str) -> u64 {
    let sandbox = built(&format!(
        "(import (scheme base) (scheme case-lambda) (scheme process-context) (exprsc control)
                 (srfi 69) (srfi 151))
         {definitions}
         (exit (number? (run (string->number (cadr (command-line))))))"
    ));
    let [few, many] = ["000010", "100000"].map(|count| {
        let outcome = sandbox.shell(&format!("EXPRSC_STATS=1 ./main {count}"));
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
        let bytes = outcome.stderr.lines().find_map(|line| line.strip_prefix("bytes allocated: "));
        bytes.unwrap().parse::<u64>().unwrap()
    });
    many - few
}

#[test]
fn statistics_count_every_byte() {
    let program = "(define (run n) (length (make-list n 0)))";
    assert_eq!(growth_in_allocation(program), 16 * (100_000 - 10));
}

#[test]
fn blocks_values_and_lookups_allocate_nothing() {
    let program = "
        (define table (alist->hash-table '((1 . 2))))
        (define (halves n) (values (quotient n 2) (remainder n 2)))
        (define (step n)
          (block found
            (let-values (((high low) (halves n)))
              (when (= low 0) (break found high))
              (hash-table-ref/default table n 0))))
        (define (run n) (do ((i 0 (+ i 1)) (sum 0 (+ sum (step i)))) ((= i n) sum)))";
    assert_eq!(growth_in_allocation(program), 0);
}

#[test]
fn variadic_calls_that_keep_no_list_allocate_nothing() {
    let program = "
        (define (scaled x . options)
          (if (and (pair? options) (pair? (cdr options))) (* x (cadr options)) x))
        (define (logged procedure) (lambda arguments (apply procedure arguments)))
        (define choices
          (vector + max scaled (logged -) (logged (logged scaled)) (lambda all (length all))
                  (case-lambda ((a) a) ((a b . more) (apply min b more)))))
        (define (step i)
          (let ((procedure (vector-ref choices (modulo i 7))))
            (+ (procedure i) (procedure i 1) (procedure i 1 2 3) (apply procedure '(1 2 3)))))
        (define (run n) (do ((i 0 (+ i 1)) (sum 0 (+ sum (step i)))) ((= i n) sum)))";
    assert_eq!(growth_in_allocation(program), 0);
}

#[test]
fn nested_procedures_that_assign_or_are_passed_down_allocate_nothing() {
    let program = "
        (define tree '((1 2) (3 (4 5)) 6))
        (define (walk visit t)
          (cond ((pair? t) (walk visit (car t)) (walk visit (cdr t))) ((number? t) (visit t))))
        (define (total scale)
          (let ((sum 0)) (walk (lambda (x) (set! sum (+ sum (* scale x)))) tree) sum))
        (define (leaves t)
          (define count 0)
          (define (visit t)
            (if (pair? t) (begin (visit (car t)) (visit (cdr t))) (set! count (+ count 1))))
          (visit t)
          count)
        (define (run n) (do ((i 0 (+ i 1)) (s 0 (+ s (total i) (leaves tree)))) ((= i n) s)))";
    assert_eq!(growth_in_allocation(program), 0);
}

#[test]
fn escapes_and_searches_with_a_lambda_allocate_nothing() {
    let program = "
        (define (first-above least items)
          (call/cc (lambda (return) (for-each (lambda (x) (when (> x least) (return x))) items) 0)))
        (define (near key) (assoc key '((1 . 2) (5 . 6)) (lambda (a b) (< (abs (- a b)) key))))
        (define (run n)
          (do ((i 0 (+ i 1)) (s 0 (+ s (first-above (modulo i 4) '(1 2 3)) (if (near i) 1 0))))
              ((= i n) s)))";
    assert_eq!(growth_in_allocation(program), 0);
}

#[test]
fn flonums_stay_unboxed_through_loops_and_known_calls() {
    let program = "
        (define (grow x) (if (< x 9.0) (grow (* x 2.0)) x))
        (define (power x n) (if (= n 0) 1.0 (* x (power x (- n 1)))))
        (define (run n)
          (do ((i 0 (+ i 1)) (s 0.0 (+ s (grow (+ i 0.5)) (power 1.5 (remainder i 3)))))
              ((= i n) s)))";
    assert_eq!(growth_in_allocation(program), 0);
}

#[test]
fn stored_flonums_and_words_allocate_nothing() {
    let program = "
        (define-record-type body (make-body x seed) body? (x x set-x!) (seed seed set-seed!))
        (define bodies (list (make-body 1.0 1) (make-body 2.0 2)))
        (define tiny (make-vector 8 1e-100))
        (define (step! body i)
          (set-seed! body (bitwise-and (+ (* (seed body) 6364136223846793005) 1) (- (expt 2 64) 1)))
          (set-x! body (+ (x body) (modulo (* (seed body) (seed body)) 1000003)))
          (vector-set! tiny (modulo i 8) (* (vector-ref tiny (modulo (seed body) 8)) -1.0)))
        (define (run n)
          (do ((i 0 (+ i 1))) ((= i n) (x (car bodies)))
            (for-each (lambda (body) (step! body i)) bodies)))";
    assert_eq!(growth_in_allocation(program), 0);
}

#[test]
fn arguments_and_environment() {
    let sandbox = built(
        r#"(write (list (command-line) (get-environment-variable "NAME")
                        (get-environment-variable "NAM") (assoc "EMPTY" (get-environment-variables))))"#,
    );
    let output = sandbox.shell("NAME=a=é EMPTY= ./main 'two words' ''").output();
    assert_eq!(output, r#"(("./main" "two words" "") "a=é" #f ("EMPTY" . ""))"#);
}

#[test]
fn output_survives_exhaustion() {
    let sandbox = built(
        r#"(define (deeper n) (+ 1 (deeper n)))
           (define (wider items) (if (eq? (current-jiffy) 0) items (wider (cons 0 items))))
           (display "kept")
           (write (if (null? (cdr (command-line))) (deeper 0) (wider '(0))))"#,
    );
    for (limit, argument) in [("EXPRSC_STACK", ""), ("EXPRSC_HEAP", "heap")] {
        let outcome = sandbox.shell(&format!("{limit}=4M ./main {argument}"));
        assert!(outcome.stderr.contains(limit), "{outcome:?}");
        assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(70), "kept"));
    }
}

#[test]
fn a_failed_last_write_is_reported() {
    built(r#"(display "lost")"#).shell("./main > /dev/full").fails(74, "space");
}

#[test]
fn an_error_with_nowhere_to_be_reported_still_ends_the_program() {
    built(r#"(error "unseen")"#).shell("./main 2> /dev/full").fails(70, "");
}
