;;; Roots, powers, logarithms and trigonometry, with the branch cuts of R7RS, section 6.2.6.
;;;
;;; `sqrt` and `expt` are exact where they can be. The others always give inexact results.

(define-library (core numbers elementary)
  (export acos angle-of asin atan cos exact-power exact-root exp expt largest-power-length log sin
          sqrt tan)
  (import (core builtins) (core equivalence) (core exceptions) (core numbers arithmetic)
          (core numbers complex) (core numbers fractions) (core numbers integers)
          (core numbers kinds) (core numbers order) (core numbers plane) (core primitives))
  (begin
    (define (sqrt z)
      (if (%unlikely (or (not (%flonum? z)) (%fl< z 0.0))) (general-sqrt z) (%flsqrt z)))

    (define (general-sqrt z)
      (cond ((%flonum? z) (new-rectangular 0.0 (%flsqrt (%flabs z))))
            ((rectangular? z) (principal (complex-root z)))
            ((negative? (checked-number "sqrt" z)) (make-rectangular 0 (exact-root (- z))))
            (else (exact-root z))))

    ;; The report wants a root with no real part to lie above the axis, even for a negative zero.
    (define (principal root)
      (if (and (rectangular? root) (eqv? (real-part root) 0.0) (negative? (imag-part root)))
          (new-rectangular 0.0 (- (imag-part root)))
          root))

    ;; The root of an exact rational that is not negative.
    (define (exact-root q)
      (let ((above (integer-root (numerator-of q))) (below (integer-root (denominator-of q))))
        (if (and (= (square above) (numerator-of q)) (= (square below) (denominator-of q)))
            (fraction above below)
            (let ((power (%fxquotient (excess-power q) 2)))
              (%flscale (%flsqrt (scaled-down q (%fx* power 2))) power)))))

    ;; The root of an exact number is exact if its magnitude is, and then the larger part too.
    (define (complex-root z)
      (with-parts ((x y z))
        (let* ((size (and (exact? z) (magnitude z)))
               (large (and size (exact? size) (exact-root (/ (+ size (abs x)) 2)))))
          (cond ((not (and large (exact? large)))
                 (let* ((half (%fxquotient (parts-excess x y) 2)) (power (%fx* half 2))
                        (root (plane-sqrt (scaled-down x power) (scaled-down y power))))
                   (new-rectangular (%flscale (real-part root) half)
                                    (%flscale (imag-part root) half))))
                ((negative? x)
                 (make-rectangular (/ (abs y) (* 2 large)) (if (negative? y) (- large) large)))
                (else (make-rectangular large (/ y (* 2 large))))))))

    ;; The power of two to take out of two reals together, if one is beyond the flonums.
    (define (parts-excess x y)
      (cond ((%flonum? x) (excess-power y))
            ((or (%flonum? y) (< (abs y) (abs x))) (excess-power x))
            (else (excess-power y))))

    ;;; Powers

    (define (expt base exponent)
      (if (eq? exponent 2) (square (checked-number "expt" base)) (%power base exponent)))

    ;; The compiler works out a power of constants, and does one of two in line.
    (define (%power base exponent)
      (cond ((and (%flonum? base) (%fixnum? exponent) (fits-flonum? exponent))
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
                  (or (not (negative? base)) (integer? exponent) (not (finite? exponent))))
             (real-power base exponent))
            ((not (zero? base)) (exp (* exponent (log base))))
            ((zero? exponent) 1.0)
            ((positive? (real-part exponent)) (if (and (exact? base) (exact? exponent)) 0 0.0))
            (else (error "expt: division by zero" base exponent))))

    (define (real-power base exponent)
      (let* ((excess (excess-power base))
             (rounded (real->flonum exponent))
             ;; An exponent that is too small for a flonum must not pass for zero.
             (y (if (ratio? exponent) (%flcopysign (max (%flabs rounded) 5e-324) rounded) rounded))
             (power (%flpow (scaled-down base excess) y)))
        (if (and (not (eq? excess 0)) (%fl< (%flabs y) 2.0))
            (let* ((rest (* excess (exact y))) (whole (floor rest)))
              (%flscale (%fl* power (%flexp2 (real->flonum (- rest whole)))) whole))
            power)))

    ;;; Each function below is the C library's on the reals in its domain, and elsewhere that of
    ;;; (core numbers plane).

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
                                  (or (not (positive? z)) (%bignum? z) (ratio? z))))
        ((z base) (/ (log z) (log base)))))

    (define atan
      (case-lambda
        ((z) (elementary-function "atan" z %flatan complex-atan))
        ((y x) (angle-of (checked-real "atan" y) (checked-real "atan" x)))))

    (define (angle-of y x)
      (if (%unlikely (or (%bignum? y) (ratio? y) (%bignum? x) (ratio? x)))
          (let ((power (parts-excess x y)))
            (%flatan2 (scaled-down y power) (scaled-down x power)))
          (%flatan2 (real->flonum y) (real->flonum x))))

    (define (general-log z)
      (cond ((rectangular? z)
             (with-parts ((x y z))
               (let ((power (parts-excess x y)))
                 (+ (plane-log (scaled-down x power) (scaled-down y power)) (* power log-of-two)))))
            ((or (negative? z) (eqv? z -0.0)) (new-rectangular (real-log (- z)) (angle z)))
            (else (real-log z))))

    (define (real-log x)
      (if (and (ratio? x) (< 0.5 (real->flonum x) 2.0))
          (%fllog1p (real->flonum (- x 1)))
          (let ((power (excess-power x)))
            (%fl+ (%fllog (scaled-down x power)) (%fl* (%fixnum->flonum power) log-of-two)))))

    (define-syntax on-plane
      (syntax-rules ()
        ((_ function z) (function (real->flonum (real-part z)) (real->flonum (imag-part z))))))

    (define (complex-exp z) (on-plane plane-exp z))
    (define (complex-sin z) (on-plane plane-sin z))
    (define (complex-cos z) (on-plane plane-cos z))
    (define (complex-tan z) (on-plane plane-tan z))

    ;;; An exact zero has no sign to choose a side of a cut. The report's formulas put it on the
    ;;; side from which the cut is reached anticlockwise.

    (define (complex-atan z)
      (with-parts ((x y z))
        (plane-atan (if (and (eq? x 0) (< y -1)) -0.0 (real->flonum x)) (real->flonum y))))

    ;; Far from zero, doubling the argument only adds log 2 to the size of the imaginary part.
    (define-syntax inverse-on-plane
      (syntax-rules ()
        ((_ function z)
         (with-parts ((x y z))
           (let* ((power (max (parts-excess x y) 0))
                  (result (function (scaled-down x power)
                                    (if (and (eq? y 0) (> x 1)) -0.0 (scaled-down y power))))
                  (height (imag-part result)))
             (new-rectangular (real-part result)
                              (+ height (%flcopysign (* power log-of-two) height))))))))

    (define (complex-asin z) (inverse-on-plane plane-asin z))
    (define (complex-acos z) (inverse-on-plane plane-acos z))))
