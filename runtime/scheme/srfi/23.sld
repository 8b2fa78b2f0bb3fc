;;; SRFI 23: `error`, which the report has taken in.

(define-library (srfi 23)
  (export error)
  (import (scheme base)))
