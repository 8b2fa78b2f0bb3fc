;;; From numbers to text. Every program reaches `numeral`, so it does no general arithmetic.

(define-library (core numbers printing)
  (export check-radix fixnum->string number->string numeral sign?)
  (import (core builtins) (core checks) (core numbers kinds) (core primitives) (core strings))
  (begin
    (define number->string
      (case-lambda
        ((z) (numeral (checked-number "number->string" z) 10))
        ((z radix)
         (check-radix "number->string" radix)
         (if (%unlikely (and (has-flonums? "number->string" z) (not (eq? radix 10))))
             (string-append "#i" (spell-parts z (lambda (x) (flonum-as-fraction x radix))))
             (numeral z radix)))))

    (define (check-radix who radix)
      (unless (and (%fixnum? radix) (%fx<= 2 radix) (%fx<= radix 36))
        (wrong-type who "a radix from 2 to 36" radix)))

    (define (numeral z radix)
      (if (%fixnum? z)
          (fixnum->string z radix)
          (spell-parts z (lambda (x) (real-numeral x radix)))))

    (define (real-numeral x radix)
      (cond ((%fixnum? x) (fixnum->string x radix))
            ((%flonum? x) (%flonum->string x))
            ((%bignum? x) (%bignum->string x radix))
            (else (%join-strings (%join-strings (real-numeral (ratio-numerator x) radix) "/")
                                 (real-numeral (ratio-denominator x) radix)))))

    ;; Only decimals may have a point.
    (define (flonum-as-fraction x radix)
      (cond ((not (flonum-finite? x)) (%flonum->string x))
            ((same-flonum? x -0.0) "-0")
            (else (real-numeral (flonum->exact x) radix))))

    (define (spell-parts z spell)
      (if (%unlikely (rectangular? z))
          (let ((real (rectangular-real z)) (imaginary (rectangular-imaginary z)))
            (%join-strings (if (eq? real 0) "" (spell real))
                           (%join-strings (cond ((eq? imaginary 1) "+")
                                                ((eq? imaginary -1) "-")
                                                (else (with-sign (spell imaginary))))
                                          "i")))
          (spell z)))

    (define (with-sign text)
      (if (sign? (%string-ref text 0)) text (%join-strings "+" text)))

    (define (sign? char)
      (or (eq? char #\+) (eq? char #\-)))

    ;; Division by a constant is a multiplication.
    (define-syntax less-a-digit
      (syntax-rules ()
        ((_ n radix) (if (eq? radix 10) (%fxquotient n 10) (%fxquotient n radix)))))

    ;; Works on the negative of the magnitude, as the least fixnum has no positive counterpart.
    (define (fixnum->string n radix)
      (let* ((negated (if (%fx< n 0) n (%fx- 0 n)))
             (size (let count ((rest (less-a-digit negated radix)) (size (if (%fx< n 0) 2 1)))
                     (if (eq? rest 0) size (count (less-a-digit rest radix) (%fx+ size 1)))))
             (text (%make-characters size #\-)))
        (let fill ((rest negated) (index (%fx- size 1)))
          (let* ((next (less-a-digit rest radix))
                 (digit (%fx- (%fx* next radix) rest)))
            (%string-set! text index (%string-ref "0123456789abcdefghijklmnopqrstuvwxyz" digit))
            (if (eq? next 0) text (fill next (%fx- index 1)))))))))
