;;; Positions in the program's source.

(define-library (core positions)
  (export caller-position)
  (import (core builtins) (core primitives))
  (begin
    ;; The program's call or macro use that led here, as "file:line:column".
    (define (caller-position)
      (%site-place (%site)))))
