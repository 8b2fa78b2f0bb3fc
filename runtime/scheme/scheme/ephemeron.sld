;;; Ephemerons, by their name in R7RS-large.

(define-library (scheme ephemeron)
  (export ephemeron-broken? ephemeron-datum ephemeron-key ephemeron? make-ephemeron
          reference-barrier)
  (import (srfi 124)))
