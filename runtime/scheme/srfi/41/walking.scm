;;; SRFI 41: consuming streams, and making streams from streams.
;;;
;;; A result shares the promises of the elements that it keeps, so they stay unforced, and a
;;; delayed element never refers to the rest of its source.

(define (checked-streams who streams)
  (map (lambda (source) (checked-stream who source)) streams))

;; The cells of the streams, or #f if one is empty.
(define (cells-of who streams)
  (if (null? streams)
      '()
      (let ((cell (cell-of who (car streams))))
        (and (pair? cell)
             (let ((others (cells-of who (cdr streams))))
               (and others (cons cell others)))))))

;;; Consuming

(define (fold-cells who combine seed source)
  (let ((cell (cell-of who source)))
    (if (null? cell) seed (fold-cells who combine (combine seed (car cell)) (cdr cell)))))

(define (fold-elements who combine seed source)
  (fold-cells who (lambda (seed promised) (combine seed (force promised))) seed source))

(define (stream-fold combine seed source)
  (fold-elements "stream-fold" (checked-procedure "stream-fold" combine) seed source))

(define (stream-length source)
  (fold-cells "stream-length" (lambda (count promised) (+ count 1)) 0 source))

(define stream->list
  (case-lambda
    ((source)
     (reverse (fold-elements "stream->list" (lambda (items item) (cons item items)) '() source)))
    ((count source)
     (check-count "stream->list" count)
     (stream->list (stream-take count (checked-stream "stream->list" source))))))

(define stream-for-each
  (case-lambda
    ((procedure source)
     (checked-procedure "stream-for-each" procedure)
     (fold-elements "stream-for-each" (lambda (nothing item) (procedure item) nothing)
                    (if #f #f) source))
    ((procedure source . others)
     (checked-procedure "stream-for-each" procedure)
     (stream-for-each (lambda (row) (apply procedure row))
                      (map-rows "stream-for-each" list (cons source others))))))

(define (stream-ref source index)
  (check-count "stream-ref" index)
  (let loop ((source source) (left index))
    (let ((cell (cell-of "stream-ref" source)))
      (cond ((null? cell) (bad-index "stream-ref" index (- index left)))
            ((zero? left) (cell-element cell))
            (else (loop (cdr cell) (- left 1)))))))

;;; Parts

(define (stream-take count source)
  (check-count "stream-take" count)
  (let take ((count count) (source (checked-stream "stream-take" source)))
    (if (zero? count)
        stream-null
        (from-cell "stream-take" (cell source)
          (ready-stream (car cell) (take (- count 1) (cdr cell)))))))

(define (stream-drop count source)
  (check-count "stream-drop" count)
  (let drop ((count count) (source (checked-stream "stream-drop" source)))
    (if (zero? count)
        source
        (from-cell "stream-drop" (cell source) (drop (- count 1) (cdr cell))))))

;; A procedure of a predicate and a stream. `if-true` and `if-false` say what the result is when the
;; first element passes or fails, in terms of the stream, its cell and `again`, which does the rest.
(define-syntax testing-lambda
  (syntax-rules ()
    ((_ who (again source cell) if-true if-false)
     (lambda (test source)
       (checked-procedure who test)
       (let again ((source (checked-stream who source)))
         (from-cell who (cell source) (if (test (cell-element cell)) if-true if-false)))))))

(define stream-filter
  (testing-lambda "stream-filter" (again source cell)
    (ready-stream (car cell) (again (cdr cell)))
    (again (cdr cell))))

(define stream-take-while
  (testing-lambda "stream-take-while" (again source cell)
    (ready-stream (car cell) (again (cdr cell)))
    stream-null))

(define stream-drop-while
  (testing-lambda "stream-drop-while" (again source cell)
    (again (cdr cell))
    source))

;;; Joining

(define (join front back)
  (lazy-stream "stream-append"
               (let ((cell (cell-of "stream-append" front)))
                 (if (null? cell) back (ready-stream (car cell) (join (cdr cell) back))))))

;; The last stream is shared and not copied, so appending in tail position costs nothing more.
(define (stream-append . sources)
  (let join-all ((sources (checked-streams "stream-append" sources)))
    (cond ((null? sources) stream-null)
          ((null? (cdr sources)) (car sources))
          (else (join (car sources) (join-all (cdr sources)))))))

(define (stream-concat sources)
  (checked-stream "stream-concat" sources)
  (from-cell "stream-concat" (cell sources)
    (join (checked-stream "stream-concat" (cell-element cell)) (stream-concat (cdr cell)))))

(define (stream-reverse source)
  (checked-stream "stream-reverse" source)
  (lazy-stream "stream-reverse"
               (fold-cells "stream-reverse" (lambda (rest promised) (ready-stream promised rest))
                           stream-null source)))

;;; Mapping

(define stream-map
  (case-lambda
    ((procedure source)
     (checked-procedure "stream-map" procedure)
     (let again ((source (checked-stream "stream-map" source)))
       (from-cell "stream-map" (cell source)
         (let ((promised (car cell)))
           (ready-stream (delay (procedure (force promised))) (again (cdr cell)))))))
    ((procedure source . others)
     (map-rows "stream-map" (checked-procedure "stream-map" procedure) (cons source others)))))

(define (stream-zip source . others)
  (map-rows "stream-zip" list (cons source others)))

(define (map-rows who procedure sources)
  (stream-let again ((sources (checked-streams who sources)))
    (let ((cells (cells-of who sources)))
      (if cells
          (let ((row (map car cells)))
            (ready-stream (delay (apply procedure (map force row))) (again (map cdr cells))))
          stream-null))))

(define (stream-scan combine seed source)
  (checked-procedure "stream-scan" combine)
  (let again ((seed seed) (source (checked-stream "stream-scan" source)))
    (with-element seed
                  (from-cell "stream-scan" (cell source)
                    (again (combine seed (cell-element cell)) (cdr cell))))))
