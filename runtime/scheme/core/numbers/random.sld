;;; Sources of random numbers, over the runtime's generator, whose state is a bytevector.

(define-library (core numbers random)
  (export default-random-source make-random-source random-integer random-real
          random-source-make-integers random-source-make-reals random-source-pseudo-randomize!
          random-source-randomize! random-source-state-ref random-source-state-set! random-source?)
  (import (core builtins) (core checks) (core numbers arithmetic) (core numbers fractions)
          (core numbers kinds) (core numbers order) (core primitives))
  (begin
    (define-record-type random-source
      (source-with state)
      random-source?
      (state source-state))

    (define (state-of who source)
      (if (random-source? source) (source-state source) (wrong-type who "a random source" source)))

    (define (blank-state) (%make-bytes 32 0))

    (define (make-random-source)
      (let ((state (blank-state)))
        (%random-stir! state 0)
        (source-with state)))

    (define default-random-source (make-random-source))

    ;;; States

    (define (random-source-state-ref source)
      (%slice-bytes (state-of "random-source-state-ref" source) 0 32))

    (define (random-source-state-set! source state)
      (unless (and (bytevector? state)
                   (eq? (bytevector-length state) 32)
                   (not (%same-bytes? state (blank-state))))
        (wrong-type "random-source-state-set!" "the state of a random source" state))
      (%place! (state-of "random-source-state-set!" source) 0 state))

    (define (random-source-randomize! source)
      (%randomize! (state-of "random-source-randomize!" source)))

    (define (random-source-pseudo-randomize! source i j)
      (let ((state (blank-state)))
        (stir-natural! state i)
        (stir-natural! state j)
        (%place! (state-of "random-source-pseudo-randomize!" source) 0 state)))

    ;; Every piece but the last is made negative, so no two pairs of numbers give the same pieces.
    (define (stir-natural! state n)
      (cond ((not (and (exact-integer? n) (not (negative? n))))
             (wrong-type "random-source-pseudo-randomize!" "an exact integer from zero up" n))
            ((%fixnum? n) (%random-stir! state n))
            (else (%random-stir! state (%fx- -1 (%integer-and n #xfffffffffffffff)))
                  (stir-natural! state (%integer-shift n -60)))))

    ;;; Integers

    (define (draw-integer state limit)
      (if (%unlikely (not (and (%fixnum? limit) (%fx> limit 0))))
          (draw-large-integer state limit)
          (%random-below! state limit)))

    ;; Draws as many bits as the limit has, until they are below it, as at least half are.
    (define (draw-large-integer state limit)
      (unless (and (%bignum? limit) (positive? limit))
        (wrong-type "random-integer" "an exact integer above zero" limit))
      (let ((drawn (draw-bits state (%integer-length limit))))
        (if (< drawn limit) drawn (draw-large-integer state limit))))

    (define (draw-bits state count)
      (if (%fx< count 60)
          (%random-below! state (%fxshift-left 1 count))
          (let* ((half (%fxshift-right count 1)) (low (draw-bits state half)))
            (%integer-or low (%integer-shift (draw-bits state (%fx- count half)) half)))))

    (define (random-integer limit) (draw-integer (source-state default-random-source) limit))

    (define (random-source-make-integers source)
      (let ((state (state-of "random-source-make-integers" source)))
        (lambda (limit) (draw-integer state limit))))

    ;;; Reals

    ;; A multiple of 2^-53, which is neither zero nor one.
    (define (draw-flonum state)
      (%fl* (%fixnum->flonum (%fx+ (%random-below! state #x1fffffffffffff) 1))
            1.1102230246251565e-16))

    (define (random-real) (draw-flonum (source-state default-random-source)))

    (define random-source-make-reals
      (case-lambda
        ((source) (random-source-make-reals source 0.5))
        ((source unit)
         (let ((state (state-of "random-source-make-reals" source)))
           (unless (and (real? unit) (< 0 unit 1))
             (wrong-type "random-source-make-reals" "a number between zero and one" unit))
           (if (and (%flonum? unit) (%fl<= 1.1102230246251565e-16 unit))
               (lambda () (draw-flonum state))
               (multiples-of unit state))))))

    ;; A flonum that rounds up to one is drawn again.
    (define (multiples-of unit state)
      (let* ((step (exact unit)) (count (- (ceiling (/ step)) 1)))
        (define (draw)
          (let* ((multiple (* (+ (draw-integer state count) 1) step))
                 (result (if (%flonum? unit) (inexact multiple) multiple)))
            (if (< result 1) result (draw))))
        draw))))
