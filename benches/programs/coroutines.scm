;; Coroutine switches: a producer, a filter and a consumer pass values both ways.
(import (scheme base) (scheme write) (exprsc control))

(define (counter)
  (make-coroutine
   (lambda (step)
     (let loop ((n step))
       (loop (+ n (yield n)))))))

(define (running-sums source)
  (make-coroutine
   (lambda (step)
     (let loop ((sum 0) (step step))
       (let ((sum (remainder (+ sum (resume source step)) 1000003)))
         (loop sum (yield sum)))))))

(define sums (running-sums (counter)))

(write (do ((i 0 (+ i 1)) (total 0 (+ total (resume sums (remainder i 3)))))
           ((= i 10000000) total)))
(newline)
