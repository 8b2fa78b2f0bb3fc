;;; SRFI 0: `cond-expand`, as the report has it.

(define-library (srfi 0)
  (export cond-expand)
  (import (scheme base)))
