;;; Calls to C, and its memory. The compiler makes the code for all of these in line.

(define-library (exprsc foreign)
  (export foreign-alloc foreign-errno foreign-free foreign-procedure foreign-ref foreign-set!
          foreign-sizeof set-foreign-errno!)
  (import (core builtins)))
