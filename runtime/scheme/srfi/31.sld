;;; SRFI 31: an expression that can refer to its own value.

(define-library (srfi 31)
  (export rec)
  (import (scheme base))
  (begin
    (define-syntax rec
      (syntax-rules ()
        ((_ (name . formals) body ...) (rec name (lambda formals body ...)))
        ((_ name value) (letrec ((name value)) name))))))
