;;; SRFI 145: assumptions. Each is checked, at every level of optimisation.

(define-library (srfi 145)
  (export assume)
  (import (scheme base))
  (begin
    (define-syntax assume
      (syntax-rules ()
        ((_ test message ...) (or test (error "assume: does not hold" 'test message ...)))))))
