;;; SRFI 41: the operations that define streams.

(define-library (srfi 41 primitive)
  (export stream-car stream-cdr stream-cons stream-lambda stream-null stream-null? stream-pair?
          stream?)
  (import (scheme base) (scheme lazy) (core checks) (internal streams))
  (begin
    (define-syntax stream-cons
      (syntax-rules ()
        ((_ element rest) (ready-stream (delay element) (lazy-stream "stream-cons" rest)))))

    (define-syntax stream-lambda
      (syntax-rules ()
        ((_ formals body more ...)
         (lambda formals (lazy-stream "stream-lambda" (let () body more ...))))))

    (define (stream-null? value) (and (stream? value) (null? (cell-of "stream-null?" value))))
    (define (stream-pair? value) (and (stream? value) (pair? (cell-of "stream-pair?" value))))

    (define (occupied-cell who stream)
      (let ((cell (cell-of who stream)))
        (if (pair? cell) cell (error (string-append who ": the stream is empty")))))

    (define (stream-car stream) (cell-element (occupied-cell "stream-car" stream)))
    (define (stream-cdr stream) (cdr (occupied-cell "stream-cdr" stream)))))
