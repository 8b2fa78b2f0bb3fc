;;; SRFI 132: deleting equal neighbours. Each element is compared with the last that was kept.

(define (list-delete-neighbor-dups same? items)
  (checked-procedure "list-delete-neighbor-dups" same?)
  (let keep ((rest (checked-list "list-delete-neighbor-dups" items)))
    (if (null? rest) '() (cons (car rest) (keep (after-run same? rest))))))

(define (list-delete-neighbor-dups! same? items)
  (checked-procedure "list-delete-neighbor-dups!" same?)
  (do ((rest (checked-list "list-delete-neighbor-dups!" items) (cdr rest)))
      ((null? rest) items)
    (set-cdr! rest (after-run same? rest))))

(define (after-run same? items)
  (let skip ((rest (cdr items)))
    (if (and (pair? rest) (same? (car items) (car rest))) (skip (cdr rest)) rest)))

(define vector-delete-neighbor-dups
  (ranged-lambda (vector-delete-neighbor-dups same? source) (start end)
                 ("vector-delete-neighbor-dups" (vector-size "vector-delete-neighbor-dups" source))
    (checked-procedure "vector-delete-neighbor-dups" same?)
    (let ((copy (vector-copy source start end)))
      (vector-copy copy 0 (vector-delete-neighbor-dups! same? copy)))))

(define vector-delete-neighbor-dups!
  (ranged-lambda (vector-delete-neighbor-dups! same? target) (start end)
                 ("vector-delete-neighbor-dups!"
                  (vector-size "vector-delete-neighbor-dups!" target))
    (checked-procedure "vector-delete-neighbor-dups!" same?)
    (let loop ((index start) (kept-end start))
      (cond ((= index end) kept-end)
            ((and (> index start)
                  (same? (vector-ref target (- kept-end 1)) (vector-ref target index)))
             (loop (+ index 1) kept-end))
            (else (vector-set! target kept-end (vector-ref target index))
                  (loop (+ index 1) (+ kept-end 1)))))))
