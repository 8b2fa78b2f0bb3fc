;;; Checks the JSON on standard input, and writes it out indented. Strings and numbers keep their
;;; spelling, so nothing is rounded. Nothing is written unless all of the input is valid.
;;;
;;; usage: json-format < FILE

(import (scheme base) (scheme process-context) (scheme write) (exprsc ports))

(define output (open-output-string))
(define line 1)
(define column 1)

(define (complain . parts)
  (for-each (lambda (part) (display part (current-error-port)))
            `("json-format: " ,line ":" ,column ": " ,@parts "\n"))
  (exit 1))

(define (fail expected)
  (complain "expected " expected ", but found " (description (peek-char))))

;; Names what is likely to have put a character where JSON has no place for it.
(define (description char)
  (case char
    ((#\/ #\#) (string-append (string char) " (JSON has no comments)"))
    ((#\' #\‘ #\’ #\“ #\”) (string-append (string char) " (JSON's quotes are straight and double)"))
    ((#\`) "` (remove any Markdown fence)")
    ((#\null) "a null character (UTF-16 needs a byte-order mark)")
    ((#\newline #\return) "the end of the line")
    (else (cond ((eof-object? char) "the end of the input")
                ((char<? #\space char #\delete) (string char))
                (else (string-append "the character U+" (code-point char)))))))

(define (code-point char)
  (let ((digits (number->string (char->integer char) 16)))
    (string-append (make-string (max 0 (- 4 (string-length digits))) #\0) digits)))

(define (next-char!)
  (let ((char (read-char)))
    (cond ((eqv? char #\newline) (set! line (+ line 1)) (set! column 1))
          (else (set! column (+ column 1))))
    char))

(define (skip-space!)
  (when (memv (peek-char) '(#\space #\tab #\newline #\return))
    (next-char!)
    (skip-space!)))

(define (copy-char!)
  (write-char (next-char!) output))

;; Copies the next character if it is one of `choices`, and says whether it was.
(define (accept! choices)
  (and (memv (peek-char) choices) (begin (copy-char!) #t)))

(define (expect! choices description)
  (unless (accept! choices) (fail description)))

(define digits (string->list "0123456789"))
(define hexadecimal-digits (string->list "0123456789abcdefABCDEF"))

(define (copy-digits!)
  (expect! digits "a digit")
  (do () ((not (accept! digits)))))

(define (copy-number!)
  (accept! '(#\-))
  (unless (accept! '(#\0)) (copy-digits!))
  (when (accept! '(#\.)) (copy-digits!))
  (when (accept! '(#\e #\E))
    (accept! '(#\+ #\-))
    (copy-digits!)))

(define (copy-escape!)
  (if (accept! '(#\u))
      (do ((left 4 (- left 1))) ((zero? left))
        (expect! hexadecimal-digits "a hexadecimal digit"))
      (expect! '(#\" #\\ #\/ #\b #\f #\n #\r #\t) "an escape")))

(define (copy-string!)
  (expect! '(#\") "a string")
  (do () ((accept! '(#\")))
    (cond ((accept! '(#\\)) (copy-escape!))
          ((and (char? (peek-char)) (char>=? (peek-char) #\space)) (copy-char!))
          (else (fail "the end of the string")))))

(define (copy-word! word)
  (string-for-each (lambda (char) (expect! (list char) word)) word))

(define (start-line! depth)
  (newline output)
  (write-string (make-string (* 2 depth) #\space) output))

(define (copy-member! depth)
  (copy-string!)
  (skip-space!)
  (expect! '(#\:) "a colon")
  (write-char #\space output)
  (copy-value! depth))

(define (copy-sequence! copy-item! closer depth)
  (copy-char!)
  (skip-space!)
  (unless (accept! (list closer))
    (let next-item ()
      (start-line! (+ depth 1))
      (copy-item! (+ depth 1))
      (when (accept! '(#\,))
        (skip-space!)
        (when (eqv? (peek-char) closer) (complain "JSON allows no comma before " closer))
        (next-item)))
    (start-line! depth)
    (expect! (list closer) (string-append "a comma or " (string closer)))))

(define (copy-value! depth)
  (skip-space!)
  (case (peek-char)
    ((#\{) (copy-sequence! copy-member! #\} depth))
    ((#\[) (copy-sequence! copy-value! #\] depth))
    ((#\") (copy-string!))
    ((#\t) (copy-word! "true"))
    ((#\f) (copy-word! "false"))
    ((#\n) (copy-word! "null"))
    (else => (lambda (char) (if (memv char (cons #\- digits)) (copy-number!) (fail "a value")))))
  (skip-space!))

(guard (problem ((file-error? problem) (complain (error-object-message problem))))
  (reject-invalid-text!)
  (skip-space!)
  (when (eof-object? (peek-char)) (complain "the input is empty"))
  (copy-value! 0)
  (unless (eof-object? (peek-char)) (fail "the end of the input")))
(write-string (get-output-string output))
(newline)
