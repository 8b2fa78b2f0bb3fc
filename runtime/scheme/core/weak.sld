;;; Ephemerons, and collection on demand.

(define-library (core weak)
  (export collect-garbage ephemeron-broken? ephemeron-datum ephemeron-key ephemeron?
          make-ephemeron reference-barrier)
  (import (core builtins) (core checks) (core numbers kinds) (core primitives))
  (begin
    ;; The collector knows only the cell.
    (define-record-type ephemeron
      (new-ephemeron cell)
      ephemeron?
      (cell ephemeron-cell))

    ;; A number can always be computed again, and its box may be copied at any time.
    (define (make-ephemeron key datum)
      (new-ephemeron (%make-ephemeron key datum (number? key))))

    (define (checked-cell who value)
      (if (ephemeron? value) (ephemeron-cell value) (wrong-type who "an ephemeron" value)))

    (define (ephemeron-key ephemeron)
      (%ephemeron-key (checked-cell "ephemeron-key" ephemeron)))

    (define (ephemeron-datum ephemeron)
      (%ephemeron-datum (checked-cell "ephemeron-datum" ephemeron)))

    (define (ephemeron-broken? ephemeron)
      (%ephemeron-broken? (checked-cell "ephemeron-broken?" ephemeron)))

    (define (reference-barrier key)
      (%keep-alive key))

    (define (collect-garbage)
      (%collect-garbage))))
