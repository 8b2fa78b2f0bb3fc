;;; SRFI 132: sorting and merging. Every sort is stable, and those of lists mutate nothing.

(define (list-sort! less? items) (sort-list "list-sort!" less? items))
(define (list-stable-sort less? items) (sort-list "list-stable-sort" less? items))
(define (list-stable-sort! less? items) (sort-list "list-stable-sort!" less? items))

(define vector-stable-sort
  (ranged-lambda (vector-stable-sort less? source) (start end)
                 ("vector-stable-sort" (vector-size "vector-stable-sort" source))
    (sort-range "vector-stable-sort" less? source start end)))

(define vector-stable-sort!
  (ranged-lambda (vector-stable-sort! less? target) (start end)
                 ("vector-stable-sort!" (vector-size "vector-stable-sort!" target))
    (sort-range! "vector-stable-sort!" less? target start end)))

(define (list-sorted? less? items)
  (list-in-order? "list-sorted?" less? values items))

(define vector-sorted?
  (ranged-lambda (vector-sorted? less? source) (start end)
                 ("vector-sorted?" (vector-size "vector-sorted?" source))
    (checked-procedure "vector-sorted?" less?)
    (let loop ((index (+ start 1)))
      (or (>= index end)
          (and (not (less? (vector-ref source index) (vector-ref source (- index 1))))
               (loop (+ index 1)))))))

(define (list-merge less? as bs)
  (merge-lists (checked-procedure "list-merge" less?)
               (checked-list "list-merge" as)
               (checked-list "list-merge" bs)))

(define (list-merge! less? as bs)
  (merge-lists! "list-merge!" less? values as bs))

;; The procedure `name`, whose last four arguments are optional ranges of the vectors `as` and `bs`.
(define-syntax merging-lambda
  (syntax-rules ()
    ((_ who (name argument ...) (as a-start a-end) (bs b-start b-end) (clause ...) body ...)
     (case-lambda
       clause ...
       ((argument ...) (name argument ... 0))
       ((argument ... a-start) (name argument ... a-start (vector-size who as)))
       ((argument ... a-start a-end) (name argument ... a-start a-end 0))
       ((argument ... a-start a-end b-start)
        (name argument ... a-start a-end b-start (vector-size who bs)))
       ((argument ... a-start a-end b-start b-end)
        (check-range who a-start a-end (vector-size who as))
        (check-range who b-start b-end (vector-size who bs))
        body ...)))))

(define vector-merge
  (merging-lambda "vector-merge" (vector-merge less? as bs) (as a-start a-end) (bs b-start b-end)
                  ()
    (checked-procedure "vector-merge" less?)
    (let ((merged (make-vector (+ (- a-end a-start) (- b-end b-start)))))
      (merge-ranges! less? merged 0 as a-start a-end bs b-start b-end)
      merged)))

(define vector-merge!
  (merging-lambda "vector-merge!" (vector-merge! less? to as bs at)
                  (as a-start a-end) (bs b-start b-end)
                  (((less? to as bs) (vector-merge! less? to as bs 0)))
    (checked-procedure "vector-merge!" less?)
    (check-room "vector-merge!" at (vector-size "vector-merge!" to)
                0 (+ (- a-end a-start) (- b-end b-start)))
    (merge-ranges! less? to at as a-start a-end bs b-start b-end)))
