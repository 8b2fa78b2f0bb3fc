;; Stands in for a Scheme benchmark's imports under Chez Scheme.
(import (rename (except (chezscheme) make-hash-table) (define-record-type r6rs-record)))

;; Enough of R7RS's records for these programs: only the last field has no modifier.
(define-syntax define-record-type
  (syntax-rules ()
    [(_ name (make _ ...) is? (field get set) ... (last get-last))
     (r6rs-record (name make is?) (sealed #t)
       (fields (mutable field get set) ... (immutable last get-last)))]))

;; The leanest coroutines that one-shot continuations allow: they keep no state and check nothing.
(define resumer #f)

(define (make-coroutine procedure)
  (box procedure))

(define (resume coroutine value)
  (call/1cc (lambda (k)
              (set! resumer (list k coroutine resumer))
              ((unbox coroutine) value))))

(define (yield value)
  (call/1cc (lambda (k)
              (let ((waiting resumer))
                (set! resumer (caddr waiting))
                (set-box! (cadr waiting) k)
                ((car waiting) value)))))

;; Chez Scheme has no string search. This is the loop that its users write, on fixnums.
(define (string-contains text pattern start)
  (let* ([size (string-length pattern)] [last (fx- (string-length text) size)])
    (let try ([at start])
      (and (fx<= at last)
           (let compare ([index 0])
             (cond [(fx= index size) at]
                   [(char=? (string-ref text (fx+ at index)) (string-ref pattern index))
                    (compare (fx+ index 1))]
                   [else (try (fx+ at 1))]))))))

;; SRFI 69 on Chez Scheme's own tables, each kind with its own hash function.
(define (make-hash-table same?)
  (cond [(eq? same? eq?) (make-eq-hashtable)]
        [(eq? same? eqv?) (make-eqv-hashtable)]
        [(eq? same? string=?) (make-hashtable string-hash string=?)]
        [else (make-hashtable equal-hash equal?)]))

(alias hash-table-ref/default hashtable-ref)
(alias hash-table-set! hashtable-set!)
(alias hash-table-update!/default hashtable-update!)
(alias hash-table-delete! hashtable-delete!)
(alias hash-table-size hashtable-size)

;; SRFI 151 has a shorter name for it.
(alias arithmetic-shift bitwise-arithmetic-shift)
