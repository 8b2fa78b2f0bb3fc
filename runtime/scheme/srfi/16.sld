;;; SRFI 16: `case-lambda`, which the report has taken in.

(define-library (srfi 16)
  (export case-lambda)
  (import (scheme case-lambda)))
