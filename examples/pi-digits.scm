;;; Prints pi to any number of decimal places, by the Chudnovskys' series and binary splitting.
;;;
;;; usage: pi-digits PLACES

(import (scheme base) (scheme process-context))

;; Sums the terms from `start` up to `end` as t/q. The factor p/q scales the terms after them.
(define (split start end)
  (if (= (+ start 1) end)
      (let ((p (* (- 5 (* 6 start)) (- (* 2 start) 1) (- (* 6 start) 1))))
        (values p (* 10939058860032000 start start start) (* p (+ 13591409 (* 545140134 start)))))
      (let*-values (((middle) (quotient (+ start end) 2))
                    ((p1 q1 t1) (split start middle))
                    ((p2 q2 t2) (split middle end)))
        (values (* p1 p2) (* q1 q2) (+ (* t1 q2) (* p1 t2))))))

(define digits-per-term 14)
(define guard-digits 20)

(define (scaled-pi places)
  (let*-values (((working) (+ places guard-digits))
                ((p q t) (split 1 (+ 2 (quotient working digits-per-term))))
                ((root rest) (exact-integer-sqrt (* 10005 (expt 100 working)))))
    (quotient (* 426880 root q) (* (+ (* 13591409 q) t) (expt 10 guard-digits)))))

(define places
  (and (= (length (command-line)) 2) (string->number (cadr (command-line)))))

(unless (and (exact-integer? places) (positive? places))
  (write-string "usage: pi-digits PLACES\n" (current-error-port))
  (exit 2))

(write-string "3.")
(write-string (number->string (scaled-pi places)) (current-output-port) 1)
(newline)
