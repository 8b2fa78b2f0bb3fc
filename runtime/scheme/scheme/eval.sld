;;; Evaluation at run time.

(define-library (scheme eval)
  (export environment eval)
  (import (core evaluation)))
