;;; Arithmetic, and random numbers.

(define (add1 z) (+ z 1))
(define (sub1 z) (- z 1))
(define (cube z) (* z z z))

(define pi 3.141592653589793)

(define (checked-integer who value)
  (if (exact-integer? value) value (wrong-type who "an exact integer" value)))

(define (exact-nonnegative-integer? value) (and (exact-integer? value) (>= value 0)))
(define (exact-positive-integer? value) (and (exact-integer? value) (> value 0)))

(define (sgn x)
  (let ((sign (cond ((positive? (checked-real "sgn" x)) 1) ((negative? x) -1) (else x))))
    (if (exact? x) sign (inexact sign))))

(define (floor->exact x) (exact (floor (checked-real "floor->exact" x))))
(define (ceiling->exact x) (exact (ceiling (checked-real "ceiling->exact" x))))
(define (round->exact x) (exact (round (checked-real "round->exact" x))))
(define (truncate->exact x) (exact (truncate (checked-real "truncate->exact" x))))

;;; Division. That of R6RS takes any reals, and leaves no negative remainder.

(define (div x y)
  (cond ((and (exact-integer? x) (exact-integer? y)) (euclidean-quotient x y))
        ((negative? (checked-real "div" y)) (ceiling (/ (checked-real "div" x) y)))
        (else (floor (/ (checked-real "div" x) y)))))

(define (mod x y)
  (if (and (exact-integer? x) (exact-integer? y))
      (euclidean-remainder x y)
      (- x (* y (div (checked-real "mod" x) (checked-real "mod" y))))))

(define (div-and-mod x y) (values (div x y) (mod x y)))

(define (isqrt n)
  (unless (exact-nonnegative-integer? n) (wrong-type "isqrt" "an exact integer from zero up" n))
  (let-values (((root rest) (exact-integer-sqrt n))) root))

(define (expt-mod base power modulus)
  (checked-integer "expt-mod" base)
  (unless (exact-nonnegative-integer? power)
    (wrong-type "expt-mod" "an exact integer from zero up" power))
  (when (zero? (checked-integer "expt-mod" modulus)) (out-of-range "expt-mod" modulus))
  (do ((base (modulo base modulus) (modulo (* base base) modulus))
       (power power (quotient power 2))
       (result (modulo 1 modulus) (if (odd? power) (modulo (* result base) modulus) result)))
      ((zero? power) result)))

;;; Elementary functions. The flonum ones are more accurate where they apply.

(define-syntax extended
  (syntax-rules ()
    ((_ (z) applies? on-flonum otherwise)
     (lambda (z) (if (and (real? z) applies?) (on-flonum (inexact z)) otherwise)))))

(define log2 (extended (z) (< 1e-300 z 1e300) fllog2 (log z 2)))
(define log10 (extended (z) (< 1e-300 z 1e300) fllog10 (log z 10)))
(define sinh (extended (z) #t flsinh (/ (- (exp z) (exp (- z))) 2)))
(define cosh (extended (z) #t flcosh (/ (+ (exp z) (exp (- z))) 2)))
(define tanh (extended (z) #t fltanh (/ (sinh z) (cosh z))))

(define (conjugate z) (make-rectangular (real-part z) (- (imag-part z))))

;;; Fixnums. Chez Scheme's take any number of arguments, and SRFI 143's two.

(define-syntax folding
  (syntax-rules ()
    ((_ combine identity)
     (case-lambda
       ((a b) (combine a b))
       (() identity)
       ((a) (combine identity a))
       ((a b c) (combine (combine a b) c))
       ((a . others) (fold-left combine a others))))))

(define fx+ (folding binary-fx+ 0))
(define fx- (folding binary-fx- 0))
(define fx* (folding binary-fx* 1))

(define (fx1+ i) (binary-fx+ i 1))
(define (fx1- i) (binary-fx- i 1))

(define (checked-fixnum who value)
  (if (fixnum? value) value (wrong-type who "a fixnum" value)))

(define (fxmodulo i j) (modulo (checked-fixnum "fxmodulo" i) (checked-fixnum "fxmodulo" j)))
(define (fixnum->flonum i) (inexact (checked-fixnum "fixnum->flonum" i)))

(define (flonum->fixnum x)
  (unless (flonum? x) (wrong-type "flonum->fixnum" "a flonum" x))
  (let ((whole (and (finite? x) (exact (truncate x)))))
    (if (fixnum? whole) whole (out-of-range "flonum->fixnum" x))))

(define (most-positive-fixnum) fx-greatest)
(define (most-negative-fixnum) fx-least)

;;; Random numbers, which differ from run to run unless the program gives a seed

(define (random-state-from-platform)
  (let ((source (make-random-source)))
    (random-source-randomize! source)
    source))

(define *random-state* (random-state-from-platform))

(define (seed! who source seed)
  (random-source-pseudo-randomize! source 0 (abs (checked-integer who seed))))

(define (random-seed seed) (seed! "random-seed" *random-state* seed))

(define (seed->random-state seed)
  (let ((source (make-random-source)))
    (seed! "seed->random-state" source seed)
    source))

;; A fresh state for #t, and otherwise a copy.
(define make-random-state
  (case-lambda
    (() (make-random-state #f))
    ((model)
     (cond ((eq? model #t) (random-state-from-platform))
           ((not model) (make-random-state *random-state*))
           ((random-source? model)
            (let ((copy (make-random-source)))
              (random-source-state-set! copy (random-source-state-ref model))
              copy))
           (else (wrong-type "make-random-state" "a random state" model))))))

;; A second argument is a state, or else Racket's upper limit.
(define random
  (case-lambda
    (() (random-below 1. *random-state*))
    ((limit) (random-below limit *random-state*))
    ((a b)
     (if (random-source? b)
         (random-below a b)
         (+ a (random (- (checked-real "random" b) (checked-real "random" a))))))))

(define (random-below limit source)
  (cond ((not (positive? (checked-real "random" limit))) (out-of-range "random" limit))
        ((exact-integer? limit) ((random-source-make-integers source) limit))
        (else (* limit ((random-source-make-reals source))))))
