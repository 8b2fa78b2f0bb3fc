;; Fills, searches, updates and empties hash tables with fixnum, symbol, string and list keys.
(import (scheme base) (scheme write) (srfi 69))

(define size 50000)
(define rounds 20)

;; Distinct numbers in a scattered order.
(define (scattered index)
  (modulo (* index 7919) 1000003))

(define (make-keys key-of start)
  (let ((keys (make-vector size)))
    (do ((index 0 (+ index 1)))
        ((= index size) keys)
      (vector-set! keys index (key-of (scattered (+ start index)))))))

(define (sum-of-values table keys)
  (do ((index 0 (+ index 1))
       (sum 0 (+ sum (hash-table-ref/default table (vector-ref keys index) 0))))
      ((= index size) sum)))

;; `alike` are equal to the `keys` without being the same objects, and `absent` are none of them.
(define (one-round table keys alike absent)
  (vector-for-each (lambda (key) (hash-table-set! table key 1)) keys)
  (vector-for-each (lambda (key) (hash-table-update!/default table key (lambda (n) (+ n 2)) 0))
                   alike)
  (let ((sum (+ (sum-of-values table alike) (sum-of-values table absent))))
    (vector-for-each (lambda (key) (hash-table-delete! table key)) alike)
    (+ sum (hash-table-size table))))

(define (exercise make-table key-of)
  (let ((keys (make-keys key-of 0)) (alike (make-keys key-of 0)) (absent (make-keys key-of size)))
    (do ((round 0 (+ round 1))
         (sum 0 (+ sum (one-round (make-table) keys alike absent))))
        ((= round rounds) (write sum) (newline)))))

(define (word n)
  (string-append "key-" (number->string n)))

(exercise (lambda () (make-hash-table eqv?)) (lambda (n) n))
(exercise (lambda () (make-hash-table eq?)) (lambda (n) (string->symbol (word n))))
(exercise (lambda () (make-hash-table string=?)) word)
(exercise (lambda () (make-hash-table equal?))
          (lambda (n) (list (quotient n 1000) 'by (remainder n 1000))))
