;;; What the code that the expander makes refers to. The compiler knows these by name.

(define-library (core expansion)
  (export %arguments-failed %check-failed %count-failed %exit-normally %index-failed %parse-number
          %uniform-literal append car cdr cons default-object eof-object eq? equal? eqv? error
          hash-table? lambda list list->vector list? match-entry match-entry-found? match-failed
          match-repeated null? optional-lambda pair? set! set-car! set-cdr! unbound-variable
          vector->list vector-length vector-ref vector-set! vector? wrong-type)
  (import (core builtins) (core checks) (core equivalence) (core exceptions) (core exit)
          (core failures) (core hash-tables) (core lists) (core match) (core numbers parsing)
          (core optionals) (core ports common) (core uniform) (core vectors)))
