;;; Roots, powers, logarithms and trigonometry, with the branch cuts of R7RS, section 6.2.6.
;;;
;;; `sqrt` and `expt` are exact where they can be. The others always give inexact results.

(define-library (core numbers elementary)
  (export acos angle-of asin atan cos exact-power exact-root exp expt largest-power-length log sin
          sqrt tan)
  (import (core builtins) (core exceptions) (core numbers arithmetic) (core numbers complex)
          (core numbers fractions) (core numbers integers) (core numbers kinds)
          (core numbers order) (core primitives))
  (begin
    (define (sqrt z)
      (if (%unlikely (or (not (%flonum? z)) (%fl< z 0.0))) (general-sqrt z) (%flsqrt z)))

    (define (general-sqrt z)
      (cond ((%flonum? z) (new-rectangular 0.0 (%flsqrt (%flabs z))))
            ((rectangular? z) (complex-root z))
            ((negative? (checked-number "sqrt" z)) (make-rectangular 0 (exact-root (- z))))
            (else (exact-root z))))

    ;; The root of an exact rational that is not negative.
    (define (exact-root q)
      (let ((above (integer-root (numerator-of q))) (below (integer-root (denominator-of q))))
        (if (and (= (square above) (numerator-of q)) (= (square below) (denominator-of q)))
            (fraction above below)
            (let ((power (%fxquotient (excess-power q) 2)))
              (%flscale (%flsqrt (scaled-down q (%fx* power 2))) power)))))

    ;; The power of two to take out of an exact rational to bring it among the flonums.
    (define (excess-power q)
      (if (%fixnum? q)
          0
          (let ((power (%fx- (%integer-length (numerator-of q)) (%integer-length (denominator-of q)))))
            (if (and (%fx< -1000 power) (%fx< power 1000)) 0 power))))

    (define (scaled-down q power)
      (real->flonum (if (eq? power 0) q (/ q (exact-power 2 power)))))

    ;; Finds the larger part first, as the other would suffer from cancellation.
    (define (complex-root z)
      (with-parts ((x y z))
        (let* ((half-sum (+ (/ (magnitude z) 2) (/ (abs x) 2)))
               (large (if (%flonum? half-sum) (%flsqrt half-sum) (exact-root half-sum)))
               (small (if (zero? large) large (/ y (* 2 large)))))
          (cond ((infinite? y) (make-rectangular +inf.0 y))
                ((negative? x) (make-rectangular (abs small) (if (negative? y) (- large) large)))
                (else (make-rectangular large small))))))

    ;;; Powers

    (define (expt base exponent)
      (cond ((eq? exponent 2) (square (checked-number "expt" base)))
            ((and (%flonum? base) (%fixnum? exponent) (fits-flonum? exponent))
             (%flpow base (%fixnum->flonum exponent)))
            ((exact-integer? exponent) (whole-power (checked-number "expt" base) exponent))
            (else (general-power (checked-number "expt" base) (checked-number "expt" exponent)))))

    (define (whole-power base n)
      (cond ((%flonum? base)
             (let ((size (%flpow (%flabs base) (real->flonum n))))
               (if (and (odd? n) (or (%fl< base 0.0) (same-flonum? base -0.0))) (- size) size)))
            ((rectangular? base)
             (when (exact? base) (check-power-length (complex-length base) base n))
             (if (negative? n) (/ (repeated-product base (- n))) (repeated-product base n)))
            (else (exact-power base n))))

    (define (exact-power q n)
      (let ((above (natural-power (numerator-of q) (abs n)))
            (below (natural-power (denominator-of q) (abs n))))
        (cond ((not (negative? n)) (fraction above below))
              ((eq? above 0) (error "expt: division by zero" q n))
              (else (fraction below above)))))

    ;; No power has more bits than this, which is four gigabytes of them.
    (define largest-power-length #x800000000)

    ;; `growth` is about how many bits each factor of `base` adds.
    (define (check-power-length growth base n)
      (unless (< (* growth (abs n)) largest-power-length)
        (error "expt: the result is too large" base n)))

    (define (complex-length z)
      (with-parts ((x y z))
        (if (and (eq? x 0) (eq? (abs y) 1))
            0
            (%integer-length (max (abs (numerator-of x)) (denominator-of x)
                                  (abs (numerator-of y)) (denominator-of y))))))

    (define (natural-power base n)
      (cond ((eq? n 0) 1)
            ((or (eq? base 0) (eq? base 1)) base)
            ((eq? base -1) (if (odd? n) -1 1))
            ((and (%fixnum? base) (%fixnum? n) (%fx< n 64)) (repeated-product base n))
            (else (check-power-length (%integer-length base) base n)
                  (%integer-power base n))))

    (define (repeated-product base n)
      (let loop ((base base) (n n) (product 1))
        (let ((product (if (odd? n) (* product base) product)))
          (if (< n 2) product (loop (square base) (quotient n 2) product)))))

    (define (general-power base exponent)
      (cond ((and (real? base) (real? exponent)
                  (or (not (negative? base)) (integer? exponent) (not (finite? exponent)))
                  (or (%flonum? base) (eq? (excess-power base) 0)))
             (%flpow (real->flonum base) (real->flonum exponent)))
            ((not (zero? base)) (exp (* exponent (log base))))
            ((zero? exponent) 1.0)
            ((positive? (real-part exponent)) (if (and (exact? base) (exact? exponent)) 0 0.0))
            (else (error "expt: division by zero" base exponent))))

    ;;; Each function below is the C library's on the reals in its domain, and a formula elsewhere.

    (define-syntax elementary-function
      (syntax-rules ()
        ((_ who z on-flonum on-others)
         (elementary-function who z on-flonum on-others #f))
        ((_ who z on-flonum on-others outside-domain?)
         (if (%unlikely (or (not (real? z)) outside-domain?))
             (on-others (checked-number who z))
             (on-flonum (real->flonum z))))))

    (define (exp z) (elementary-function "exp" z %flexp complex-exp))
    (define (sin z) (elementary-function "sin" z %flsin complex-sin))
    (define (cos z) (elementary-function "cos" z %flcos complex-cos))
    (define (tan z) (elementary-function "tan" z %fltan complex-tan))
    (define (asin z) (elementary-function "asin" z %flasin complex-asin (> (abs z) 1)))
    (define (acos z) (elementary-function "acos" z %flacos complex-acos (> (abs z) 1)))

    (define log
      (case-lambda
        ((z) (elementary-function "log" z %fllog general-log
                                  (or (negative? z) (%bignum? z) (ratio? z))))
        ((z base) (/ (log z) (log base)))))

    (define atan
      (case-lambda
        ((z) (elementary-function "atan" z %flatan complex-atan))
        ((y x) (angle-of (checked-real "atan" y) (checked-real "atan" x)))))

    ;; Exact numbers beyond the range of flonums are first brought into it, both by the same factor.
    (define (angle-of y x)
      (if (%unlikely (and (or (%bignum? y) (ratio? y) (%bignum? x) (ratio? x)) (exact? y) (exact? x)))
          (let ((power (excess-power (max (abs y) (abs x)))))
            (%flatan2 (scaled-down y power) (scaled-down x power)))
          (%flatan2 (real->flonum y) (real->flonum x))))

    (define (general-log z)
      (if (or (rectangular? z) (negative? z))
          (make-rectangular (real-log (magnitude z)) (angle z))
          (real-log z)))

    (define (real-log x)
      (if (%flonum? x)
          (%fllog x)
          (let ((power (excess-power x)))
            (%fl+ (%fllog (scaled-down x power)) (%fl* (%fixnum->flonum power) (%fllog 2.0))))))

    (define (complex-exp z)
      (make-polar (%flexp (real->flonum (real-part z))) (imag-part z)))

    (define (complex-sin z)
      (with-parts ((x y (inexact z)))
        (make-rectangular (* (%flsin x) (%flcosh y)) (* (%flcos x) (%flsinh y)))))

    (define (complex-cos z)
      (with-parts ((x y (inexact z)))
        (make-rectangular (* (%flcos x) (%flcosh y)) (- (* (%flsin x) (%flsinh y))))))

    ;; Far from the real axis the sine and the cosine overflow, but their quotient is a unit.
    (define (complex-tan z)
      (if (> (abs (imag-part z)) 700)
          (make-rectangular 0.0 (if (negative? (imag-part z)) -1.0 1.0))
          (/ (complex-sin z) (complex-cos z))))

    ;; The function is odd, and the sum does not cancel below the real axis, or on its right half.
    ;; Far from zero the square would overflow, and the root equals the other term.
    (define (complex-asin z)
      (cond ((if (zero? (imag-part z)) (negative? (real-part z)) (positive? (imag-part z)))
             (- (complex-asin (- z))))
            ((> (magnitude z) 1e100) (over-i (+ (log (times-i z)) (%fllog 2.0))))
            (else (over-i (log (+ (times-i z) (sqrt (- 1 (square z)))))))))

    (define (complex-acos z)
      (- (%flacos 0.0) (complex-asin z)))

    (define (complex-atan z)
      (over-i (/ (- (log (+ 1 (times-i z))) (log (- 1 (times-i z)))) 2)))))
