;;; SRFI 1: searching, filtering and deleting. Elements are tested from the first to the last.

(define (find-tail found? items)
  (search-elements "find-tail" (element items) (found? element)))

(define (find found? items)
  (let ((rest (search-elements "find" (element items) (found? element))))
    (and rest (car rest))))

;; `join` is `or` or `and`. The last test is a tail call, and the lists may all be circular.
(define-syntax quantifying-lambda
  (syntax-rules ()
    ((_ who join)
     (case-lambda
       ((test items)
        (if (ended? who items)
            (join)
            (let loop ((head (car items)) (rest (cdr items)))
              (if (ended? who rest) (test head) (join (test head) (loop (car rest) (cdr rest)))))))
       ((test items . others)
        (if (all-pairs? who (cons items others))
            (let loop ((lists (cons items others)))
              (let ((row (heads-of lists)) (rest (tails-of lists)))
                (if (all-pairs? who rest)
                    (join (apply-to-list test row) (loop rest))
                    (apply-to-list test row))))
            (join)))))))

(define any (quantifying-lambda "any" or))
(define every (quantifying-lambda "every" and))

(define list-index
  (case-lambda
    ((found? items)
     (let loop ((rest items) (index 0))
       (and (not (ended? "list-index" rest))
            (if (found? (car rest)) index (loop (cdr rest) (next-index index))))))
    ((found? items . others)
     (let loop ((lists (cons items others)) (index 0))
       (and (all-pairs? "list-index" lists)
            (if (apply-to-list found? (heads-of lists))
                index
                (loop (tails-of lists) (next-index index))))))))

(define (take-while keep? items)
  (if (or (ended? "take-while" items) (not (keep? (car items))))
      '()
      (cons (car items) (take-while keep? (cdr items)))))

(define (drop-while drop? items)
  (or (search-elements "drop-while" (element items) (not (drop? element))) '()))

(define (span keep? items)
  (let loop ((rest items) (kept '()))
    (if (or (ended? "span" rest) (not (keep? (car rest))))
        (values (reverse kept) rest)
        (loop (cdr rest) (cons (car rest) kept)))))

(define (break stop? items)
  (span (lambda (element) (not (stop? element))) items))

(define-syntax select-elements
  (syntax-rules ()
    ((_ who (element items) keep?)
     (let build ((rest items))
       (if (pair? rest)
           (let ((element (car rest)))
             (if keep? (cons element (build (cdr rest))) (build (cdr rest))))
           (at-end who rest rest '()))))))

(define (filter keep? items)
  (select-elements "filter" (element items) (keep? element)))

(define (remove drop? items)
  (select-elements "remove" (element items) (not (drop? element))))

(define (partition keep? items)
  (let loop ((rest items) (kept '()) (dropped '()))
    (cond ((ended? "partition" rest) (values (reverse kept) (reverse dropped)))
          ((keep? (car rest)) (loop (cdr rest) (cons (car rest) kept) dropped))
          (else (loop (cdr rest) kept (cons (car rest) dropped))))))

(define delete
  (case-lambda
    ((unwanted items) (delete unwanted items equal?))
    ((unwanted items same?)
     (select-elements "delete" (element items) (not (same? unwanted element))))))

(define delete-duplicates
  (case-lambda
    ((items) (delete-duplicates items equal?))
    ((items same?) (reverse (adjoin-all same? '() items)))))

(define (alist-cons key value entries)
  (cons (cons key value) entries))

(define (alist-copy entries)
  (map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry)) entries))

(define alist-delete
  (case-lambda
    ((key entries) (alist-delete key entries equal?))
    ((key entries same?)
     (select-elements "alist-delete" (entry entries) (not (same? key (car entry)))))))
