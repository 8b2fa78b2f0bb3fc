;;; Sorting and merging, for SRFIs 132 and 95. Everything here is stable.
;;;
;;; `who` is the name of the procedure that the program called. Only `merge-lists!` and `sort!`
;;; mutate pairs, as a program that mutates none is compiled better.

(define-library (internal sorting)
  (export list-in-order? list-sort merge-lists! sort sort! sort-list sort-range sort-range!
          vector-sort vector-sort!)
  (import (scheme base) (scheme case-lambda) (core checks) (core merge-sort))
  (begin
    (define (sort-list who less? items)
      (checked-procedure who less?)
      (let ((source (list->vector (checked-list who items))))
        (with-sorted-range less? source 0 (vector-length source) values vector->list)))

    (define (sort-range who less? source start end)
      (checked-procedure who less?)
      (with-sorted-range less? source start end list->vector vector-copy))

    ;; Nothing is stored until all is sorted, so a predicate that escapes leaves `target` as it was.
    (define (sort-range! who less? target start end)
      (checked-procedure who less?)
      (vector-copy! target start (with-sorted-range less? target start end list->vector values)))

    (define (list-sort less? items)
      (sort-list "list-sort" less? items))

    (define vector-sort
      (ranged-lambda (vector-sort less? source) (start end)
                     ("vector-sort" (vector-size "vector-sort" source))
        (sort-range "vector-sort" less? source start end)))

    (define vector-sort!
      (ranged-lambda (vector-sort! less? target) (start end)
                     ("vector-sort!" (vector-size "vector-sort!" target))
        (sort-range! "vector-sort!" less? target start end)))

    ;;; Lists, with a `key` that is called once for each element

    (define (list-in-order? who less? key items)
      (checked-procedure who less?)
      (or (null? (checked-list who items))
          (let loop ((previous (key (car items))) (rest (cdr items)))
            (or (null? rest)
                (let ((next (key (car rest))))
                  (and (not (less? next previous)) (loop next (cdr rest))))))))

    (define (merge-lists! who less? key as bs)
      (checked-procedure who less?)
      (checked-list who as)
      (checked-list who bs)
      (cond ((null? as) bs)
            ((null? bs) as)
            (else
             (let ((anchor (cons #f '())) (a (key (car as))))
               (let loop ((last anchor) (as as) (a a) (bs bs) (b (key (car bs))))
                 (let* ((b-first? (less? b a))
                        (taken (if b-first? bs as))
                        (rest (cdr taken)))
                   (set-cdr! last taken)
                   (cond ((null? rest) (set-cdr! taken (if b-first? as bs)) (cdr anchor))
                         (b-first? (loop taken as a rest (key (car rest))))
                         (else (loop taken rest (key (car rest)) bs b)))))))))

    ;;; Any sequence

    ;; SRFI 95 puts the sequence first, and Chez Scheme the predicate.
    (define-syntax either-order-lambda
      (syntax-rules ()
        ((_ who (sequence sorted) result)
         (case-lambda
           ((a b)
            (let* ((sequence (if (procedure? a) b a))
                   (sorted (sort-sequence who (if (procedure? a) a b) sequence)))
              result))
           ((sequence less? key)
            (let ((sorted (sort-sequence-by-key who less? key sequence)))
              result))))))

    (define sort (either-order-lambda "sort" (sequence sorted) sorted))
    (define sort! (either-order-lambda "sort!" (sequence sorted) (overwrite! sequence sorted)))

    (define (sort-sequence who less? sequence)
      (checked-procedure who less?)
      (let ((source (sequence->vector who sequence)))
        (with-sorted-range less? source 0 (vector-length source)
                           (lambda (sorted) (list->like sequence sorted))
                           (lambda (sorted) (vector->like sequence sorted)))))

    (define (sort-sequence-by-key who less? key sequence)
      (checked-procedure who less?)
      (checked-procedure who key)
      (let ((keyed (vector-map (lambda (element) (cons (key element) element))
                               (sequence->vector who sequence))))
        (list->like sequence
                    (with-sorted-range (lambda (a b) (less? (car a) (car b)))
                                       keyed 0 (vector-length keyed)
                                       (lambda (sorted) (map cdr sorted))
                                       (lambda (sorted) (map cdr (vector->list sorted)))))))

    (define (sequence->vector who sequence)
      (cond ((vector? sequence) sequence)
            ((string? sequence) (string->vector sequence))
            ((list? sequence) (list->vector sequence))
            (else (wrong-type who "a list, vector or string" sequence))))

    (define (list->like model items)
      (cond ((vector? model) (list->vector items))
            ((string? model) (list->string items))
            (else items)))

    (define (vector->like model source)
      (cond ((vector? model) (vector-copy source))
            ((string? model) (vector->string source))
            (else (vector->list source))))

    (define (overwrite! sequence sorted)
      (cond ((vector? sequence) (vector-copy! sequence 0 sorted))
            ((string? sequence) (string-copy! sequence 0 sorted))
            (else (do ((to sequence (cdr to)) (from sorted (cdr from)))
                      ((not (and (pair? to) (pair? from))))
                    (set-car! to (car from)))))
      sequence)))
