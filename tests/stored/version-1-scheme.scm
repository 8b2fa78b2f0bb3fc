;; Uses many kinds of value and many of the runtime's services.
(import (scheme base) (scheme char) (scheme inexact) (scheme write) (exprsc control))

(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))

(define (show . values)
  (write values)
  (newline))

(define (factorial n)
  (if (= n 0) 1 (* n (factorial (- n 1)))))

(define (count-up n)
  (if (= n 0) '() (cons n (count-up (- n 1)))))

(define squares
  (make-coroutine (lambda (n) (let loop ((n n)) (loop (yield (* n n)))))))

(show (factorial 25) (/ (factorial 5) 7) (sqrt 2.25) (exact (floor 7.5)) (quotient -17 5))
(show (length (count-up 500000)) (apply + (map (lambda (n) (* n 1.5)) (count-up 4))))
(show (string-append (string-upcase "straße") (string #\λ)) (string->utf8 "é") 'name '#(1 (2 . #t)))
(let ((p (make-point 1 2)))
  (set-point-x! p (list 3))
  (show (point? p) (point-x p) (point-y p)))
(let* ((first (resume squares 3)) (second (resume squares 4)))
  (show first second))
(let ((again #f) (count 0))
  (call/cc (lambda (k) (set! again k)))
  (set! count (+ count 1))
  (if (< count 3) (again #f) (show count)))
(show (guard (e ((symbol? e) (list 'caught e))) (raise 'oops)))
(vector-ref (make-vector 2 0) (factorial 2))
