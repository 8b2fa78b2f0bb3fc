;;; SRFI 132: selection and medians, in linear time at worst.
;;;
;;; This is quickselect. After a pivot has split its range badly, the next is a median of medians,
;;; which leaves at most three quarters. If it leaves more, the predicate is not an order, and there
;;; is no right answer to look for.

(define vector-select!
  (ranged-lambda (vector-select! less? target rank) (start end)
                 ("vector-select!" (vector-size "vector-select!" target))
    (checked-procedure "vector-select!" less?)
    (check-room "vector-select!" rank (- end start) 0 1)
    (select! less? target (+ start rank) start end)))

(define vector-separate!
  (ranged-lambda (vector-separate! less? target count) (start end)
                 ("vector-separate!" (vector-size "vector-separate!" target))
    (checked-procedure "vector-separate!" less?)
    (check-room "vector-separate!" count (- end start) 0 0)
    (when (< 0 count (- end start))
      (select! less? target (+ start count) start end)
      (if #f #f))))

(define (arithmetic-mean a b) (/ (+ a b) 2))

(define vector-find-median
  (case-lambda
    ((less? source default) (vector-find-median less? source default arithmetic-mean))
    ((less? source default mean)
     (checked-procedure "vector-find-median" less?)
     (let* ((size (vector-size "vector-find-median" source))
            (copy (vector-copy source)))
       (median size default (checked-procedure "vector-find-median" mean)
               (lambda (index end) (select! less? copy index 0 end)))))))

(define vector-find-median!
  (case-lambda
    ((less? target default) (vector-find-median! less? target default arithmetic-mean))
    ((less? target default mean)
     (let ((size (vector-size "vector-find-median!" target)))
       (sort-range! "vector-find-median!" less? target 0 size)
       (median size default (checked-procedure "vector-find-median!" mean)
               (lambda (index end) (vector-ref target index)))))))

;; `(ranked index end)` gives the element that sorting the first `end` would put at `index`.
(define (median size default mean ranked)
  (if (zero? size)
      default
      (let* ((middle (quotient size 2))
             (upper (ranked middle size)))
        (if (odd? size) upper (mean (ranked (- middle 1) middle) upper)))))

;; Gives the element that belongs at `goal` and puts it there, with none greater before it and none
;; less after it.
(define (select! less? target goal start end)
  (let narrow ((start start) (end end) (careful? #f))
    (let ((size (- end start)))
      (define (continue start end)
        (let ((left (- end start)))
          (cond ((not careful?) (narrow start end (> (* 8 left) (* 7 size))))
                ((<= (* 4 left) (* 3 size)) (narrow start end #f)))))
      (if (< size 24)
          (insertion-sort! less? target start end)
          (let ((pivot (if careful?
                           (median-of-medians! less? target start end)
                           (vector-ref target (+ start (quotient size 2))))))
            (let-values (((low high) (partition! less? target pivot start end)))
              (cond ((< goal low) (continue start low))
                    ((>= goal high) (continue high end))))))))
  (vector-ref target goal))

;; Gathers the median of each five at the start of the range.
(define (median-of-medians! less? target start end)
  (let ((groups (quotient (- end start) 5)))
    (do-range (group 0 groups)
      (let ((at (+ start (* 5 group))))
        (insertion-sort! less? target at (+ at 5))
        (swap! target (+ start group) (+ at 2))))
    (select! less? target (+ start (quotient groups 2)) start (+ start groups))))

;; Gives the range of the elements that are neither less nor greater than `pivot`.
(define (partition! less? target pivot start end)
  (let loop ((low start) (index start) (high end))
    (cond ((= index high) (values low high))
          ((less? (vector-ref target index) pivot)
           (swap! target low index)
           (loop (+ low 1) (+ index 1) high))
          ((less? pivot (vector-ref target index))
           (swap! target index (- high 1))
           (loop low index (- high 1)))
          (else (loop low (+ index 1) high)))))

(define (insertion-sort! less? target start end)
  (do-range (next start end)
    (do ((index next (- index 1)))
        ((or (= index start)
             (not (less? (vector-ref target index) (vector-ref target (- index 1))))))
      (swap! target index (- index 1)))))

(define (swap! target i j)
  (let ((element (vector-ref target i)))
    (vector-set! target i (vector-ref target j))
    (vector-set! target j element)))
