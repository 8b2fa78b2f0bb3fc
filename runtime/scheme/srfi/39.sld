;;; SRFI 39: parameters, which the report has taken in.

(define-library (srfi 39)
  (export current-input-port current-output-port make-parameter parameterize)
  (import (scheme base)))
