;;; Sums, differences, products and quotients.
;;;
;;; The compiler does the common cases of `%add` and its kin in line, and calls them for the rest.

(define-library (core numbers arithmetic)
  (export %add %multiply %subtract * + - / abs folding-lambda square)
  (import (core builtins) (core numbers complex) (core numbers fractions) (core numbers kinds)
          (core numbers order) (core primitives))
  (begin
    ;; Applies the operation for the simplest kind of number that holds both operands.
    (define-syntax by-kind
      (syntax-rules ()
        ((_ who a b on-fixnums on-flonums on-integers on-fractions on-mixed on-complex)
         (cond ((and (%fixnum? a) (%fixnum? b)) on-fixnums)
               ((and (%flonum? a) (%flonum? b)) (on-flonums a b))
               ((and (rectangular? a) (rectangular? b)) (on-complex a b))
               ((and (exact-integer? a) (exact-integer? b)) (on-integers a b))
               ((and (exact-rational? a) (exact-rational? b))
                (on-fractions (numerator-of a) (denominator-of a)
                              (numerator-of b) (denominator-of b)))
               ((not (and (real? a) (real? b)))
                (on-complex (checked-number who a) (checked-number who b)))
               ((or (%fixnum? a) (%fixnum? b)) (on-flonums (real->flonum a) (real->flonum b)))
               (else on-mixed)))))

    ;;; A bignum or a ratio beside a flonum may be out of range although the result is not.

    (define-syntax mixed-sum
      (syntax-rules ()
        ((_ combine a b)
         (let* ((power (excess-power (if (%flonum? a) b a))) (power (if (%fx< power 0) 0 power)))
           (%flscale (combine (scaled-down a power) (scaled-down b power)) power)))))

    (define-syntax mixed-product
      (syntax-rules ()
        ((_ combine combine-powers a b)
         (let ((first (excess-power a)) (second (excess-power b)))
           (%flscale (combine (scaled-down a first) (scaled-down b second))
                     (combine-powers first second))))))

    (define (%add a b)
      (by-kind "+" a b (if (%fx+overflows? a b) (%integer-add a b) (%fx+ a b))
               %fl+ %integer-add add-fractions (mixed-sum %fl+ a b) add-complex))

    (define (%subtract a b)
      (by-kind "-" a b (if (%fx-overflows? a b) (%integer-subtract a b) (%fx- a b))
               %fl- %integer-subtract subtract-fractions (mixed-sum %fl- a b) subtract-complex))

    (define (%multiply a b)
      (by-kind "*" a b (if (%fx*overflows? a b) (%integer-multiply a b) (%fx* a b))
               %fl* %integer-multiply multiply-fractions (mixed-product %fl* %fx+ a b)
               multiply-complex))

    (define (%divide a b)
      (by-kind "/" a b (divide-integers a b)
               %fl/ divide-integers divide-fractions (mixed-product %fl/ %fx- a b) divide-complex))

    ;; A procedure that combines its arguments from the left, with `clause` for fewer than two.
    (define-syntax folding-lambda
      (syntax-rules ()
        ((_ combine clause ...)
         (case-lambda
           ((a b) (combine a b))
           ((a b c) (combine (combine a b) c))
           ((a b c d) (combine (combine (combine a b) c) d))
           ((a b c d e) (combine (combine (combine (combine a b) c) d) e))
           clause ...
           ((first . rest)
            (let loop ((result first) (rest rest))
              (if (null? rest) result (loop (combine result (car rest)) (cdr rest)))))))))

    (define + (folding-lambda %add ((z) (checked-number "+" z)) (() 0)))
    (define * (folding-lambda %multiply ((z) (checked-number "*" z)) (() 1)))
    (define - (folding-lambda %subtract ((z) (negate z))))
    (define / (folding-lambda %divide ((z) (%divide 1 z))))

    ;; Taking 0.0 from zero would not give -0.0.
    (define (negate z)
      (cond ((%flonum? z) (%fl- -0.0 z))
            ((%unlikely (rectangular? z)) (%multiply -1 z))
            (else (%subtract 0 z))))

    (define (square z) (%multiply z z))

    (define (abs x)
      (cond ((%flonum? x) (%flabs x))
            ((%fixnum? x) (if (%fx< x 0) (%subtract 0 x) x))
            (else (general-abs x))))

    (define (general-abs x)
      (if (%less (checked-real "abs" x) 0) (%subtract 0 x) x))))
