;;; Fields of bits, and bits as booleans: what SRFIs 60 and 151 share under different names.

(define-library (internal bit-fields)
  (export booleans->bits check-field field-of flip lowest-first merge-bits reversed rotated
          with-field)
  (import (scheme base) (core checks) (core numbers bits))
  (begin
    (define (flip i) (bitwise-xor i -1))
    (define (merge-bits mask i j) (bitwise-xor j (bitwise-and mask (bitwise-xor i j))))

    (define (check-field who start end)
      (unless (<= (checked-place who start) (checked-place who end))
        (out-of-range who end)))

    (define (field-of i start end)
      (let ((rest (arithmetic-shift i (- start))) (width (- end start)))
        ;; A field may reach far beyond the integer, and then its mask is not worth making.
        (if (and (> width 60) (>= rest 0) (<= (integer-length rest) width))
            rest
            (bitwise-and rest (- (arithmetic-shift 1 width) 1)))))

    ;; `i`, with the low bits of `field` from `start` to `end`.
    (define (with-field i field start end)
      (let ((change (bitwise-xor (arithmetic-shift i (- start)) field)))
        (bitwise-xor i (arithmetic-shift (field-of change 0 (- end start)) start))))

    (define (rotated who i count start end)
      (check-integers who i count)
      (check-field who start end)
      (if (= start end)
          i
          (let* ((count (modulo count (- end start))) (cut (- end count)))
            (with-field i
                        (bitwise-ior (arithmetic-shift (field-of i start cut) count)
                                     (field-of i cut end))
                        start end))))

    (define (reversed who i start end)
      (check-integers who i)
      (check-field who start end)
      (with-field i (tabulate-bits (lambda (index) (bit-set? (- end index 1) i)) 0 (- end start))
                  start end))

    ;; The integer whose bits from the lowest up are `bit?` of each index. Joining halves keeps a
    ;; long one from being copied for every bit.
    (define (tabulate-bits bit? start end)
      (if (<= (- end start) 60)
          (do ((index (- end 1) (- index 1))
               (result 0 (+ result result (if (bit? index) 1 0))))
              ((< index start) result))
          (let ((middle (quotient (+ start end) 2)))
            (bitwise-ior (tabulate-bits bit? start middle)
                         (arithmetic-shift (tabulate-bits bit? middle end) (- middle start))))))

    ;; The first element of the vector is the lowest bit.
    (define (booleans->bits who booleans)
      (tabulate-bits (lambda (index)
                       (let ((bit (vector-ref booleans index)))
                         (if (boolean? bit) bit (wrong-type who "a boolean" bit))))
                     0
                     (vector-size who booleans)))

    ;; A list of `size` bits of `i`, or of all that matter if `size` is #f.
    (define (lowest-first who i size)
      (check-integers who i)
      (list-over-range (index 0 (or size (integer-length i))) (bit-set? index i)))))
