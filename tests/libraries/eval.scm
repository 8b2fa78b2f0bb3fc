;;; `eval` in environments of import sets.

(import (scheme base) (scheme eval) (support check))

(define base (environment '(scheme base) '(only (scheme case-lambda) case-lambda)))
(define (run form) (eval form base))

(define-syntax evaluates
  (syntax-rules ()
    ((_ (form expected) ...) (begin (check (run 'form) 'expected) ...))))

(define-syntax refuses
  (syntax-rules ()
    ((_ (form start) ...) (begin (check-error (run 'form) start) ...))))

;;; Environments

(check (eval '(b:let ((car 5)) (b:list car)) (environment '(prefix (scheme base) b:))) '(5))
(check (eval '(car '(1 2)) (environment '(rename (scheme base) (car cdr) (cdr car)))) '(2))
(check-error (eval '(- 3 1) (environment '(only (scheme base) +))) "unbound variable")
(check-error (eval 1 'base) "eval: not an environment")
(check (eq? (run 'assq) assq))

;; A library of the program's own is the same one, with its state and its macros.
(let ((checking (environment '(scheme base) '(support check))) (drawn '()))
  (define (draw! pick) (for-seeds 1 (lambda () (pick-below 9) (set! drawn (cons (pick) drawn)))))
  (draw! (lambda () (pick-below 1000000)))
  (draw! (lambda () (eval '(pick-below 1000000) checking)))
  (check (apply = drawn))
  (eval '(check (+ 1 1) 2) checking))

;; A definition stays in the environment that it is made in.
(let ((one (environment '(scheme base))) (other (environment '(scheme base))))
  (eval '(define kept 1) one)
  (check (eval 'kept one) 1)
  (check-error (eval 'kept other) "unbound variable"))

;;; Procedures, variables and data

(evaluates
 (((lambda (a b c d e f g h) (list h a)) 1 2 3 4 5 6 7 8) (8 1))
 ((map (lambda (f) (f 1 2)) (list (lambda all all) (lambda (a . rest) rest))) ((1 2) (2)))
 ((let ((f (case-lambda ((a) 'one) ((a b) 'two) (all 'many)))) (list (f 1) (f 1 2) (f)))
  (one two many))
 ((do ((i 0 (+ i 1)) (all '() (cons (lambda () i) all))) ((= i 3) (map (lambda (f) (f)) all)))
  (2 1 0))
 ((let ((a 1)) (let ((b 2)) (let ((c 3)) (let ((d 4)) (let ((e 5)) (set! a 0) (list a b c d e))))))
  (0 2 3 4 5))
 ((let loop ((n 20000)) (if (= n 0) 'done (loop (- n 1)))) done)
 ((list 1/3 -0.0 +i 12345678901234567890123 -1152921504606846976 #\x3bb "é" #u8(1) '|a b|)
  (1/3 -0.0 +i 12345678901234567890123 -1152921504606846976 #\x3bb "é" #u8(1) |a b|)))

(refuses
 ((if) "eval: this `if` is malformed")
 ((nowhere 1) "unbound variable")
 ((set! nowhere 1) "unbound variable")
 ((1 2) "the operator of this call is not a procedure")
 ((letrec ((a b) (b 1)) a) "a variable is used before it is initialised")
 ((car 1) "car: ")
 ((import (srfi 132)) "eval: the library `(srfi 132)` is not in this executable"))

;; A call that is made in line follows its variable.
(run '(begin (define operate +) (define (use a b) (operate a b))))
(run '(define (test a b) (if (operate a b) 'yes 'no)))
(run '(begin (set! operate <) (define (test-again a b) (if (operate a b) 'yes 'no))))
(run '(set! operate >))
(evaluates ((list (use 2 1) (test 1 2) (test-again 2 1)) (#t no yes)))

;;; Records and libraries

(run '(define-record-type crate (make-crate size) crate? (label label set-label!) (size size)))
(run '(define (new-type) (define-record-type type (make) is?) (cons make is?)))
(run '(define-library (tally)
        (export bump! total)
        (import (scheme base))
        (begin
          (define count 0)
          (define (bump!) (set! count (+ count 1)))
          (define-syntax total (syntax-rules () ((_) count))))))
(run '(import (prefix (tally) tally-)))

(evaluates
 ((let ((c (make-crate 2))) (set-label! c 'a) (list (label c) (size c) (crate? c) (crate? 1)))
  (a 2 #t #f))
 ((let ((a (new-type)) (b (new-type))) (list ((cdr a) ((car a))) ((cdr a) ((car b))))) (#t #f))
 ((begin (tally-bump!) (tally-bump!) (tally-total)) 2))
(refuses ((size 5) "not a record of type crate") ((set-label! 5 5) "not a record of type crate"))

;;; Between compiled and evaluated code

(let ((depth (make-parameter 1)))
  (check (parameterize ((depth 2))
           ((run '(lambda (p read) (list (p) (parameterize ((p 3)) (read))))) depth depth))
         '(2 3)))
(check (with-exception-handler (lambda (n) (* n 2)) (lambda () (run '(+ 1 (raise-continuable 5)))))
       11)
(check ((run '(lambda (thunk) (guard (e ((symbol? e) (list e))) (thunk)))) (lambda () (raise 'up)))
       '(up))
(check (call-with-values (lambda () (run '(values 1 2))) list) '(1 2))
(check (let ((k (run '(let ((k (call/cc values))) (list k)))))
         (if (procedure? (car k)) ((car k) 'again) k))
       '(again))

;;; Circular and deep forms

(define (nest depth wrap)
  (do ((depth depth (- depth 1)) (form 0 (wrap form))) ((= depth 0) form)))

(let ((circle (list 1 2)) (deep (nest 30000 list)))
  (set-cdr! (cdr circle) circle)
  (check (eq? (run `',circle) circle))
  (check (eq? (run `',deep) deep))
  (check-error (run `(list . ,circle)) "eval: only a quoted datum may contain itself")
  (check-error (run deep) "eval: this is circular, or nested too deeply")
  (check (run (nest 1000 (lambda (form) `(+ ,form 1)))) 1000))

(finish)
