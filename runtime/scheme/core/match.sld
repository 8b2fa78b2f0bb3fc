;;; What the expansion of `match` calls.

(define-library (core match)
  (export match-entry match-entry-found? match-failed match-repeated)
  (import (core builtins) (core exceptions) (core hash-tables) (core primitives) (core vectors))
  (begin
    (define (match-failed value)
      (error "match: no clause matches" value))

    ;; Tries `match-one` on all but the last `spare` elements of `items`. It gives #f, or a list of
    ;; `width` values, one for each variable of the repeated pattern. The result is #f, or a pair of
    ;; what is left of `items` and a vector of the list of each variable's values.
    (define (match-repeated items spare width match-one)
      (let ((count (count-pairs-unless-circular items)))
        (and count
             (%fx>= count spare)
             (let loop ((items items) (count count) (rows '()))
               (if (%fx= count spare)
                   (cons items (reversed-columns rows width))
                   (let ((row (match-one (car items))))
                     (and row (loop (cdr items) (%fx- count 1) (cons row rows)))))))))

    (define (count-pairs-unless-circular items)
      (let loop ((fast items) (slow items) (count 0))
        (cond ((not (pair? fast)) count)
              ((not (pair? (cdr fast))) (%fx+ count 1))
              ((eq? (cdr (cdr fast)) (cdr slow)) #f)
              (else (loop (cdr (cdr fast)) (cdr slow) (%fx+ count 2))))))

    (define (reversed-columns rows width)
      (let ((columns (make-vector width '())))
        (do ((rows rows (cdr rows)))
            ((null? rows) columns)
          (do ((row (car rows) (cdr row))
               (index 0 (%fx+ index 1)))
              ((null? row))
            (vector-set! columns index (cons (car row) (vector-ref columns index)))))))

    ;; No table can hold it, since no program sees it.
    (define missing-entry '(missing))

    (define (match-entry table key)
      (hash-table-ref/default table key missing-entry))

    (define (match-entry-found? value)
      (not (eq? value missing-entry)))))
