;;; SRFI 1: lists as sets. `same?` takes an element of an earlier list first.

(define (subset? same? part whole)
  (every (lambda (element) (and (member element whole same?) #t)) part))

(define (swapped same?)
  (lambda (a b) (same? b a)))

(define (lset<= same? . sets)
  (or (null? sets) (every (lambda (a b) (subset? same? a b)) sets (cdr sets))))

(define (lset= same? . sets)
  (or (null? sets)
      (every (lambda (a b) (and (subset? same? a b) (subset? (swapped same?) b a)))
             sets (cdr sets))))

(define (adjoin-all same? set elements)
  (fold (lambda (element set) (if (member element set (swapped same?)) set (cons element set)))
        set elements))

(define (lset-adjoin same? set . elements)
  (adjoin-all same? set elements))

(define (lset-union same? . sets)
  (reduce (lambda (next union) (if (null? union) next (adjoin-all same? union next))) '() sets))

(define (lset-intersection same? set . others)
  (filter (lambda (element) (every (lambda (other) (member element other same?)) others)) set))

(define (in-none same? sets)
  (lambda (element) (not (any (lambda (set) (member element set same?)) sets))))

(define (lset-difference same? set . others)
  (filter (in-none same? others) set))

(define (lset-diff+intersection same? set . others)
  (partition (in-none same? others) set))

(define (lset-xor same? . sets)
  (reduce (lambda (next so-far)
            (append-reverse (lset-difference same? so-far next)
                            (lset-difference (swapped same?) next so-far)))
          '() sets))
