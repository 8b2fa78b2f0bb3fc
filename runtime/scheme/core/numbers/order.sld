;;; Comparisons. They are exact even between an exact number and a flonum, and so transitive.

(define-library (core numbers order)
  (export %less < <= = > >= comparing-lambda max min negative? positive? zero?)
  (import (core builtins) (core checks) (core numbers arithmetic) (core numbers complex)
          (core numbers fractions) (core numbers kinds) (core primitives))
  (begin
    (define (%equal a b)
      (cond ((and (%fixnum? a) (%fixnum? b)) (eq? a b))
            ((and (%flonum? a) (%flonum? b)) (%fl= a b))
            ((and (real? a) (real? b)) (eq? (compare-reals a b) 0))
            (else
             (let ((a (checked-number "=" a)) (b (checked-number "=" b)))
               (and (%equal (real-part a) (real-part b)) (%equal (imag-part a) (imag-part b)))))))

    (define (%less a b)
      (cond ((and (%fixnum? a) (%fixnum? b)) (%fx< a b))
            ((and (%flonum? a) (%flonum? b)) (%fl< a b))
            (else (eq? (compare-reals a b) -1))))

    (define (%at-most a b)
      (cond ((and (%fixnum? a) (%fixnum? b)) (%fx<= a b))
            ((and (%flonum? a) (%flonum? b)) (%fl<= a b))
            (else (let ((order (compare-reals a b))) (or (eq? order -1) (eq? order 0))))))

    ;; -1, 0 or 1, as `a` is less than, equal to or greater than `b`; or #f if either is a NaN.
    (define (compare-reals a b)
      (cond ((and (%fixnum? a) (%fixnum? b)) (cond ((%fx< a b) -1) ((eq? a b) 0) (else 1)))
            ((and (exact-integer? a) (exact-integer? b)) (%integer-compare a b))
            ((and (exact-rational? a) (exact-rational? b))
             (compare-reals (%multiply (numerator-of a) (denominator-of b))
                            (%multiply (numerator-of b) (denominator-of a))))
            (else
             (compare-with-flonum (checked-real "comparison" a) (checked-real "comparison" b)))))

    ;; Rounding keeps order, so exact values matter only if the rounded ones are equal.
    (define (compare-with-flonum a b)
      (let ((x (real->flonum a)) (y (real->flonum b)))
        (cond ((%fl< x y) -1)
              ((%fl< y x) 1)
              ((not (%fl= x y)) #f)
              ((and (%flonum? a) (%flonum? b)) 0)
              ((flonum-finite? x) (compare-reals (exact a) (exact b)))
              ((eq? (%flonum? a) (%fl< 0.0 x)) 1)
              (else -1))))

    (define-syntax comparing-lambda
      (syntax-rules ()
        ((_ (a b) related?)
         (case-lambda
           ((a b) related?)
           ((first second third)
            (let* ((front (let ((a first) (b second)) related?))
                   (back (let ((a second) (b third)) related?)))
              (and front back)))
           ((first . rest) (chained? (lambda (a b) related?) first rest))))))

    (define = (comparing-lambda (a b) (%equal a b)))
    (define < (comparing-lambda (a b) (%less a b)))
    (define > (comparing-lambda (a b) (%less b a)))
    (define <= (comparing-lambda (a b) (%at-most a b)))
    (define >= (comparing-lambda (a b) (%at-most b a)))

    (define (zero? z) (%equal z 0))
    (define (positive? x) (%less 0 x))
    (define (negative? x) (%less x 0))

    (define max (folding-lambda maximum ((x) (checked-real "max" x))))
    (define min (folding-lambda minimum ((x) (checked-real "min" x))))

    (define (maximum a b)
      (cond ((and (%fixnum? a) (%fixnum? b)) (if (%fx< a b) b a))
            ((and (%flonum? a) (%flonum? b)) (if (or (%fl< a b) (flonum-nan? b)) b a))
            (else (extreme "max" a b -1))))

    (define (minimum a b)
      (cond ((and (%fixnum? a) (%fixnum? b)) (if (%fx< b a) b a))
            ((and (%flonum? a) (%flonum? b)) (if (or (%fl< b a) (flonum-nan? b)) b a))
            (else (extreme "min" a b 1))))

    ;; `b` if `a` stands in `order` to it, and else `a`. A flonum makes the result inexact.
    (define (extreme who a b order)
      (let* ((found (compare-reals (checked-real who a) (checked-real who b)))
             (chosen (if (eq? found order) b a)))
        (cond ((not found) +nan.0)
              ((or (%flonum? a) (%flonum? b)) (real->flonum chosen))
              (else chosen))))))
