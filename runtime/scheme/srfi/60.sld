;;; SRFI 60: integers as bits. Most of it is SRFI 151 under other names.

(define-library (srfi 60)
  (export arithmetic-shift bit-count bit-field bit-set? bitwise-and bitwise-if bitwise-ior
          bitwise-not bitwise-xor booleans->integer copy-bit copy-bit-field first-set-bit
          integer->list integer-length list->integer reverse-bit-field rotate-bit-field
          (rename any-bit-set? any-bits-set?) (rename any-bit-set? logtest)
          (rename arithmetic-shift ash) (rename bit-count logcount) (rename bit-set? logbit?)
          (rename bitwise-and logand) (rename bitwise-if bitwise-merge) (rename bitwise-ior logior)
          (rename bitwise-not lognot) (rename bitwise-xor logxor)
          (rename first-set-bit log2-binary-factors))
  (import (scheme base) (scheme case-lambda) (srfi 151) (core checks)
          (only (core numbers bits) check-integers checked-place) (internal bit-fields))
  (begin
    (define (copy-bit-field to from start end)
      (check-integers "copy-bit-field" to from)
      (check-field "copy-bit-field" start end)
      (with-field to from start end))

    (define (rotate-bit-field i count start end) (rotated "rotate-bit-field" i count start end))
    (define (reverse-bit-field i start end) (reversed "reverse-bit-field" i start end))

    ;;; These lists begin with the highest bit.

    (define integer->list
      (case-lambda
        ((i) (reverse (lowest-first "integer->list" i #f)))
        ((i size) (reverse (lowest-first "integer->list" i (checked-place "integer->list" size))))))

    (define (highest-first->bits who booleans)
      (booleans->bits who (list->vector (reverse (checked-list who booleans)))))

    (define (list->integer booleans) (highest-first->bits "list->integer" booleans))
    (define (booleans->integer . booleans) (highest-first->bits "booleans->integer" booleans))))
