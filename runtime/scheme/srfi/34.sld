;;; SRFI 34: exceptions, which the report has taken in.

(define-library (srfi 34)
  (export guard raise with-exception-handler)
  (import (scheme base)))
