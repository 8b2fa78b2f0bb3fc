;;; Division of integers, exact or not, and what rests on it.

(define-library (core numbers integers)
  (export %quotient common-divisor division-by-zero even? exact-floor-quotient exact-integer-sqrt
          floor-quotient floor-remainder floor/ gcd general-odd? integer-root lcm modulo odd?
          quotient remainder truncate-quotient truncate-remainder truncate/)
  (import (core builtins) (core checks) (core exceptions) (core numbers arithmetic)
          (core numbers kinds) (core numbers order) (core primitives) (core strings) (core values))
  (begin
    (define (division-by-zero who dividend)
      (error (string-append who ": division by zero") dividend))

    (define (integer->exact who n)
      (cond ((exact-integer? n) n)
            ((integer? n) (%flonum->integer n))
            (else (wrong-type who "an integer" n))))

    ;; The result of `operation` on the exact values of two integers, one of which is a flonum.
    (define-syntax through-exact
      (syntax-rules ()
        ((_ who operation a b)
         (real->flonum (operation (integer->exact who a) (integer->exact who b))))))

    (define-syntax dividing
      (syntax-rules ()
        ((_ (who operation a b) on-fixnums on-integers)
         (cond ((eq? b 0) (division-by-zero who a))
               ((and (%fixnum? a) (%fixnum? b)) on-fixnums)
               ((and (exact-integer? a) (exact-integer? b)) on-integers)
               (else (through-exact who operation a b))))))

    (define (%quotient a b)
      (dividing ("quotient" %quotient a b)
                (if (eq? b -1) (%subtract 0 a) (%fxquotient a b))
                (%integer-quotient a b)))

    (define (%remainder a b)
      (dividing ("remainder" %remainder a b)
                (%fxremainder a b)
                (%integer-remainder a b)))

    (define (%modulo a b)
      (dividing ("modulo" %modulo a b)
                (let ((rest (%fxremainder a b)))
                  (if (or (eq? rest 0) (%fx>= (%fxxor rest b) 0)) rest (%fx+ rest b)))
                (let ((rest (%integer-remainder a b)))
                  (if (or (eq? rest 0) (eq? (negative? rest) (negative? b)))
                      rest
                      (%integer-add rest b)))))

    (define (floor-quotient a b)
      (dividing ("floor-quotient" floor-quotient a b)
                (if (and (%fx>= a 0) (%fx> b 0)) (%fxquotient a b) (exact-floor-quotient a b))
                (exact-floor-quotient a b)))

    (define (exact-floor-quotient a b)
      (if (or (eq? a 0) (eq? (negative? a) (negative? b)))
          (%quotient a b)
          (%subtract (%quotient (%add a (if (negative? a) 1 -1)) b) 1)))

    (define (quotient a b) (%quotient a b))
    (define (remainder a b) (%remainder a b))
    (define (modulo a b) (%modulo a b))
    (define (truncate-quotient a b) (%quotient a b))
    (define (truncate-remainder a b) (%remainder a b))
    (define (floor-remainder a b) (%modulo a b))
    (define (truncate/ a b) (values (%quotient a b) (%remainder a b)))
    (define (floor/ a b) (values (floor-quotient a b) (%modulo a b)))

    (define (odd? n)
      (if (%unlikely (not (%fixnum? n))) (general-odd? "odd?" n) (eq? (%fxand n 1) 1)))

    (define (even? n)
      (if (%unlikely (not (%fixnum? n))) (not (general-odd? "even?" n)) (eq? (%fxand n 1) 0)))

    (define (general-odd? who n)
      (cond ((%bignum? n) (%bignum-odd? n))
            ((integer? n) (not (integer? (%fl* (real->flonum n) 0.5))))
            (else (wrong-type who "an integer" n))))

    (define gcd (folding-lambda common-divisor ((n) (common-divisor n 0)) (() 0)))
    (define lcm (folding-lambda common-multiple ((n) (common-multiple n 1)) (() 1)))

    (define (common-divisor a b)
      (cond ((and (%fixnum? a) (%fixnum? b))
             (let loop ((a a) (b b))
               (if (eq? b 0) (abs a) (loop b (%fxremainder a b)))))
            ((or (and (eq? a 1) (%bignum? b)) (and (eq? b 1) (%bignum? a))) 1)
            ((and (exact-integer? a) (exact-integer? b)) (%integer-gcd a b))
            (else (through-exact "gcd" common-divisor a b))))

    (define (common-multiple a b)
      (cond ((not (and (exact-integer? a) (exact-integer? b)))
             (through-exact "lcm" common-multiple a b))
            ((eq? a 0) 0)
            (else (abs (%multiply (%quotient a (common-divisor a b)) b)))))

    (define (exact-integer-sqrt n)
      (unless (and (exact-integer? n) (not (negative? n)))
        (wrong-type "exact-integer-sqrt" "an exact integer from zero up" n))
      (let ((root (integer-root n)))
        (values root (%subtract n (square root)))))

    (define (integer-root n)
      (if (fits-flonum? n)
          (%flonum->fixnum (%flsqrt (%fixnum->flonum n)))
          (%integer-root n)))))
