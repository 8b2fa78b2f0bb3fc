;;; Reading data.

(define-library (scheme read)
  (export read)
  (import (core ports read)))
