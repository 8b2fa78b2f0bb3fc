;;; SRFI 11: `let-values`, which the report has taken in.

(define-library (srfi 11)
  (export let*-values let-values)
  (import (scheme base)))
