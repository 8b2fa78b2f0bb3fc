;;; SRFI 133: making vectors, and rearranging them.

;; Stores an element at each index from `first` up to `past` or down to it.
(define fill-by-unfolding!
  (case-lambda
    ((step target first past direction)
     (do ((index first (+ index direction))) ((= index past) target)
       (vector-set! target index (step index))))
    ((step target first past direction seed)
     (let loop ((index first) (seed seed))
       (if (= index past)
           target
           (let-values (((element seed) (step index seed)))
             (vector-set! target index element)
             (loop (+ index direction) seed)))))
    ((step target first past direction . seeds)
     (let loop ((index first) (seeds seeds))
       (if (= index past)
           target
           (let-values (((element . seeds) (apply step index seeds)))
             (vector-set! target index element)
             (loop (+ index direction) seeds)))))))

;; A procedure whose last arguments are seeds. It does the `preparation`, and then unfolds.
(define-syntax unfolding-lambda
  (syntax-rules ()
    ((_ who (step argument ...) preparation (place ...))
     (case-lambda
       ((step argument ...)
        preparation
        (fill-by-unfolding! (checked-procedure who step) place ...))
       ((step argument ... seed)
        preparation
        (fill-by-unfolding! (checked-procedure who step) place ... seed))
       ((step argument ... . seeds)
        preparation
        (apply fill-by-unfolding! (checked-procedure who step) place ... seeds))))))

(define vector-unfold
  (unfolding-lambda "vector-unfold" (step size)
    (check-count "vector-unfold" size)
    ((make-vector size) 0 size 1)))

(define vector-unfold-right
  (unfolding-lambda "vector-unfold-right" (step size)
    (check-count "vector-unfold-right" size)
    ((make-vector size) (- size 1) -1 -1)))

(define vector-unfold!
  (unfolding-lambda "vector-unfold!" (step target start end)
    (check-range "vector-unfold!" start end (vector-size "vector-unfold!" target))
    (target start end 1)))

(define vector-unfold-right!
  (unfolding-lambda "vector-unfold-right!" (step target start end)
    (check-range "vector-unfold-right!" start end (vector-size "vector-unfold-right!" target))
    (target (- end 1) (- start 1) -1)))

(define (vector-cumulate combine seed source)
  (checked-procedure "vector-cumulate" combine)
  (vector-unfold (lambda (index seed)
                   (let ((next (combine seed (vector-ref source index))))
                     (values next next)))
                 (vector-size "vector-cumulate" source)
                 seed))

(define (vector-partition keep? source)
  (checked-procedure "vector-partition" keep?)
  (let* ((size (vector-size "vector-partition" source))
         (result (vector-copy source)))
    (let loop ((index 0) (kept 0))
      (if (= index size)
          (begin (vector-reverse! result kept size) (values result kept))
          (let ((element (vector-ref source index)))
            (cond ((keep? element)
                   (vector-set! result kept element)
                   (loop (+ index 1) (+ kept 1)))
                  (else
                   (vector-set! result (- size 1 (- index kept)) element)
                   (loop (+ index 1) kept))))))))

;;; Joining

(define (vector-concatenate parts)
  (total-size "vector-concatenate" vector-size (checked-list "vector-concatenate" parts))
  (apply vector-append parts))

(define (vector-append-subvectors . arguments)
  (define who "vector-append-subvectors")
  (let join ((rest arguments) (at 0))
    (cond ((null? rest) (make-vector at))
          ((or (null? (cdr rest)) (null? (cddr rest)))
           (wrong-type who "a vector, a start and an end" rest))
          (else
           (let ((source (car rest)) (start (cadr rest)) (end (car (cddr rest))))
             (check-range who start end (vector-size who source))
             (let ((result (join (cdr (cddr rest)) (+ at (- end start)))))
               (vector-copy! result at source start end)
               result))))))

;;; Reversing

(define (vector-swap! target i j)
  (let ((size (vector-size "vector-swap!" target)))
    (check-room "vector-swap!" i size 0 1)
    (check-room "vector-swap!" j size 0 1)
    (let ((element (vector-ref target i)))
      (vector-set! target i (vector-ref target j))
      (vector-set! target j element))))

(define vector-reverse!
  (ranged-lambda (vector-reverse! target) (start end)
                 ("vector-reverse!" (vector-size "vector-reverse!" target))
    (do ((low start (+ low 1)) (high (- end 1) (- high 1))) ((>= low high))
      (vector-swap! target low high))))

(define vector-reverse-copy
  (ranged-lambda (vector-reverse-copy source) (start end)
                 ("vector-reverse-copy" (vector-size "vector-reverse-copy" source))
    (let ((result (vector-copy source start end)))
      (vector-reverse! result)
      result)))

(define vector-reverse-copy!
  (ranged-lambda (vector-reverse-copy! target at source) (start end)
                 ("vector-reverse-copy!" (vector-size "vector-reverse-copy!" source))
    (check-room "vector-reverse-copy!" at (vector-size "vector-reverse-copy!" target) start end)
    (vector-copy! target at source start end)
    (vector-reverse! target at (+ at (- end start)))))

(define reverse-vector->list
  (ranged-lambda (reverse-vector->list source) (start end)
                 ("reverse-vector->list" (vector-size "reverse-vector->list" source))
    (do ((index start (+ index 1))
         (items '() (cons (vector-ref source index) items)))
        ((= index end) items))))

(define (reverse-list->vector items)
  (let ((result (list->vector (checked-list "reverse-list->vector" items))))
    (vector-reverse! result)
    result))
