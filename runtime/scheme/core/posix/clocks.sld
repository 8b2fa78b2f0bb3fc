;;; The system's clocks.

(define-library (core posix clocks)
  (export clock-nanoseconds clock-resolution)
  (import (scheme base) (only (core builtins) s64vector-ref) (core primitives))
  (begin
    ;; `clock` is `real`, `monotonic` or `processor`.
    (define (reading clock)
      (let ((words (%make-s64vector 3)))
        (%read-clock! (case clock ((real) 0) ((monotonic) 1) (else 2)) words)
        words))

    (define (clock-nanoseconds clock)
      (let ((words (reading clock)))
        (+ (* (s64vector-ref words 0) 1000000000) (s64vector-ref words 1))))

    (define (clock-resolution clock) (s64vector-ref (reading clock) 2))))
