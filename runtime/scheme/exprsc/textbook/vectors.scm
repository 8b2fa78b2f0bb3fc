;;; MIT Scheme's procedures on vectors.

(define (make-initialized-vector size element)
  (check-count "make-initialized-vector" size)
  (let ((result (make-vector size)))
    (do ((index 0 (+ index 1)))
        ((= index size) result)
      (vector-set! result index (element index)))))

(define (vector-grow from size)
  (check-count "vector-grow" size)
  (when (< size (vector-size "vector-grow" from))
    (bad-index "vector-grow" size (vector-length from)))
  (let ((result (make-vector size)))
    (vector-copy! result 0 from)
    result))

(define (vector-part who from start end)
  (check-range who start end (vector-size who from))
  (vector-copy from start end))

(define (subvector from start end) (vector-part "subvector" from start end))
(define (vector-head from end) (vector-part "vector-head" from 0 end))

(define (vector-tail from start)
  (vector-part "vector-tail" from start (vector-size "vector-tail" from)))

(define (subvector->list from start end)
  (vector->list (vector-part "subvector->list" from start end)))

(define (subvector-fill! to start end fill)
  (check-range "subvector-fill!" start end (vector-size "subvector-fill!" to))
  (vector-fill! to fill start end))

(define (vector-element who from index)
  (if (< -1 index (vector-size who from)) (vector-ref from index) (out-of-range who from)))

(define (vector-first from) (vector-element "vector-first" from 0))
(define (vector-second from) (vector-element "vector-second" from 1))
(define (vector-third from) (vector-element "vector-third" from 2))

(define (vector-last from)
  (vector-element "vector-last" from (- (vector-size "vector-last" from) 1)))
