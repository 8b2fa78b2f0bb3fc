;;; The derived forms that the expander leaves to macros, and what it tells a program of itself.

(define-library (core derived)
  (export define-values features unspecified)
  (import (core builtins) (core primitives) (core values) (core vectors))
  (begin
    ;; The values are kept in a vector, so that each name gets an ordinary definition.
    (define-syntax define-values
      (syntax-rules ()
        ((_ formals expression) (define-each-value formals formals () expression))))

    ;; Goes down the formals to gather their names, whether or not they end in a dot.
    (define-syntax define-each-value
      (syntax-rules ()
        ((_ () formals (name ...) expression)
         (begin
           (define all (receive formals expression (vector name ...)))
           (define-elements all 0 name ...)))
        ((_ (first . more) formals (name ...) expression)
         (define-each-value more formals (name ... first) expression))
        ((_ rest formals (name ...) expression)
         (define-each-value () formals (name ... rest) expression))))

    (define-syntax define-elements
      (syntax-rules ()
        ((_ all index) (begin))
        ((_ all index name more ...)
         (begin
           (define name (vector-ref all index))
           (define-elements all (%fx+ index 1) more ...)))))

    (define (features)
      (%features))

    (define (unspecified) (%void))))
