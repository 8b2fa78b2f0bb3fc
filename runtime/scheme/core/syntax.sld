;;; What the code that the expander makes for procedural macros calls. It knows these by name.

(define-library (core syntax)
  (export choose-clause fill-template transformer->procedure)
  (import (core syntax patterns) (core syntax transformers)))
