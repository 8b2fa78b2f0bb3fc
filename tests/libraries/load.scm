;;; `load` and the interaction environment, in a program with imports.

(import (scheme base) (scheme eval) (scheme file) (scheme load) (scheme repl) (scheme write)
        (exprsc match) (support check) (points))

(define-library (points)
  (export make-point point)
  (import (scheme base))
  (begin (define-record-type point (make-point x y) point? (x x) (y y))))

(define (run form) (eval form (interaction-environment)))

(define (load-forms . forms)
  (with-output-to-file "loaded.scm" (lambda () (for-each write forms)))
  (dynamic-wind values (lambda () (load "loaded")) (lambda () (delete-file "loaded.scm"))))

;; It has the program's imports, and none of its definitions.
(check (run '(match (make-point 1 '(2 3)) (($ point a (b ...)) (cons a b)))) '(1 2 3))
(check-error (run 'load-forms) "unbound variable")

;; A definition counts for the procedures before it, even that of a standard name.
(load-forms '(define (first items) (later (car items))) '(define (later x) x))
(check (run '(first '(1 2))) 1)
(load-forms '(define car cdr) '(define-syntax twice (syntax-rules () ((_ e) (list e e)))))
(check (run '(twice (first '(1 2)))) '((2) (2)))
(check (car '(1 2)) 1)

;; The forms before a mistake have run.
(check-error (load-forms '(define before 1) '(if) '(define after 2)) "")
(check (run 'before) 1)
(check-error (run 'after) "unbound variable")
(check (guard (e (else (file-error? e))) (load "no such file")))

(finish)
