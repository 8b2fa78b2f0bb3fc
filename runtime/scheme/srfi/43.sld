;;; SRFI 43: vectors. It differs from SRFI 133 in that its walks pass the index first.

(define-library (srfi 43)
  (export list->vector make-vector reverse-list->vector reverse-vector->list vector vector->list
          vector-any vector-append vector-binary-search vector-concatenate vector-copy vector-copy!
          vector-count vector-empty? vector-every vector-fill! vector-fold vector-fold-right
          vector-for-each vector-index vector-index-right vector-length vector-map vector-map!
          vector-ref vector-reverse! vector-reverse-copy vector-reverse-copy! vector-set!
          vector-skip vector-skip-right vector-swap! vector-unfold vector-unfold-right vector=
          vector?)
  (import (except (scheme base) vector-copy vector-for-each vector-map) (scheme case-lambda)
          (except (srfi 133) vector-copy vector-count vector-fold vector-fold-right vector-for-each
                  vector-map vector-map!)
          (rename (only (scheme base) vector-copy) (vector-copy copy-range)) (core checks))
  (begin
    (define (check-bound index most)
      (unless (and (exact-integer? index) (<= 0 index most)) (out-of-range "vector-copy" index)))

    ;; `end` may lie beyond the vector, which is then padded.
    (define vector-copy
      (case-lambda
        ((from) (copy-range from))
        ((from start) (copy-range from start))
        ((from start end) (vector-copy from start end 0))
        ((from start end fill)
         (check-bound end end)
         (check-bound start end)
         (let ((size (vector-size "vector-copy" from))
               (result (make-vector (- end start) fill)))
           (when (> start size) (bad-index "vector-copy" start size))
           (vector-copy! result 0 from start (min end size))
           result))))

    ;; A procedure of `procedure`, the `extra` arguments and one or more vectors. In its body,
    ;; `size` is that of the shortest, and `(call index state ...)` applies `procedure` to those and
    ;; to the elements at `index`.
    (define-syntax indexed-lambda
      (syntax-rules ()
        ((_ who (extra ...) first size (call state ...) body ...)
         (case-lambda
           ((procedure extra ... first)
            (checked-procedure who procedure)
            (let ((size (vector-size who first))
                  (call (lambda (index state ...)
                          (procedure index state ... (vector-ref first index)))))
              body ...))
           ((procedure extra ... first . others)
            (checked-procedure who procedure)
            (let* ((all (cons first others))
                   (size (apply min (map (lambda (each) (vector-size who each)) all)))
                   (call (lambda (index state ...)
                           (apply procedure index state ...
                                  (map (lambda (each) (vector-ref each index)) all)))))
              body ...))))))

    (define vector-fold
      (indexed-lambda "vector-fold" (seed) first size (combine state)
        (do ((index 0 (+ index 1)) (seed seed (combine index seed)))
            ((= index size) seed))))

    (define vector-fold-right
      (indexed-lambda "vector-fold-right" (seed) first size (combine state)
        (do ((index (- size 1) (- index 1)) (seed seed (combine index seed)))
            ((< index 0) seed))))

    (define vector-count
      (indexed-lambda "vector-count" () first size (counts?)
        (do ((index 0 (+ index 1)) (total 0 (if (counts? index) (+ total 1) total)))
            ((= index size) total))))

    (define vector-map
      (indexed-lambda "vector-map" () first size (element)
        (vector-unfold element size)))

    (define vector-map!
      (indexed-lambda "vector-map!" () first size (element)
        (do-range (index 0 size) (vector-set! first index (element index)))))

    (define vector-for-each
      (indexed-lambda "vector-for-each" () first size (visit)
        (do-range (index 0 size) (visit index))))))
