;;; Vectors.

(define-library (core vectors)
  (export list->vector make-vector string->vector total-size vector vector->list vector->string
          vector-append vector-copy vector-copy! vector-fill! vector-for-each vector-map)
  (import (core builtins) (core checks) (core lists) (core primitives) (core strings)
          (core values))
  (begin
    (define (vector . elements) (list->vector elements))

    (define make-vector
      (case-lambda
        ((size) (make-vector size 0))
        ((size fill)
         (check-count "make-vector" size)
         (%make-filled-vector size fill))))

    ;; A new vector starts out full of its first element, so the compiler finds no other type in it.
    (define-syntax vector-over-range
      (syntax-rules ()
        ((_ (index start end) element)
         (if (eq? start end)
             (vector)
             (let ((result (%make-filled-vector (%fx- end start) (let ((index start)) element))))
               (do-range (index (%fx+ start 1) end)
                 (%vector-set! result (%fx- index start) element))
               result)))))

    (define (list->vector items)
      (if (pair? items)
          (let ((result (%make-filled-vector (length items) (car items))))
            (let loop ((index 1) (rest (cdr items)))
              (when (pair? rest)
                (%vector-set! result index (car rest))
                (loop (%fx+ index 1) (cdr rest))))
            result)
          (at-end "list->vector" items items (vector))))

    (define vector->list
      (ranged-lambda (vector->list from) (start end)
                     ("vector->list" (vector-size "vector->list" from))
        (list-over-range (index start end) (%vector-ref from index))))

    (define vector-copy
      (ranged-lambda (vector-copy from) (start end) ("vector-copy" (vector-size "vector-copy" from))
        (vector-over-range (index start end) (%vector-ref from index))))

    (define vector-copy!
      (ranged-lambda (vector-copy! to at from) (start end)
                     ("vector-copy!" (vector-size "vector-copy!" from))
        (check-room "vector-copy!" at (vector-size "vector-copy!" to) start end)
        (let ((shift (%fx- at start)))
          (if (%fx<= shift 0)
              (do-range (index start end)
                (%vector-set! to (%fx+ index shift) (%vector-ref from index)))
              (let backwards ((index (%fx- end 1)))
                (when (%fx>= index start)
                  (%vector-set! to (%fx+ index shift) (%vector-ref from index))
                  (backwards (%fx- index 1))))))))

    (define vector-fill!
      (ranged-lambda (vector-fill! to fill) (start end)
                     ("vector-fill!" (vector-size "vector-fill!" to))
        (do-range (index start end) (%vector-set! to index fill))))

    (define (vector-append . parts)
      (let ((result (%make-vector (total-size "vector-append" vector-size parts))))
        (let loop ((parts parts) (at 0))
          (unless (null? parts)
            (vector-copy! result at (car parts))
            (loop (cdr parts) (%fx+ at (vector-length (car parts))))))
        result))

    (define (total-size who size-of parts)
      (let loop ((parts parts) (total 0))
        (if (null? parts) total (loop (cdr parts) (%fx+ total (size-of who (car parts)))))))

    ;; The results are gathered first, so a continuation that re-enters changes no earlier vector.
    (define vector-map
      (case-lambda
        ((procedure from)
         (let ((size (vector-size "vector-map" from)))
           (list->vector
            (let loop ((index 0))
              (if (%fx< index size)
                  (let ((head (procedure (%vector-ref from index))))
                    (cons head (loop (%fx+ index 1))))
                  '())))))
        ((procedure first . others)
         (list->vector (apply map procedure (vectors->lists "vector-map" (cons first others)))))))

    (define vector-for-each
      (case-lambda
        ((procedure from)
         (do-range (index 0 (vector-size "vector-for-each" from))
           (procedure (%vector-ref from index))))
        ((procedure first . others)
         (apply for-each procedure (vectors->lists "vector-for-each" (cons first others))))))

    (define (vectors->lists who vectors)
      (map (lambda (vector) (vector->list vector 0 (vector-size who vector))) vectors))

    (define vector->string
      (ranged-lambda (vector->string from) (start end)
                     ("vector->string" (vector-size "vector->string" from))
        (list->string (vector->list from start end))))

    (define string->vector
      (ranged-lambda (string->vector from) (start end)
                     ("string->vector" (string-size "string->vector" from))
        (vector-over-range (index start end) (%string-ref from index))))))
