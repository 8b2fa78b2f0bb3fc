;;; SRFI 41: making streams from other things.

(define (with-element element rest)
  (ready-stream (ready-promise element) rest))

(define (prepend-list items rest)
  (if (null? items) rest (with-element (car items) (prepend-list (cdr items) rest))))

(define (list->stream items)
  (prepend-list (checked-list "list->stream" items) stream-null))

(define (stream-constant . items)
  (letrec ((all (lazy-stream "stream-constant" (prepend-list items all))))
    (if (null? items) stream-null all)))

(define port->stream
  (case-lambda
    (() (port->stream (current-input-port)))
    ((port)
     (unless (input-port? port) (wrong-type "port->stream" "an input port" port))
     (stream-let next ()
       (let ((char (read-char port)))
         (if (eof-object? char) stream-null (with-element char (next))))))))

(define (stream-iterate next seed)
  (checked-procedure "stream-iterate" next)
  (let from ((seed seed))
    (with-element seed (lazy-stream "stream-iterate" (from (next seed))))))

(define stream-from
  (case-lambda
    ((first) (stream-from first 1))
    ((first step)
     (checked-number "stream-from" step)
     (stream-iterate (lambda (number) (+ number step)) (checked-number "stream-from" first)))))

(define stream-range
  (case-lambda
    ((first past)
     (stream-range first past
                   (if (< (checked-real "stream-range" first) (checked-real "stream-range" past))
                       1
                       -1)))
    ((first past step)
     (checked-real "stream-range" past)
     (let ((rising? (positive? (checked-real "stream-range" step))))
       (stream-let from ((number (checked-real "stream-range" first)))
         (if (if rising? (< number past) (> number past))
             (with-element number (from (+ number step)))
             stream-null))))))

(define (stream-unfold element continue? next seed)
  (checked-procedure "stream-unfold" element)
  (checked-procedure "stream-unfold" continue?)
  (checked-procedure "stream-unfold" next)
  (stream-let from ((seed seed))
    (if (continue? seed) (stream-cons (element seed) (from (next seed))) stream-null)))

;; Every result reads its own column of one stream of rows. The first row tells how many there are.
(define (stream-unfolds step seed)
  (define (rows-from seed)
    (let-values (((seed . row) (step seed)))
      (with-element row (lazy-stream "stream-unfolds" (rows-from seed)))))
  (define-stream (column index rows)
    (let ((entry (list-ref (stream-car rows) index))
          (rest (column index (stream-cdr rows))))
      (cond ((not entry) rest)
            ((null? entry) stream-null)
            (else (prepend-list (checked-list "stream-unfolds" entry) rest)))))
  (checked-procedure "stream-unfolds" step)
  (let ((rows (rows-from seed)))
    (apply values (list-over-range (index 0 (length (stream-car rows))) (column index rows)))))
