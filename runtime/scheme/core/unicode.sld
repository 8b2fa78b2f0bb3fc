;;; The runs of code points that have each Unicode property, as new vectors of where they start and
;;; stop.

(define-library (core unicode)
  (export alphabetic-bounds blank-bounds digit-bounds graphic-bounds lower-case-bounds
          punctuation-bounds symbol-bounds title-case-bounds upper-case-bounds white-space-bounds)
  (import (core builtins) (core checks) (core primitives) (core vectors))
  (begin
    (define (codes chars)
      (let ((result (make-vector (string-length chars) 0)))
        (do-range (index 0 (string-length chars))
          (%vector-set! result index (char->integer (%string-ref chars index))))
        result))

    (define (alphabetic-bounds) (codes (%alphabetic-bounds)))
    (define (blank-bounds) (codes (%blank-bounds)))
    (define (digit-bounds) (codes (%digit-bounds)))
    (define (graphic-bounds) (codes (%graphic-bounds)))
    (define (lower-case-bounds) (codes (%lower-case-bounds)))
    (define (punctuation-bounds) (codes (%punctuation-bounds)))
    (define (symbol-bounds) (codes (%symbol-bounds)))
    (define (title-case-bounds) (codes (%title-case-bounds)))
    (define (upper-case-bounds) (codes (%upper-case-bounds)))
    (define (white-space-bounds) (codes (%white-space-bounds)))))
