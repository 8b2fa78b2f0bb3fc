;;; Collection on demand.

(define-library (exprsc memory)
  (export collect-garbage)
  (import (core weak)))
