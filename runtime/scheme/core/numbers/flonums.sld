;;; Operations on flonums alone, with the meanings that C gives them. Each checks its arguments.

(define-library (core numbers flonums)
  (export fl* fl+ fl+* fl- fl/ fl<=? fl<? fl=? fl>=? fl>? flabs flabsdiff flacos flacosh fladjacent
          flasin flasinh flatan flatanh flcbrt flceiling flcopysign flcos flcosh fldenominator
          fldenormalized? flerf flerfc fleven? flexp flexp-1 flexp2 flexponent flexpt flfinite?
          flfirst-bessel flfloor flgamma flhypot flinfinite? flinteger-exponent flinteger-fraction
          flinteger? fllog fllog1+ fllog10 fllog2 flloggamma flmax flmin flnan? flnegative?
          flnormalized-fraction-exponent flnormalized? flnumerator flodd? flonum flonum? flposdiff
          flpositive? flquotient flremainder flremquo flround flsecond-bessel flsgn flsign-bit
          flsin flsinh flsqrt flsquare fltan fltanh fltruncate flunordered? flzero? make-fllog-base
          make-flonum)
  (import (core builtins) (core checks) (core numbers arithmetic) (core numbers fractions)
          (core numbers integers) (core numbers kinds) (core numbers order) (core primitives)
          (core values))
  (begin
    (define-syntax with-flonums
      (syntax-rules ()
        ((_ who () body ...) (let () body ...))
        ((_ who (x y ...) body ...)
         (if (%flonum? x) (with-flonums who (y ...) body ...) (not-a-flonum who x)))))

    (define (not-a-flonum who value) (wrong-type who "a flonum" value))

    (define-syntax flonum-lambda
      (syntax-rules ()
        ((_ who (x ...) body ...) (lambda (x ...) (with-flonums who (x ...) body ...)))))

    ;;; Making flonums, and taking them apart

    (define (flonum x) (real->flonum (checked-real "flonum" x)))

    (define fladjacent (flonum-lambda "fladjacent" (x y) (%fladjacent x y)))
    (define flcopysign (flonum-lambda "flcopysign" (x y) (%flcopysign x y)))

    (define (make-flonum x power)
      (with-flonums "make-flonum" (x)
        (cond ((%fixnum? power) (%flscale x power))
              ((%bignum? power) (%flscale x (if (negative? power) -9999 9999)))
              (else (wrong-type "make-flonum" "an exact integer" power)))))

    (define (flinteger-fraction x)
      (with-flonums "flinteger-fraction" (x)
        (let ((whole (flonum-truncate x)))
          (values whole (%flcopysign (if (%fl= x whole) 0.0 (%fl- x whole)) x)))))

    (define (finite-and-not-zero? x) (and (flonum-finite? x) (not (%fl= x 0.0))))

    (define (flexponent x)
      (with-flonums "flexponent" (x)
        (if (finite-and-not-zero? x) (%fixnum->flonum (%flexponent x)) (%fllog (%flabs x)))))

    (define flinteger-exponent (flonum-lambda "flinteger-exponent" (x) (%flexponent x)))

    (define (flnormalized-fraction-exponent x)
      (with-flonums "flnormalized-fraction-exponent" (x)
        (let ((power (if (finite-and-not-zero? x) (%fx+ (%flexponent x) 1) 0)))
          (values (%flscale x (%fx- 0 power)) power))))

    (define flsgn (flonum-lambda "flsgn" (x) (%flcopysign 1.0 x)))
    (define flsign-bit (flonum-lambda "flsign-bit" (x) (if (%fl< (%flcopysign 1.0 x) 0.0) 1 0)))

    ;;; Predicates

    (define (flonum? value) (%flonum? value))

    (define fl=? (comparing-lambda (x y) (with-flonums "fl=?" (x y) (%fl= x y))))
    (define fl<? (comparing-lambda (x y) (with-flonums "fl<?" (x y) (%fl< x y))))
    (define fl>? (comparing-lambda (x y) (with-flonums "fl>?" (x y) (%fl< y x))))
    (define fl<=? (comparing-lambda (x y) (with-flonums "fl<=?" (x y) (%fl<= x y))))
    (define fl>=? (comparing-lambda (x y) (with-flonums "fl>=?" (x y) (%fl<= y x))))

    (define flunordered? (flonum-lambda "flunordered?" (x y) (or (flonum-nan? x) (flonum-nan? y))))
    (define flinteger? (flonum-lambda "flinteger?" (x) (integer? x)))
    (define flzero? (flonum-lambda "flzero?" (x) (%fl= x 0.0)))
    (define flpositive? (flonum-lambda "flpositive?" (x) (%fl< 0.0 x)))
    (define flnegative? (flonum-lambda "flnegative?" (x) (%fl< x 0.0)))
    (define flodd? (flonum-lambda "flodd?" (x) (general-odd? "flodd?" x)))
    (define fleven? (flonum-lambda "fleven?" (x) (not (general-odd? "fleven?" x))))
    (define flfinite? (flonum-lambda "flfinite?" (x) (flonum-finite? x)))
    (define flinfinite? (flonum-lambda "flinfinite?" (x) (%fl= (%flabs x) +inf.0)))
    (define flnan? (flonum-lambda "flnan?" (x) (flonum-nan? x)))

    (define least-normal 2.2250738585072014e-308)

    (define flnormalized?
      (flonum-lambda "flnormalized?" (x) (and (flonum-finite? x) (%fl<= least-normal (%flabs x)))))

    (define fldenormalized?
      (flonum-lambda "fldenormalized?" (x) (and (%fl< (%flabs x) least-normal) (not (%fl= x 0.0)))))

    ;;; Arithmetic

    ;; Unlike `max` and `min`, these pass over a NaN.
    (define greater (flonum-lambda "flmax" (x y) (if (or (%fl< x y) (flonum-nan? x)) y x)))
    (define lesser (flonum-lambda "flmin" (x y) (if (or (%fl< y x) (flonum-nan? x)) y x)))

    (define flmax (folding-lambda greater ((x) (greater x x)) (() -inf.0)))
    (define flmin (folding-lambda lesser ((x) (lesser x x)) (() +inf.0)))

    (define add (flonum-lambda "fl+" (x y) (%fl+ x y)))
    (define subtract (flonum-lambda "fl-" (x y) (%fl- x y)))
    (define multiply (flonum-lambda "fl*" (x y) (%fl* x y)))
    (define divide (flonum-lambda "fl/" (x y) (%fl/ x y)))

    (define fl+ (folding-lambda add ((x) (with-flonums "fl+" (x) x)) (() 0.0)))
    (define fl* (folding-lambda multiply ((x) (with-flonums "fl*" (x) x)) (() 1.0)))
    (define fl- (folding-lambda subtract ((x) (subtract -0.0 x))))
    (define fl/ (folding-lambda divide ((x) (divide 1.0 x))))

    (define fl+* (flonum-lambda "fl+*" (x y z) (%flmultiply-add x y z)))
    (define flabs (flonum-lambda "flabs" (x) (%flabs x)))
    (define flabsdiff (flonum-lambda "flabsdiff" (x y) (%flabs (%fl- x y))))
    (define flposdiff (flonum-lambda "flposdiff" (x y) (if (%fl<= x y) 0.0 (%fl- x y))))
    (define flsquare (flonum-lambda "flsquare" (x) (%fl* x x)))

    (define flnumerator
      (flonum-lambda "flnumerator" (x) (if (finite-and-not-zero? x) (numerator x) x)))

    (define fldenominator
      (flonum-lambda "fldenominator" (x)
        (cond ((flonum-finite? x) (denominator x)) ((flonum-nan? x) x) (else 1.0))))

    (define flfloor (flonum-lambda "flfloor" (x) (flonum-floor x)))
    (define flceiling (flonum-lambda "flceiling" (x) (flonum-ceiling x)))
    (define flround (flonum-lambda "flround" (x) (flonum-round x)))
    (define fltruncate (flonum-lambda "fltruncate" (x) (flonum-truncate x)))

    ;; A quotient that was rounded up to an integer is one too many, as its exact remainder shows.
    (define (flquotient x y)
      (with-flonums "flquotient" (x y)
        (let* ((ratio (%fl/ x y)) (whole (flonum-truncate ratio)))
          (if (and (%fl= whole ratio)
                   (%fl< (%fl* (%flmultiply-add whole (%fl- -0.0 y) x) (%flcopysign 1.0 x)) 0.0)
                   (flonum-finite? whole))
              (flonum-truncate (%fl- whole (%flcopysign 1.0 whole)))
              whole))))

    (define flremainder (flonum-lambda "flremainder" (x y) (%flremainder x y)))

    (define flremquo
      (flonum-lambda "flremquo" (x y) (values (%flnearest-remainder x y) (%flquotient-bits x y))))

    ;;; Elementary functions

    (define flsqrt (flonum-lambda "flsqrt" (x) (%flsqrt x)))
    (define flcbrt (flonum-lambda "flcbrt" (x) (%flcbrt x)))
    (define flexp (flonum-lambda "flexp" (x) (%flexp x)))
    (define flexp2 (flonum-lambda "flexp2" (x) (%flexp2 x)))
    (define flexp-1 (flonum-lambda "flexp-1" (x) (%flexpm1 x)))
    (define fllog (flonum-lambda "fllog" (x) (%fllog x)))
    (define fllog1+ (flonum-lambda "fllog1+" (x) (%fllog1p x)))
    (define fllog2 (flonum-lambda "fllog2" (x) (%fllog2 x)))
    (define fllog10 (flonum-lambda "fllog10" (x) (%fllog10 x)))
    (define flhypot (flonum-lambda "flhypot" (x y) (%flhypot x y)))
    (define flexpt (flonum-lambda "flexpt" (x y) (%flpow x y)))

    (define (make-fllog-base base)
      (with-flonums "make-fllog-base" (base)
        (cond ((not (%fl< 1.0 base)) (out-of-range "make-fllog-base" base))
              ((%fl= base 2.0) fllog2)
              ((%fl= base 10.0) fllog10)
              (else (let ((unit (%fllog base))) (lambda (x) (%fl/ (fllog x) unit)))))))

    (define flsin (flonum-lambda "flsin" (x) (%flsin x)))
    (define flcos (flonum-lambda "flcos" (x) (%flcos x)))
    (define fltan (flonum-lambda "fltan" (x) (%fltan x)))
    (define flasin (flonum-lambda "flasin" (x) (%flasin x)))
    (define flacos (flonum-lambda "flacos" (x) (%flacos x)))
    (define flsinh (flonum-lambda "flsinh" (x) (%flsinh x)))
    (define flcosh (flonum-lambda "flcosh" (x) (%flcosh x)))
    (define fltanh (flonum-lambda "fltanh" (x) (%fltanh x)))
    (define flasinh (flonum-lambda "flasinh" (x) (%flasinh x)))
    (define flacosh (flonum-lambda "flacosh" (x) (%flacosh x)))
    (define flatanh (flonum-lambda "flatanh" (x) (%flatanh x)))

    (define flatan
      (case-lambda
        ((x) (with-flonums "flatan" (x) (%flatan x)))
        ((y x) (with-flonums "flatan" (y x) (%flatan2 y x)))))

    ;;; Special functions

    (define flerf (flonum-lambda "flerf" (x) (%flerf x)))
    (define flerfc (flonum-lambda "flerfc" (x) (%flerfc x)))
    (define flgamma (flonum-lambda "flgamma" (x) (%flgamma x)))

    ;; Below zero, the sign of the function changes at each integer.
    (define (flloggamma x)
      (with-flonums "flloggamma" (x)
        (values (%fllog-gamma x)
                (if (or (same-flonum? x -0.0)
                        (and (%fl< x 0.0) (%fl< (flonum-floor x) x) (odd? (flonum-floor x))))
                    -1.0
                    1.0))))

    (define (checked-order who order)
      (cond ((not (exact-integer? order)) (wrong-type who "an exact integer" order))
            ((<= (abs order) #x7fffffff) order)
            (else (out-of-range who order))))

    (define (flfirst-bessel order x)
      (with-flonums "flfirst-bessel" (x)
        (%flfirst-bessel (checked-order "flfirst-bessel" order) x)))

    (define (flsecond-bessel order x)
      (with-flonums "flsecond-bessel" (x)
        (%flsecond-bessel (checked-order "flsecond-bessel" order) x)))))
