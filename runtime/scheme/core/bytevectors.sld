;;; Bytevectors, and UTF-8.

(define-library (core bytevectors)
  (export bytevector bytevector-append bytevector-copy bytevector-copy! list->bytevector
          make-bytevector place-all! string->utf8 utf8->string)
  (import (core builtins) (core checks) (core lists) (core primitives) (core vectors))
  (begin
    (define make-bytevector
      (case-lambda
        ((size) (make-bytevector size 0))
        ((size fill)
         (check-count "make-bytevector" size)
         (%make-bytes size (checked-byte "make-bytevector" fill)))))

    (define (bytevector . bytes) (list->bytevector bytes))

    (define (list->bytevector bytes)
      (let ((result (%make-bytes (length bytes) 0)))
        (let loop ((index 0) (rest bytes))
          (when (pair? rest)
            (%bytevector-set! result index (checked-byte "bytevector" (car rest)))
            (loop (%fx+ index 1) (cdr rest))))
        result))

    (define bytevector-copy
      (ranged-lambda (bytevector-copy from) (start end)
                     ("bytevector-copy" (bytevector-size "bytevector-copy" from))
        (%slice-bytes from start end)))

    (define bytevector-copy!
      (ranged-lambda (bytevector-copy! to at from) (start end)
                     ("bytevector-copy!" (bytevector-size "bytevector-copy!" from))
        (check-room "bytevector-copy!" at (bytevector-size "bytevector-copy!" to) start end)
        (%place! to at (%slice-bytes from start end))))

    (define (bytevector-append . parts)
      (place-all! (%make-bytes (total-size "bytevector-append" bytevector-size parts) 0)
                  parts
                  bytevector-length))

    (define (place-all! to parts size-of)
      (let loop ((parts parts) (at 0))
        (unless (null? parts)
          (%place! to at (car parts))
          (loop (cdr parts) (%fx+ at (size-of (car parts))))))
      to)

    (define utf8->string
      (ranged-lambda (utf8->string from) (start end)
                     ("utf8->string" (bytevector-size "utf8->string" from))
        (%decode-utf8 from start end)))

    (define string->utf8
      (ranged-lambda (string->utf8 from) (start end)
                     ("string->utf8" (string-size "string->utf8" from))
        (%encode-utf8 from start end)))))
