;;; The basic operations on integers as bits, in two's complement.
;;;
;;; The compiler does `%bitwise-and`, `%bitwise-or`, `%bitwise-xor` and `%shift` on fixnums in line,
;;; and calls them for the rest.

(define-library (core numbers bits)
  (export arithmetic-shift bit-count bit-set? bitwise-and bitwise-ior bitwise-not bitwise-xor
          check-integers checked-place first-set-bit integer-length)
  (import (core builtins) (core checks) (core exceptions) (core numbers arithmetic)
          (core numbers elementary) (core numbers fixnums) (core numbers kinds)
          (core numbers order) (core primitives))
  (begin
    (define-syntax check-integers
      (syntax-rules ()
        ((_ who i ...) (begin (unless (or (%fixnum? i) (%bignum? i)) (not-an-integer who i)) ...))))

    (define (not-an-integer who value) (wrong-type who "an exact integer" value))

    (define (checked-place who index)
      (check-count who index)
      index)

    (define-syntax by-size
      (syntax-rules ()
        ((_ who (i ...) on-fixnums on-integers)
         (cond ((and (%fixnum? i) ...) on-fixnums)
               (else (check-integers who i ...) on-integers)))))

    (define (%bitwise-and i j) (by-size "bitwise-and" (i j) (%fxand i j) (%integer-and i j)))
    (define (%bitwise-or i j) (by-size "bitwise-ior" (i j) (%fxor i j) (%integer-or i j)))
    (define (%bitwise-xor i j) (by-size "bitwise-xor" (i j) (%fxxor i j) (%integer-xor i j)))

    (define bitwise-and (folding-lambda %bitwise-and ((i) (%bitwise-and i -1)) (() -1)))
    (define bitwise-ior (folding-lambda %bitwise-or ((i) (%bitwise-or i 0)) (() 0)))
    (define bitwise-xor (folding-lambda %bitwise-xor ((i) (%bitwise-xor i 0)) (() 0)))

    (define (bitwise-not i)
      (check-integers "bitwise-not" i)
      (%bitwise-xor i -1))

    (define (%shift i count)
      (check-integers "arithmetic-shift" i count)
      (cond ((and (%fixnum? i) (%fixnum? count) (%fx<= count 0))
             (%fxshift-right i (if (%fx< count -60) 60 (%fx- 0 count))))
            ((and (%fixnum? count) (%fx< count largest-power-length)) (%integer-shift i count))
            ((eq? i 0) 0)
            ((negative? count) (if (negative? i) -1 0))
            (else (error "arithmetic-shift: the result is too large" i count))))

    (define (arithmetic-shift i count) (%shift i count))

    (define (bit-count i)
      (by-size "bit-count" (i) (count-ones i) (%bignum-bit-count i)))

    (define (integer-length i)
      (by-size "integer-length" (i) (fixnum-length i)
               (%integer-length (if (negative? i) (%integer-add i 1) i))))

    (define (first-set-bit i)
      (by-size "first-set-bit" (i) (fxfirst-set-bit i) (%bignum-first-bit i)))

    (define (bit-set? index i)
      (if (%unlikely (not (and (%fixnum? index) (%fx<= 0 index) (%fx<= index 60) (%fixnum? i))))
          (general-bit-set? index i)
          (eq? (%fxand (%fxshift-right i index) 1) 1)))

    (define (general-bit-set? index i)
      (check-integers "bit-set?" index i)
      (cond ((negative? index) (out-of-range "bit-set?" index))
            ((and (%fixnum? index) (%bignum? i)) (%bignum-bit? i index))
            (else (negative? i))))))
