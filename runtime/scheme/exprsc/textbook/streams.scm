;;; The streams of SICP: the empty list, or a pair whose cdr is a promise of a stream.
;;;
;;; SRFI 41 has another kind. A procedure whose name it shares passes such a stream on to it, so
;;; that a plain file may use either kind.

(define-syntax cons-stream
  (syntax-rules ()
    ((_ head tail) (cons head (delay tail)))))

(define (odd-pair? value) (and (pair? value) (promise? (cdr value))))

(define (stream-pair? value) (or (odd-pair? value) (even:stream-pair? value)))
(define (stream-null? value) (or (null? value) (even:stream-null? value)))

(define (stream-car from)
  (cond ((odd-pair? from) (car from))
        ((even:stream? from) (even:stream-car from))
        (else (wrong-type "stream-car" "a stream pair" from))))

(define (stream-cdr from)
  (cond ((odd-pair? from) (force (cdr from)))
        ((even:stream? from) (even:stream-cdr from))
        (else (wrong-type "stream-cdr" "a stream pair" from))))

(define (ended? who from)
  (cond ((odd-pair? from) #f)
        ((null? from) #t)
        (else (wrong-type who "a stream" from))))

(define (tail from) (force (cdr from)))

;;; Making and taking apart

(define (stream . items) (list->stream items))

(define (list->stream items)
  (let loop ((rest (checked-list "list->stream" items)))
    (if (pair? rest) (cons-stream (car rest) (loop (cdr rest))) '())))

;; MIT Scheme's limit comes last, and SRFI 41's first.
(define stream->list
  (case-lambda
    ((from) (if (even:stream? from) (even:stream->list from) (stream-items from #f)))
    ((from limit)
     (cond ((even:stream? limit) (even:stream->list from limit))
           (else (check-count "stream->list" limit)
                 (stream-items from limit))))))

(define (stream-items from limit)
  (let loop ((from from) (count 1) (items '()))
    (cond ((or (eqv? limit 0) (ended? "stream->list" from)) (reverse items))
          ((eqv? limit count) (reverse (cons (car from) items)))
          (else (loop (tail from) (+ count 1) (cons (car from) items))))))

(define (stream-length from)
  (if (even:stream? from)
      (even:stream-length from)
      (do ((from from (tail from)) (count 0 (+ count 1)))
          ((ended? "stream-length" from) count))))

(define (stream-skip who from count)
  (check-count who count)
  (let loop ((from from) (left count))
    (cond ((= left 0) from)
          ((ended? who from) (bad-index who count (- count left)))
          (else (loop (tail from) (- left 1))))))

(define (stream-tail from count) (stream-skip "stream-tail" from count))

(define (stream-ref from index)
  (if (even:stream? from)
      (even:stream-ref from index)
      (let ((rest (stream-skip "stream-ref" from index)))
        (if (ended? "stream-ref" rest) (bad-index "stream-ref" index index) (car rest)))))

;; The elements are computed at once, and none beyond them.
(define (stream-head from count)
  (check-count "stream-head" count)
  (let loop ((from from) (left count))
    (cond ((= left 0) '())
          ((ended? "stream-head" from) (bad-index "stream-head" count (- count left)))
          (else (cons (car from)
                      (make-promise (if (= left 1) '() (loop (tail from) (- left 1)))))))))

(define (stream-last-pair from)
  (if (or (ended? "stream-last-pair" from) (ended? "stream-last-pair" (tail from)))
      from
      (stream-last-pair (tail from))))

;;; Mapping

(define (any-ended? who streams) (any (lambda (from) (ended? who from)) streams))

(define stream-map
  (case-lambda
    ((procedure from)
     (cond ((even:stream? from) (even:stream-map procedure from))
           ((ended? "stream-map" from) '())
           (else (cons-stream (procedure (car from)) (stream-map procedure (tail from))))))
    ((procedure first . others)
     (if (even:stream? first)
         (apply even:stream-map procedure first others)
         (let loop ((streams (cons first others)))
           (if (any-ended? "stream-map" streams)
               '()
               (cons-stream (apply procedure (map car streams)) (loop (map tail streams)))))))))

(define stream-for-each
  (case-lambda
    ((procedure from)
     (if (even:stream? from)
         (even:stream-for-each procedure from)
         (do ((from from (tail from)))
             ((ended? "stream-for-each" from))
           (procedure (car from)))))
    ((procedure first . others)
     (if (even:stream? first)
         (apply even:stream-for-each procedure first others)
         (do ((streams (cons first others) (map tail streams)))
             ((any-ended? "stream-for-each" streams))
           (apply procedure (map car streams)))))))

(define (stream-filter wanted? from)
  (cond ((even:stream? from) (even:stream-filter wanted? from))
        ((ended? "stream-filter" from) '())
        ((wanted? (car from)) (cons-stream (car from) (stream-filter wanted? (tail from))))
        (else (stream-filter wanted? (tail from)))))

(define (stream-append . streams)
  (cond ((null? streams) '())
        ((even:stream? (car streams)) (apply even:stream-append streams))
        (else (let loop ((from (car streams)) (others (cdr streams)))
                (cond ((null? others) from)
                      ((ended? "stream-append" from) (loop (car others) (cdr others)))
                      (else (cons-stream (car from) (loop (tail from) others))))))))

(define (stream-reduce combine identity from)
  (if (ended? "stream-reduce" from)
      identity
      (do ((result (car from) (combine result (car rest)))
           (rest (tail from) (tail rest)))
          ((ended? "stream-reduce" rest) result))))
