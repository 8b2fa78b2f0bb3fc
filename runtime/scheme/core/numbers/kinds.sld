;;; The kinds of number, and conversions between exact and inexact.
;;;
;;; Each number has one representation. A bignum lies outside the fixnums. A ratio is in lowest
;;; terms and its denominator is above one. The parts of a rectangular number are both flonums, or
;;; else both exact with an imaginary part that is not zero.

(define-library (core numbers kinds)
  (export checked-number checked-real complex? exact exact-integer? exact-rational? exact?
          excess-power finite? fits-flonum? flonum->exact flonum-finite? flonum-nan? has-flonums?
          inexact inexact? infinite? integer? make-ratio nan? new-rectangular number?
          ratio-denominator ratio-numerator ratio? rational? real->flonum real?
          rectangular-imaginary rectangular-real rectangular? same-boxed-number? same-flonum?
          scaled-down two-to-the-52)
  (import (core builtins) (core checks) (core equivalence) (core numbers complex)
          (core numbers fractions) (core primitives))
  (begin
    (define-record-type ratio
      (make-ratio numerator denominator)
      ratio?
      (numerator ratio-numerator)
      (denominator ratio-denominator))

    (define-record-type rectangular
      (new-rectangular real imaginary)
      rectangular?
      (real rectangular-real)
      (imaginary rectangular-imaginary))

    (define (exact-integer? value) (or (%fixnum? value) (%bignum? value)))
    (define (exact-rational? value) (or (exact-integer? value) (ratio? value)))
    (define (real? value) (or (%fixnum? value) (%flonum? value) (%bignum? value) (ratio? value)))
    (define (number? value) (or (real? value) (rectangular? value)))
    (define (complex? value) (number? value))

    (define (rational? value)
      (if (%flonum? value) (flonum-finite? value) (exact-rational? value)))

    (define (integer? value)
      (or (exact-integer? value)
          (and (%flonum? value) (flonum-finite? value) (%fl= value (flonum-truncate value)))))

    (define (checked-number who value)
      (if (number? value) value (wrong-type who "a number" value)))

    (define (checked-real who value)
      (if (real? value) value (wrong-type who "a real number" value)))

    (define (has-flonums? who z)
      (cond ((%fixnum? z) #f)
            ((rectangular? z) (%flonum? (rectangular-real z)))
            (else (%flonum? (checked-number who z)))))

    (define (inexact? z) (has-flonums? "inexact?" z))
    (define (exact? z) (not (has-flonums? "exact?" z)))

    (define (flonum-finite? x) (%fl< (%flabs x) +inf.0))
    (define (flonum-nan? x) (not (%fl= x x)))

    (define (has-part? who z flonum-test)
      (and (has-flonums? who z)
           (if (%flonum? z)
               (flonum-test z)
               (or (flonum-test (rectangular-real z)) (flonum-test (rectangular-imaginary z))))))

    (define (nan? z) (has-part? "nan?" z flonum-nan?))
    (define (infinite? z) (has-part? "infinite?" z (lambda (x) (%fl= (%flabs x) +inf.0))))
    (define (finite? z) (not (has-part? "finite?" z (lambda (x) (not (flonum-finite? x))))))

    ;; `eqv?` for flonums, bignums and records of any type.
    (define (same-boxed-number? a b)
      (cond ((%flonum? a) (and (%flonum? b) (same-flonum? a b)))
            ((%bignum? a) (and (%bignum? b) (eq? (%integer-compare a b) 0)))
            ((ratio? a)
             (and (ratio? b)
                  (eqv? (ratio-numerator a) (ratio-numerator b))
                  (eqv? (ratio-denominator a) (ratio-denominator b))))
            (else
             (and (rectangular? a)
                  (rectangular? b)
                  (eqv? (rectangular-real a) (rectangular-real b))
                  (eqv? (rectangular-imaginary a) (rectangular-imaginary b))))))

    ;; The two zeros differ, and all NaNs are alike.
    (define (same-flonum? a b)
      (if (%fl= a b)
          (or (not (%fl= a 0.0)) (%fl= (%fl/ 1.0 a) (%fl/ 1.0 b)))
          (and (flonum-nan? a) (flonum-nan? b))))

    ;;; Conversions

    ;; Every flonum from here up is an integer, and every integer below is a flonum.
    (define-syntax two-to-the-52 (syntax-rules () ((_) 4503599627370496.0)))

    (define (inexact z)
      (cond ((%flonum? z) z)
            ((%fixnum? z) (%fixnum->flonum z))
            ((rectangular? z)
             (new-rectangular (real->flonum (rectangular-real z))
                              (real->flonum (rectangular-imaginary z))))
            (else (fraction->flonum (checked-number "inexact" z)))))

    (define (real->flonum x)
      (cond ((%flonum? x) x)
            ((%fixnum? x) (%fixnum->flonum x))
            (else (fraction->flonum x))))

    ;; `q` is a bignum or a ratio.
    (define (fraction->flonum q)
      (if (ratio? q)
          (let ((above (ratio-numerator q)) (below (ratio-denominator q)))
            (if (and (fits-flonum? above) (fits-flonum? below))
                (%fl/ (%fixnum->flonum above) (%fixnum->flonum below))
                (%ratio->flonum above below)))
          (%integer->flonum q)))

    ;; The power of two to take out of a real to bring it well among the flonums, or 0 if it is
    ;; there. What is left is near 2^600 or 2^-600, on the side where the real was, so its product
    ;; or quotient with a flonum leaves the range only if the real's would.
    (define (excess-power x)
      (if (or (%fixnum? x) (%flonum? x))
          0
          (let ((power (%fx- (%integer-length (numerator-of x))
                             (%integer-length (denominator-of x)))))
            (cond ((%fx< 1000 power) (%fx- power 600))
                  ((%fx< power -1000) (%fx+ power 600))
                  (else 0)))))

    ;; The flonum nearest to a real that is divided by two to `power`.
    (define (scaled-down x power)
      (cond ((or (eq? power 0) (eq? x 0)) (real->flonum x))
            ((%flonum? x) (%flscale x (%fx- 0 power)))
            (else (%scaled-ratio (numerator-of x) (denominator-of x) (%fx- 0 power)))))

    (define (fits-flonum? n)
      (and (%fixnum? n) (%fl< (%flabs (%fixnum->flonum n)) (two-to-the-52))))

    (define (exact z)
      (cond ((%fixnum? z) z)
            ((%unlikely (not (small-whole-flonum? z))) (general-exact z))
            (else (%flonum->fixnum z))))

    (define (small-whole-flonum? x)
      (and (%flonum? x)
           (%fl< (%flabs x) (two-to-the-52))
           (%fl= x (%fixnum->flonum (%flonum->fixnum x)))))

    (define (general-exact z)
      (cond ((%flonum? z) (flonum->exact z))
            ((not (has-flonums? "exact" z)) z)
            (else
             (make-rectangular (flonum->exact (rectangular-real z))
                               (flonum->exact (rectangular-imaginary z))))))

    (define (flonum->exact x)
      (unless (flonum-finite? x) (wrong-type "exact" "a finite number" x))
      (let* ((places (%binary-places x))
             (above (%flonum->integer (%flscale x places))))
        (if (eq? places 0) above (make-ratio above (%integer-power 2 places)))))))
