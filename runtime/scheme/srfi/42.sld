;;; SRFI 42: eager comprehensions.
;;;
;;; A generator is a macro in continuation-passing style. `(generator (k operand ...) argument ...)`
;;; expands to `(k operand ... loop)`, where `loop` is a `:do` with all of its six parts.

(define-library (srfi 42)
  (export : :-dispatch-ref :-dispatch-set! :char-range :dispatched :do :generator-proc :integers
          :let :list :parallel :port :range :real-range :string :until :vector :while any?-ec
          append-ec dispatch-union do-ec every?-ec first-ec fold-ec fold3-ec last-ec list-ec
          make-initial-:-dispatch max-ec min-ec product-ec string-append-ec string-ec sum-ec
          vector-ec vector-of-length-ec)
  (import (scheme base) (scheme read) (only (srfi 1) append-reverse every)
          (only (core checks) check-count checked-char checked-list checked-procedure
                checked-string wrong-type))
  (include "42/comprehensions.scm" "42/generators.scm" "42/dispatch.scm"))
