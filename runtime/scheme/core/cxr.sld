;;; The compositions of `car` and `cdr`.

(define-library (core cxr)
  (export caaaar caaadr caaar caadar caaddr caadr caar cadaar cadadr cadar caddar cadddr caddr
          cadr cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar cddaar cddadr cddar cdddar cddddr
          cdddr cddr)
  (import (core builtins) (core exceptions) (core strings))
  (begin
    ;; The part of `whole` that the steps lead to, taken from the last to the first.
    (define-syntax part-of
      (syntax-rules ()
        ((_ who whole) whole)
        ((_ who whole step inner ...)
         (let ((pair (part-of who whole inner ...)))
           (if (pair? pair) (step pair) (no-such-part who whole))))))

    (define (no-such-part who whole)
      (error (string-append who ": no such part") whole))

    (define (caar pair) (part-of "caar" pair car car))
    (define (cadr pair) (part-of "cadr" pair car cdr))
    (define (cdar pair) (part-of "cdar" pair cdr car))
    (define (cddr pair) (part-of "cddr" pair cdr cdr))

    (define (caaar pair) (part-of "caaar" pair car car car))
    (define (caadr pair) (part-of "caadr" pair car car cdr))
    (define (cadar pair) (part-of "cadar" pair car cdr car))
    (define (caddr pair) (part-of "caddr" pair car cdr cdr))
    (define (cdaar pair) (part-of "cdaar" pair cdr car car))
    (define (cdadr pair) (part-of "cdadr" pair cdr car cdr))
    (define (cddar pair) (part-of "cddar" pair cdr cdr car))
    (define (cdddr pair) (part-of "cdddr" pair cdr cdr cdr))

    (define (caaaar pair) (part-of "caaaar" pair car car car car))
    (define (caaadr pair) (part-of "caaadr" pair car car car cdr))
    (define (caadar pair) (part-of "caadar" pair car car cdr car))
    (define (caaddr pair) (part-of "caaddr" pair car car cdr cdr))
    (define (cadaar pair) (part-of "cadaar" pair car cdr car car))
    (define (cadadr pair) (part-of "cadadr" pair car cdr car cdr))
    (define (caddar pair) (part-of "caddar" pair car cdr cdr car))
    (define (cadddr pair) (part-of "cadddr" pair car cdr cdr cdr))
    (define (cdaaar pair) (part-of "cdaaar" pair cdr car car car))
    (define (cdaadr pair) (part-of "cdaadr" pair cdr car car cdr))
    (define (cdadar pair) (part-of "cdadar" pair cdr car cdr car))
    (define (cdaddr pair) (part-of "cdaddr" pair cdr car cdr cdr))
    (define (cddaar pair) (part-of "cddaar" pair cdr cdr car car))
    (define (cddadr pair) (part-of "cddadr" pair cdr cdr car cdr))
    (define (cdddar pair) (part-of "cdddar" pair cdr cdr cdr car))
    (define (cddddr pair) (part-of "cddddr" pair cdr cdr cdr cdr))))
