;;; Blocks and coroutines.

(define-library (exprsc control)
  (export block break coroutine-finished? coroutine-status coroutine? make-coroutine resume yield)
  (import (core continuations) (core coroutines)))
