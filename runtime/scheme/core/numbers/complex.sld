;;; Complex numbers. A real operand has no imaginary part to spoil an infinity or a zero's sign.

(define-library (core numbers complex)
  (export add-complex angle divide-complex imag-part magnitude make-polar make-rectangular
          multiply-complex real-part subtract-complex with-parts)
  (import (core builtins) (core numbers arithmetic) (core numbers elementary)
          (core numbers integers) (core numbers kinds) (core numbers order) (core primitives))
  (begin
    (define (make-rectangular real imaginary)
      (cond ((and (%flonum? real) (%flonum? imaginary)) (new-rectangular real imaginary))
            (else (settle-parts (checked-real "make-rectangular" real)
                                (checked-real "make-rectangular" imaginary)))))

    (define (settle-parts real imaginary)
      (cond ((eq? imaginary 0) real)
            ((or (%flonum? real) (%flonum? imaginary))
             (new-rectangular (real->flonum real) (real->flonum imaginary)))
            (else (new-rectangular real imaginary))))

    (define (make-polar radius turn)
      (let ((radius (checked-real "make-polar" radius)) (turn (checked-real "make-polar" turn)))
        (if (eq? turn 0)
            radius
            (let ((turn (real->flonum turn)))
              (new-rectangular (* radius (%flcos turn))
                               (if (and (%fl= turn 0.0) (infinite? radius))
                                   (* (%flcopysign 1.0 radius) turn)
                                   (* radius (%flsin turn))))))))

    (define (real-part z)
      (if (rectangular? z) (rectangular-real z) (checked-number "real-part" z)))

    (define (imag-part z)
      (cond ((rectangular? z) (rectangular-imaginary z))
            (else (checked-number "imag-part" z) 0)))

    (define (magnitude z)
      (cond ((not (rectangular? z)) (abs (checked-number "magnitude" z)))
            ((%flonum? (rectangular-real z))
             (%flhypot (rectangular-real z) (rectangular-imaginary z)))
            (else
             (exact-root (+ (square (rectangular-real z)) (square (rectangular-imaginary z)))))))

    (define (angle z)
      (if (and (exact-rational? (checked-number "angle" z)) (not (negative? z)))
          0
          (angle-of (imag-part z) (real-part z))))

    ;;; Arithmetic on two numbers, of which at least one is rectangular.

    (define-syntax with-parts
      (syntax-rules ()
        ((_ ((real imaginary z) ...) body ...)
         (let ((real (real-part z)) ... (imaginary (imag-part z)) ...)
           body ...))))

    ;; The number with the parts `real` and `imaginary` if both operands have flonums, and else
    ;; `general`.
    (define-syntax on-inexact-parts
      (syntax-rules ()
        ((_ ((a b z) (c d w)) real imaginary general)
         (with-parts ((a b z) (c d w))
           (if (and (%flonum? a) (%flonum? b) (%flonum? c) (%flonum? d))
               (new-rectangular real imaginary)
               general)))))

    (define (add-complex z w)
      (on-inexact-parts ((a b z) (c d w)) (%fl+ a c) (%fl+ b d)
        (make-rectangular (+ a c) (cond ((eq? b 0) d) ((eq? d 0) b) (else (+ b d))))))

    (define (subtract-complex z w)
      (on-inexact-parts ((a b z) (c d w)) (%fl- a c) (%fl- b d)
        (make-rectangular (- a c) (if (eq? b 0) (- d) (- b d)))))

    (define (multiply-complex z w)
      (on-inexact-parts ((a b z) (c d w)) (%fl- (%fl* a c) (%fl* b d)) (%fl+ (%fl* a d) (%fl* b c))
        (cond ((eq? b 0) (make-rectangular (* a c) (* a d)))
              ((eq? d 0) (make-rectangular (* a c) (* b c)))
              (else (make-rectangular (- (* a c) (* b d)) (+ (* a d) (* b c)))))))

    ;; Smith's method, which squares nothing and so does not overflow early.
    (define (divide-complex z w)
      (with-parts ((a b z) (c d w))
        (cond ((eq? w 0) (division-by-zero "/" z))
              ((eq? d 0) (make-rectangular (/ a c) (/ b c)))
              ((< (abs c) (abs d))
               (let* ((slope (/ c d)) (scale (+ (* c slope) d)))
                 (make-rectangular (/ (+ (* a slope) b) scale) (/ (- (* b slope) a) scale))))
              (else
               (let* ((slope (/ d c)) (scale (+ (* d slope) c)))
                 (make-rectangular (/ (+ (* b slope) a) scale) (/ (- b (* a slope)) scale)))))))))
