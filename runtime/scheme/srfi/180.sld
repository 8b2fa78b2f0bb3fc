;;; SRFI 180: JSON, by RFC 8259.

(define-library (srfi 180)
  (export json-accumulator json-error-reason json-error? json-fold json-generator json-lines-read
          json-nesting-depth-limit json-null? json-number-of-character-limit json-read
          json-sequence-read json-write)
  (import (scheme base) (scheme case-lambda) (scheme inexact) (core checks)
          (only (core exceptions) error-object-kind raise-error))
  (include "180/common.scm" "180/tokens.scm" "180/reading.scm" "180/writing.scm"))
