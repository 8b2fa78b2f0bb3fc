;;; Exact rationals, and rounding.
;;;
;;; The operations take a/b and c/d in lowest terms, and cancel before they multiply, so that common
;;; divisors are sought in the smallest numbers (Knuth, Seminumerical Algorithms, 4.5.1).

(define-library (core numbers fractions)
  (export add-fractions ceiling denominator denominator-of divide-fractions divide-integers
          flonum-ceiling flonum-floor flonum-round flonum-truncate floor fraction multiply-fractions
          numerator numerator-of rationalize round subtract-fractions truncate)
  (import (core builtins) (core checks) (core numbers arithmetic) (core numbers integers)
          (core numbers kinds) (core numbers order) (core primitives))
  (begin
    (define (numerator-of q) (if (ratio? q) (ratio-numerator q) q))
    (define (denominator-of q) (if (ratio? q) (ratio-denominator q) 1))

    ;; The terms have no common divisor.
    (define (fraction above below)
      (cond ((eq? below 1) above)
            ((negative? below) (fraction (%subtract 0 above) (%subtract 0 below)))
            (else (make-ratio above below))))

    (define (cancel n divisor)
      (if (eq? divisor 1) n (%quotient n divisor)))

    (define (divide-integers a b)
      (when (eq? b 0) (division-by-zero "/" a))
      (let ((common (common-divisor a b)))
        (fraction (cancel a common) (cancel b common))))

    (define (add-fractions a b c d)
      (let* ((shared (common-divisor b d))
             (b (cancel b shared))
             (sum (%add (%multiply a (cancel d shared)) (%multiply c b)))
             (common (common-divisor sum shared)))
        (fraction (cancel sum common) (%multiply b (cancel d common)))))

    (define (subtract-fractions a b c d)
      (add-fractions a b (%subtract 0 c) d))

    (define (multiply-fractions a b c d)
      (let ((falling (common-divisor a d)) (rising (common-divisor c b)))
        (fraction (%multiply (cancel a falling) (cancel c rising))
                  (%multiply (cancel b rising) (cancel d falling)))))

    (define (divide-fractions a b c d)
      (when (eq? c 0) (division-by-zero "/" (fraction a b)))
      (multiply-fractions a b d c))

    (define (term-of who term q)
      (cond ((exact-rational? q) (term q))
            ((rational? q) (real->flonum (term (flonum->exact q))))
            (else (wrong-type who "a rational number" q))))

    (define (numerator q) (term-of "numerator" numerator-of q))
    (define (denominator q) (term-of "denominator" denominator-of q))

    ;;; Rounding

    (define-syntax rounding-lambda
      (syntax-rules ()
        ((_ who on-flonum on-ratio)
         (lambda (x)
           (cond ((%flonum? x) (on-flonum x))
                 ((exact-integer? x) x)
                 ((ratio? x) (on-ratio (ratio-numerator x) (ratio-denominator x)))
                 (else (wrong-type who "a real number" x)))))))

    (define floor (rounding-lambda "floor" flonum-floor exact-floor-quotient))
    (define ceiling (rounding-lambda "ceiling" flonum-ceiling ratio-ceiling))
    (define truncate (rounding-lambda "truncate" flonum-truncate %quotient))
    (define round (rounding-lambda "round" flonum-round ratio-round))

    (define (ratio-ceiling above below)
      (%add (exact-floor-quotient above below) 1))

    (define (ratio-round above below)
      (let ((nearest (exact-floor-quotient (%add (%multiply above 2) below) (%multiply below 2))))
        (if (and (eq? below 2) (odd? nearest)) (%subtract nearest 1) nearest)))

    ;; Here and below, a zero takes the sign of `x`.
    (define (flonum-truncate x)
      (cond ((%fl< (%flabs x) 1.0) (%fl* x 0.0))
            ((%fl< (%flabs x) (two-to-the-52)) (%fixnum->flonum (%flonum->fixnum x)))
            (else x)))

    (define (flonum-floor x)
      (let ((whole (flonum-truncate x)))
        (if (%fl< x whole) (%fl- whole 1.0) whole)))

    (define (flonum-ceiling x)
      (let ((whole (flonum-truncate x)))
        (if (%fl< whole x) (%fl+ whole 1.0) whole)))

    ;; The sum has no room for a fraction, so the processor rounds it, to even.
    (define (flonum-round x)
      (cond ((%fl<= (%flabs x) 0.5) (%fl* x 0.0))
            ((%fl<= (two-to-the-52) (%flabs x)) x)
            ((%fl< x 0.0) (%fl+ (%fl- x (two-to-the-52)) (two-to-the-52)))
            (else (%fl- (%fl+ x (two-to-the-52)) (two-to-the-52)))))

    (define (rationalize x tolerance)
      (let ((x (checked-real "rationalize" x))
            (tolerance (abs (checked-real "rationalize" tolerance))))
        (cond ((and (exact? x) (exact? tolerance))
               (simplest-between (- x tolerance) (+ x tolerance)))
              ((and (finite? x) (finite? tolerance))
               (inexact (rationalize (exact x) (exact tolerance))))
              ((finite? tolerance) x)
              ((and (finite? x) (infinite? tolerance)) 0.0)
              (else +nan.0))))

    (define (simplest-between low high)
      (let ((whole (floor low)))
        (cond ((negative? high) (- (simplest-between (- high) (- low))))
              ((not (positive? low)) 0)
              ((= whole low) whole)
              ((< whole (floor high)) (+ whole 1))
              (else (+ whole (/ (simplest-between (/ (- high whole)) (/ (- low whole)))))))))))
