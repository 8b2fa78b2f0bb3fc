;; What version 2 added: wide and raw numbers, listed calls, and the tables for reports.
(import (scheme base) (scheme write) (scheme process-context) (srfi 151))

(define one (length (command-line)))

(define (mix state)
  (let ((spread (bitwise-xor state (arithmetic-shift state -31))))
    (bitwise-and (* spread #x94d049bb133111eb) #xffffffffffffffff)))

(define (power base exponent modulus)
  (do ((count 0 (+ count 1)) (result 1 (modulo (* result base) modulus)))
      ((= count exponent) result)))

(define halves (make-vector 3 1.0))

(define (area width height) (* width height))

(define (show value)
  (write value)
  (newline))

(show (do ((count 0 (+ count 1)) (state one (mix state))) ((= count 9) state)))
(show (power (+ one 123456789012) 20 2305843009213693951))
(do ((index 1 (+ index 1))) ((= index 3))
  (vector-set! halves index (/ (vector-ref halves (- index 1)) 2.0)))
(show (vector-ref halves 2))
(show (map (lambda (combine) (combine one 2 3 4 5 6)) (list + * max list)))
(show (map area (list one)))
