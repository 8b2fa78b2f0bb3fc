;;; SRFI 133: folding, searching and comparing.

;; A procedure of a procedure, any other arguments, and one or more vectors. In `body`, `size` is
;; the `common-size` of the vectors, and `(call lead ... index)` calls the procedure with the leads
;; and then the element of each vector.
(define-syntax across-lambda
  (syntax-rules ()
    ((_ who (argument ...) (size common-size) (call lead ...) body)
     (case-lambda
       ((procedure argument ... source)
        (checked-procedure who procedure)
        (let ((size (vector-size who source))
              (call (lambda (lead ... index) (procedure lead ... (vector-ref source index)))))
          body))
       ((procedure argument ... as bs)
        (checked-procedure who procedure)
        (let ((size (common-size who (vector-size who as) bs))
              (call (lambda (lead ... index)
                      (procedure lead ... (vector-ref as index) (vector-ref bs index)))))
          body))
       ((procedure argument ... source . others)
        (checked-procedure who procedure)
        (let ((size (do ((rest others (cdr rest))
                         (size (vector-size who source) (common-size who size (car rest))))
                        ((null? rest) size)))
              (call (lambda (lead ... index)
                      (apply procedure lead ... (vector-ref source index)
                             (map (lambda (other) (vector-ref other index)) others)))))
          body))))))

(define (least-size who size other)
  (min size (vector-size who other)))

(define (same-size who size other)
  (if (= size (vector-size who other)) size (wrong-type who "as long as the first vector" other)))

(define vector-fold
  (across-lambda "vector-fold" (seed) (size least-size) (combine state)
    (do ((index 0 (+ index 1)) (seed seed (combine seed index)))
        ((= index size) seed))))

(define vector-fold-right
  (across-lambda "vector-fold-right" (seed) (size least-size) (combine state)
    (do ((index (- size 1) (- index 1)) (seed seed (combine seed index)))
        ((< index 0) seed))))

(define vector-count
  (across-lambda "vector-count" () (size least-size) (counts?)
    (do ((index 0 (+ index 1)) (total 0 (if (counts? index) (+ total 1) total)))
        ((= index size) total))))

(define vector-map!
  (case-lambda
    ((procedure target)
     (checked-procedure "vector-map!" procedure)
     (do-range (index 0 (vector-size "vector-map!" target))
       (vector-set! target index (procedure (vector-ref target index)))))
    ((procedure target . others)
     (checked-procedure "vector-map!" procedure)
     (for-each (lambda (source) (vector-size "vector-map!" source)) (cons target others))
     (vector-copy! target 0 (apply vector-map procedure target others)))))

;;; Searching

(define (first-index size found?)
  (let loop ((index 0))
    (and (< index size) (if (found? index) index (loop (+ index 1))))))

(define (last-index size found?)
  (let loop ((index (- size 1)))
    (and (>= index 0) (if (found? index) index (loop (- index 1))))))

(define vector-index
  (across-lambda "vector-index" () (size least-size) (found?)
    (first-index size found?)))

(define vector-index-right
  (across-lambda "vector-index-right" () (size same-size) (found?)
    (last-index size found?)))

(define vector-skip
  (across-lambda "vector-skip" () (size least-size) (skip?)
    (first-index size (lambda (index) (not (skip? index))))))

(define vector-skip-right
  (across-lambda "vector-skip-right" () (size same-size) (skip?)
    (last-index size (lambda (index) (not (skip? index))))))

;; `join` is `or` or `and`. The last test is a tail call.
(define-syntax join-tests
  (syntax-rules ()
    ((_ join size test)
     (if (zero? size)
         (join)
         (let loop ((index 0))
           (if (= index (- size 1)) (test index) (join (test index) (loop (+ index 1)))))))))

(define vector-any
  (across-lambda "vector-any" () (size least-size) (test)
    (join-tests or size test)))

(define vector-every
  (across-lambda "vector-every" () (size least-size) (test)
    (join-tests and size test)))

(define (vector-binary-search source wanted compare)
  (checked-procedure "vector-binary-search" compare)
  (let search ((start 0) (end (vector-size "vector-binary-search" source)))
    (and (< start end)
         (let* ((middle (quotient (+ start end) 2))
                (sign (compare (vector-ref source middle) wanted)))
           (cond ((negative? sign) (search (+ middle 1) end))
                 ((positive? sign) (search start middle))
                 (else middle))))))

;;; Comparing

(define (vector-empty? source)
  (zero? (vector-size "vector-empty?" source)))

(define (vector= same? . vectors)
  (checked-procedure "vector=" same?)
  (or (null? vectors)
      (null? (cdr vectors))
      (chained? (lambda (as bs)
                  (and (= (vector-size "vector=" as) (vector-size "vector=" bs))
                       (not (vector-skip same? as bs))))
                (car vectors)
                (cdr vectors))))
