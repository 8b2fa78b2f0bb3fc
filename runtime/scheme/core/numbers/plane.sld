;;; The elementary functions on the complex plane. Each takes the two flonums of x + iy.
;;;
;;; No part of a result is lost to cancellation, or overflows before the part itself does. On a
;;; branch cut the sign of a zero chooses the side, and infinities and NaNs give what Annex G of the
;;; C standard says. The formulas for the root, the tangent and the inverse sine and cosine are from
;;; Kahan, "Branch cuts for complex elementary functions" (1987).

(define-library (core numbers plane)
  (export log-of-two plane-acos plane-asin plane-atan plane-cos plane-exp plane-log plane-sin
          plane-sqrt plane-tan)
  (import (core builtins) (core numbers kinds) (core primitives))
  (begin
    ;;; In this library, arithmetic is on flonums alone.

    (define-syntax + (syntax-rules () ((_ a b) (%fl+ a b))))
    (define-syntax - (syntax-rules () ((_ a) (%fl- -0.0 a)) ((_ a b) (%fl- a b))))
    (define-syntax * (syntax-rules () ((_ a) a) ((_ a b c ...) (* (%fl* a b) c ...))))
    (define-syntax / (syntax-rules () ((_ a b) (%fl/ a b))))
    (define-syntax < (syntax-rules () ((_ a b) (%fl< a b))))

    (define (zero? x) (%fl= x 0.0))
    (define (unbounded? x) (%fl= (%flabs x) +inf.0))
    (define (either-beyond? x y limit) (or (< limit (%flabs x)) (< limit (%flabs y))))

    (define log-of-two 0.6931471805599453)
    (define quarter-turn 1.5707963267948966)

    ;; An even power of two that, taken out of both parts, keeps their sum finite and normal.
    (define (safe-power x y)
      (cond ((either-beyond? x y 1e300) 2)
            ((either-beyond? x y 1e-300) 0)
            (else -108)))

    (define (scaled-magnitude x y power)
      (%flhypot (%flscale x (%fx- 0 power)) (%flscale y (%fx- 0 power))))

    ;;; Roots and logarithms

    ;; Finds the larger part first, as the other would suffer from cancellation.
    (define (plane-sqrt x y)
      (let* ((power (safe-power x y))
             (sum (+ (scaled-magnitude x y power) (%flscale (%flabs x) (%fx- 0 power))))
             (large (%flscale (%flsqrt (* sum 0.5)) (%fxshift-right power 1)))
             (small (if (zero? large) large (/ (%flabs y) (* 2.0 large)))))
        (cond ((unbounded? y) (new-rectangular +inf.0 y))
              ((< x 0.0) (new-rectangular small (%flcopysign large y)))
              (else (new-rectangular large (%flcopysign small y))))))

    (define (plane-log x y)
      (new-rectangular (log-of-magnitude x y) (%flatan2 y x)))

    (define (log-of-magnitude x y)
      (let* ((power (safe-power x y)) (size (scaled-magnitude x y power)))
        (cond ((not (and (eq? power 0) (< 0.75 size) (< size 1.25)))
               (+ (%fllog size) (* (%fixnum->flonum power) log-of-two)))
              ((< (%flabs x) (%flabs y)) (* (%fllog1p (squares-less-one y x)) 0.5))
              (else (* (%fllog1p (squares-less-one x y)) 0.5)))))

    ;; Near the unit circle, what rounding takes from the squares is most of the result.
    (define (squares-less-one large small)
      (let ((upper (* large large)) (lower (* small small)))
        (+ (+ (- upper 1.0) lower)
           (+ (%flmultiply-add large large (- upper)) (%flmultiply-add small small (- lower))))))

    ;;; Exponentials. A small factor may bring back into range one that would overflow.

    (define (times-exp factor x share)
      (if (< 700.0 x)
          (let ((root (%flexp (* x 0.25)))) (* factor root root (* root share) root))
          (* factor (* (%flexp x) share))))

    (define (times-cosh factor y)
      (cond ((zero? factor) factor)
            ((< 700.0 (%flabs y)) (times-exp factor (%flabs y) 0.5))
            (else (* factor (%flcosh y)))))

    (define (times-sinh factor y)
      (cond ((and (zero? y) (flonum-nan? factor)) y)
            ((or (zero? factor) (< 700.0 (%flabs y))) (times-cosh (* factor (%flcopysign 1.0 y)) y))
            (else (* factor (%flsinh y)))))

    ;; A result of infinite `size` keeps an infinite part, even if its `turn` is not known.
    (define (cosine turn size)
      (if (and (unbounded? size) (not (flonum-finite? turn))) 1.0 (%flcos turn)))

    (define (plane-exp x y)
      (cond ((zero? y) (new-rectangular (%flexp x) y))
            ((and (%fl= x -inf.0) (not (flonum-finite? y))) (new-rectangular 0.0 0.0))
            (else (new-rectangular (times-exp (cosine y x) x 1.0) (times-exp (%flsin y) x 1.0)))))

    (define (plane-sin x y)
      (new-rectangular (times-cosh (%flsin x) y) (times-sinh (cosine x y) y)))

    (define (plane-cos x y)
      (new-rectangular (times-cosh (cosine x y) y) (- (times-sinh (%flsin x) y))))

    (define (plane-tan x y)
      (cond ((or (zero? x) (zero? y)) (new-rectangular (%fltan x) (%fltanh y)))
            ((and (unbounded? y) (not (flonum-finite? x)))
             (new-rectangular 0.0 (%flcopysign 1.0 y)))
            ((and (< 20.0 (%flabs y)) (flonum-finite? x))
             (let ((decay (%flexp (- (%flabs y)))))
               (new-rectangular (* 4.0 (%flsin x) (%flcos x) decay decay) (%flcopysign 1.0 y))))
            (else
             (let* ((tangent (%fltan x))
                    (sinh (%flsinh y))
                    (stretched (* (+ 1.0 (* tangent tangent)) sinh))
                    (below (+ 1.0 (* stretched sinh))))
               (new-rectangular (/ tangent below) (/ (* stretched (%flcosh y)) below))))))

    ;;; Inverse functions. Far from zero a square would overflow, and one is as nothing beside it.

    (define (far? x y) (either-beyond? x y 1e150))

    ;; Binds a + ib to the root of 1 - z, and c + id to that of 1 + z.
    (define-syntax with-roots
      (syntax-rules ()
        ((_ (a b c d) (x y) body)
         (let* ((left (plane-sqrt (- 1.0 x) (- y))) (right (plane-sqrt (+ 1.0 x) y))
                (a (rectangular-real left)) (b (rectangular-imaginary left))
                (c (rectangular-real right)) (d (rectangular-imaginary right)))
           body))))

    ;; The imaginary part of the inverse sine. The roots would halve a subnormal `y`.
    (define (asin-height x y)
      (cond ((far? x y) (%flcopysign (+ (log-of-magnitude x y) log-of-two) y))
            ((and (< (%flabs y) 1e-300) (< (%flabs x) 1.0)) (/ y (%flsqrt (* (- 1.0 x) (+ 1.0 x)))))
            (else (with-roots (a b c d) (x y) (%flasinh (- (* a d) (* b c)))))))

    (define (plane-asin x y)
      (new-rectangular (cond ((zero? x) x)
                             ((far? x y) (%flatan2 x (%flabs y)))
                             (else (with-roots (a b c d) (x y) (%flatan2 x (- (* a c) (* b d))))))
                       (asin-height x y)))

    (define (plane-acos x y)
      (new-rectangular (cond ((zero? x) quarter-turn)
                             ((far? x y) (%flatan2 (%flabs y) x))
                             (else (with-roots (a b c d) (x y) (* 2.0 (%flatan2 a c)))))
                       (- (asin-height x y))))

    (define (plane-atan x y)
      (new-rectangular (atan-width x y) (%flcopysign (atan-height (%flabs x) (%flabs y)) y)))

    (define (atan-width x y)
      (cond ((or (flonum-nan? x) (and (flonum-nan? y) (flonum-finite? x))) +nan.0)
            ((far? x y) (%flcopysign quarter-turn x))
            (else (* (%flatan2 (* 2.0 x) (- (* (- 1.0 y) (+ 1.0 y)) (* x x))) 0.5))))

    (define (atan-height x y)
      (cond ((or (zero? y) (unbounded? x) (unbounded? y)) 0.0)
            ((far? x y) (let ((size (scaled-magnitude x y 1))) (/ (/ (* y 0.25) size) size)))
            ((and (%fl= y 1.0) (< x 1e-150)) (* (- log-of-two (%fllog x)) 0.5))
            (else (* (%fllog1p (/ (* 4.0 y) (+ (* (- 1.0 y) (- 1.0 y)) (* x x)))) 0.25))))))
