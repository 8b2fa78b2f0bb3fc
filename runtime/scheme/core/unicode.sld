;;; The runs of code points that have each Unicode property, as new vectors of where they start and
;;; stop.

(define-library (core unicode)
  (export alphabetic-bounds blank-bounds digit-bounds graphic-bounds lower-case-bounds
          punctuation-bounds symbol-bounds title-case-bounds upper-case-bounds white-space-bounds)
  (import (core builtins) (core primitives))
  (begin
    (define (alphabetic-bounds) (%alphabetic-bounds))
    (define (blank-bounds) (%blank-bounds))
    (define (digit-bounds) (%digit-bounds))
    (define (graphic-bounds) (%graphic-bounds))
    (define (lower-case-bounds) (%lower-case-bounds))
    (define (punctuation-bounds) (%punctuation-bounds))
    (define (symbol-bounds) (%symbol-bounds))
    (define (title-case-bounds) (%title-case-bounds))
    (define (upper-case-bounds) (%upper-case-bounds))
    (define (white-space-bounds) (%white-space-bounds))))
