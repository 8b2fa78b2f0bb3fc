;;; The evaluator of `exprsc repl`.

(define-library (exprsc repl)
  (export run-repl)
  (import (core repl)))
