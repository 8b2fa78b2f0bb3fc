;;; Pattern matching. The expander compiles it, and `(core match)` has what its code calls.

(define-library (exprsc match)
  (export match)
  (import (core builtins)))
