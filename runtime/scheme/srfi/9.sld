;;; SRFI 9: record types, which the report has taken in.

(define-library (srfi 9)
  (export define-record-type)
  (import (scheme base)))
