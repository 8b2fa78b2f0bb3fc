;;; SRFI 1: folding, unfolding and mapping.
;;;
;;; Several lists are walked as one list of rows, each with an element of every list.

(define (rows-of who lists)
  (if (all-pairs? who lists) (cons (heads-of lists) (rows-of who (tails-of lists))) '()))

;; The like, with the pairs in place of their elements.
(define (pair-rows-of who lists)
  (if (all-pairs? who lists) (cons lists (pair-rows-of who (tails-of lists))) '()))

(define (on-row procedure)
  (lambda (row) (apply-to-list procedure row)))

(define (on-row-and-seed procedure)
  (lambda (row seed) (apply-to-list procedure (append row (list seed)))))

(define fold
  (case-lambda
    ((combine seed items)
     (let loop ((seed seed) (rest items))
       (if (ended? "fold" rest) seed (loop (combine (car rest) seed) (cdr rest)))))
    ((combine seed as bs)
     (let loop ((seed seed) (as as) (bs bs))
       (if (or (ended? "fold" as) (ended? "fold" bs))
           seed
           (loop (combine (car as) (car bs) seed) (cdr as) (cdr bs)))))
    ((combine seed items . others)
     (fold (on-row-and-seed combine) seed (rows-of "fold" (cons items others))))))

(define fold-right
  (case-lambda
    ((combine seed items)
     (let descend ((rest items))
       (if (ended? "fold-right" rest) seed (combine (car rest) (descend (cdr rest))))))
    ((combine seed items . others)
     (fold-right (on-row-and-seed combine) seed (rows-of "fold-right" (cons items others))))))

;; `combine` may change the cdr of the pair that it is given.
(define pair-fold
  (case-lambda
    ((combine seed items)
     (let loop ((seed seed) (rest items))
       (if (ended? "pair-fold" rest)
           seed
           (let ((next (cdr rest))) (loop (combine rest seed) next)))))
    ((combine seed items . others)
     (fold (on-row-and-seed combine) seed (pair-rows-of "pair-fold" (cons items others))))))

(define pair-fold-right
  (case-lambda
    ((combine seed items)
     (let descend ((rest items))
       (if (ended? "pair-fold-right" rest) seed (combine rest (descend (cdr rest))))))
    ((combine seed items . others)
     (fold-right (on-row-and-seed combine) seed
                 (pair-rows-of "pair-fold-right" (cons items others))))))

(define pair-for-each
  (case-lambda
    ((procedure items) (pair-fold (lambda (pair seed) (procedure pair) seed) (unspecified) items))
    ((procedure items . others)
     (for-each (on-row procedure) (pair-rows-of "pair-for-each" (cons items others))))))

(define (reduce combine identity items)
  (if (ended? "reduce" items) identity (fold combine (car items) (cdr items))))

(define (reduce-right combine identity items)
  (if (ended? "reduce-right" items)
      identity
      (let descend ((head (car items)) (rest (cdr items)))
        (if (ended? "reduce-right" rest) head (combine head (descend (car rest) (cdr rest)))))))

(define unfold
  (case-lambda
    ((stop? element next seed) (unfold stop? element next seed (lambda (seed) '())))
    ((stop? element next seed tail)
     (let build ((seed seed))
       (if (stop? seed)
           (tail seed)
           (let ((head (element seed))) (cons head (build (next seed)))))))))

(define unfold-right
  (case-lambda
    ((stop? element next seed) (unfold-right stop? element next seed '()))
    ((stop? element next seed tail)
     (let loop ((seed seed) (tail tail))
       (if (stop? seed)
           tail
           (let ((head (element seed))) (loop (next seed) (cons head tail))))))))

;; A procedure that takes a procedure and one list as `body` says, and several lists by their rows.
(define-syntax row-wise-lambda
  (syntax-rules ()
    ((_ who (name procedure items) body ...)
     (case-lambda
       ((procedure items) body ...)
       ((procedure items . others) (name (on-row procedure) (rows-of who (cons items others))))))))

(define append-map
  (row-wise-lambda "append-map" (append-map procedure items)
    (concatenate (map procedure items))))

(define filter-map
  (row-wise-lambda "filter-map" (filter-map procedure items)
    (let build ((rest items))
      (cond ((ended? "filter-map" rest) '())
            ((procedure (car rest)) => (lambda (head) (cons head (build (cdr rest)))))
            (else (build (cdr rest)))))))

(define count
  (row-wise-lambda "count" (count counts? items)
    (let loop ((rest items) (total 0))
      (if (ended? "count" rest)
          total
          (loop (cdr rest) (if (counts? (car rest)) (next-index total) total))))))
