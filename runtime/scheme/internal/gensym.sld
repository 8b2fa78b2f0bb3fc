;;; Symbols that equal no other.

(define-library (internal gensym)
  (export gensym)
  (import (scheme base) (scheme case-lambda) (core checks) (core symbols))
  (begin
    (define gensym-count 0)

    (define gensym
      (case-lambda
        (() (gensym "g"))
        ((prefix)
         (set! gensym-count (+ gensym-count 1))
         (string->uninterned-symbol
          (string-append (if (symbol? prefix)
                             (symbol->string prefix)
                             (checked-string "gensym" prefix))
                         (number->string gensym-count))))))))
