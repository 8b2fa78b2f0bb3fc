;;; SRFI 8: binding multiple values.

(define-library (srfi 8)
  (export receive)
  (import (core values)))
