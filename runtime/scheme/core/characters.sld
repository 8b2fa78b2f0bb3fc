;;; Characters. Those of ASCII are dealt with here, and the rest by the runtime's Unicode tables.

(define-library (core characters)
  (export ascii-downcase between? char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=?
          char-ci>? char-downcase char-foldcase char-lower-case? char-numeric? char-upcase
          char-upper-case? char-whitespace? char<=? char<? char=? char>=? char>? digit-value
          integer->char scalar-value?)
  (import (core builtins) (core checks) (core primitives))
  (begin
    (define (code-of who value)
      (char->integer (checked-char who value)))

    (define (scalar-value? code)
      (and (%fixnum? code)
           (%fx>= code 0)
           (or (%fx< code #xd800) (and (%fx> code #xdfff) (%fx<= code #x10ffff)))))

    (define (integer->char code)
      (if (scalar-value? code)
          (%integer->char code)
          (wrong-type "integer->char" "a Unicode scalar value" code)))

    (define char=? (chained-lambda (a b) (eq? (checked-char "char=?" a) (checked-char "char=?" b))))
    (define char<? (chained-lambda (a b) (%fx< (code-of "char<?" a) (code-of "char<?" b))))
    (define char>? (chained-lambda (a b) (%fx> (code-of "char>?" a) (code-of "char>?" b))))
    (define char<=? (chained-lambda (a b) (%fx<= (code-of "char<=?" a) (code-of "char<=?" b))))
    (define char>=? (chained-lambda (a b) (%fx>= (code-of "char>=?" a) (code-of "char>=?" b))))

    (define char-ci=? (chained-lambda (a b) (char=? (char-foldcase a) (char-foldcase b))))
    (define char-ci<? (chained-lambda (a b) (char<? (char-foldcase a) (char-foldcase b))))
    (define char-ci>? (chained-lambda (a b) (char>? (char-foldcase a) (char-foldcase b))))
    (define char-ci<=? (chained-lambda (a b) (char<=? (char-foldcase a) (char-foldcase b))))
    (define char-ci>=? (chained-lambda (a b) (char>=? (char-foldcase a) (char-foldcase b))))

    ;; `ascii` with `code` bound to the character's, or else `(other char)`.
    (define-syntax by-code
      (syntax-rules ()
        ((_ who char (code ascii) other)
         (let ((code (code-of who char)))
           (if (%unlikely (%fx> code 127)) (other char) ascii)))))

    (define (between? code first last)
      (and (%fx>= code (char->integer first)) (%fx<= code (char->integer last))))

    (define (char-alphabetic? char)
      (by-code "char-alphabetic?" char (code (between? (%fxor code 32) #\a #\z)) %alphabetic?))

    (define (char-upper-case? char)
      (by-code "char-upper-case?" char (code (between? code #\A #\Z)) %upper-case?))

    (define (char-lower-case? char)
      (by-code "char-lower-case?" char (code (between? code #\a #\z)) %lower-case?))

    (define (char-whitespace? char)
      (by-code "char-whitespace?" char
        (code (or (eq? code 32) (between? code #\tab #\return)))
        %white-space?))

    (define (digit-value char)
      (by-code "digit-value" char (code (and (between? code #\0 #\9) (%fx- code 48))) %digit-value))

    (define (char-numeric? char)
      (and (digit-value (checked-char "char-numeric?" char)) #t))

    (define (char-upcase char)
      (by-code "char-upcase" char
        (code (if (between? code #\a #\z) (%integer->char (%fx- code 32)) char))
        %char-upcase))

    (define (ascii-downcase code)
      (%integer->char (if (between? code #\A #\Z) (%fx+ code 32) code)))

    (define (char-downcase char)
      (by-code "char-downcase" char (code (ascii-downcase code)) %char-downcase))

    (define (char-foldcase char)
      (by-code "char-foldcase" char (code (ascii-downcase code)) %char-foldcase))))
