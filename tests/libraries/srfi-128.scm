(import (scheme base) (scheme char) (scheme comparator) (srfi 4) (srfi 128) (srfi 162)
        (support check))

(define (order comparator a b) (comparator-if<=> comparator a b -1 0 1))

;;; Making and taking apart

(define bare (make-comparator symbol? eq? #f #f))
(check (map comparator? (list bare eq? 1)) '(#t #f #f))
(check (list (comparator-ordered? bare) (comparator-hashable? bare)) '(#f #f))
(check (list (comparator-ordered? real-comparator) (comparator-hashable? real-comparator)) '(#t #t))
(check (list (comparator-type-test-predicate bare) (comparator-equality-predicate bare))
       (list symbol? eq?))
(check (list (comparator-test-type bare 1) (comparator-check-type bare 'a)) '(#f #t))
(check-error (comparator-check-type bare 1) "comparator-check-type: not of the comparator's type")
(check-error ((comparator-ordering-predicate bare) 'a 'b) "comparator-ordering-predicate: not an")
(check-error ((comparator-hash-function bare) 'a) "comparator-hash-function: not a hashable")
(check-error (comparator-hash bare 'a) "comparator-hash: not a hashable comparator")
(check-error (<? bare 'a 'b) "<?: not an ordered comparator")
(check-error (=? eq? 1 1) "=?: not a comparator")
(check-error (make-comparator symbol? eq? 5 #f) "make-comparator: not a procedure")
(check (comparator-ordered? (make-pair-comparator bare real-comparator)) #f)

;;; Comparing

(check (list (<? real-comparator 1 2 3) (<? real-comparator 1 3 2) (<=? real-comparator 1 1. 2)
             (>? real-comparator 3 2 2) (>=? real-comparator 3 2 2) (=? real-comparator 1 1. 1))
       '(#t #f #t #f #t #t))
(check (list (comparator-max real-comparator 1 5 3) (comparator-min string-ci-comparator "B" "a")
             (comparator-max-in-list char-comparator '(#\a #\B))
             (comparator-min-in-list boolean-comparator '(#t #f)))
       '(5 "a" #\a #f))
(check-error (comparator-min-in-list real-comparator '()) "comparator-min-in-list: not a list with")
(check (comparator-if<=> "a" "b" 'less 'same 'greater) 'less)

(define bytes
  (make-vector-comparator real-comparator bytevector? bytevector-length bytevector-u8-ref))
(check (list (order bytes #u8(9) #u8(1 1)) (order bytes #u8(1 2) #u8(1 1))) '(-1 1))
(check (list (order list-comparator '(9) '(1 1)) (order list-comparator '(1) '(1 1))) '(1 -1))
(check (map (lambda (value) (comparator-test-type (make-pair-comparator bare bytes) value))
            '((a . #u8()) (1 . #u8()) (a . b) a))
       '(#t #f #f #f))

;;; Hashing

(check (map default-hash '(#t #\a "a" a 1.5))
       (list (boolean-hash #t) (char-hash #\a) (string-hash "a") (symbol-hash 'a)
             (number-hash 1.5)))
(check (map number-hash '(1. -0. .5 1e30 2.+0.i 1.+2.i))
       (map number-hash (list 1 0 1/2 (exact 1e30) 2 1+2i)))
(check (list (char-ci-hash #\A) (string-ci-hash "Straße"))
       (list (char-ci-hash #\a) (string-ci-hash "STRASSE")))
(check (< -1 (hash-salt) (hash-bound)))
(check-error (symbol-hash "a") "symbol-hash: not a symbol")

;;; Types of the program's own

(define-record-type box (make-box contents) box? (contents box-contents))
(define-record-type token (make-token) token?)
(check (=? default-comparator (make-box 1) (make-box 1)) #f)
(comparator-register-default!
 (make-comparator box?
                  (lambda (a b) (= (box-contents a) (box-contents b)))
                  (lambda (a b) (< (box-contents a) (box-contents b)))
                  box-contents))
(check (=? default-comparator (list (make-box 1)) (list (make-box 1))))
(check (<? default-comparator (make-box 1) (make-box 2)))

;;; The laws: a total order that agrees with the equality, and equal hashes for equal values

(define atoms
  (list '() #t #f #\a #\b "" "a" (string #\a) 'a 'b 0 0. -0. 1 1. 1/2 .5 1+i (expt 10 20) 1e20
        #u8() #u8(1) (make-box 1) (make-box 1) (make-box 2) (make-token) (make-token)
        car (if #f #f) (f64vector 1.) (s8vector 1) (f64vector 0.) (f64vector 1.)))

(define (pick-value)
  (case (pick-below 5)
    ((0) (cons (pick-value) (pick-value)))
    ((1) (list->vector (pick-list 2 pick-value)))
    (else (pick atoms))))

(define (check-laws comparator a b c)
  (check (order comparator a b) (- (order comparator b a)))
  (check (=? comparator a b) (zero? (order comparator a b)))
  (when (<=? comparator a b c) (check (<=? comparator a c)))
  (when (=? comparator a b) (check (comparator-hash comparator a) (comparator-hash comparator b))))

(for-each (lambda (comparator)
            (for-each (lambda (a) (for-each (lambda (b) (check-laws comparator a b a)) atoms))
                      atoms)
            (for-seeds 500
              (lambda () (check-laws comparator (pick-value) (pick-value) (pick-value)))))
          (list (make-default-comparator) (make-eqv-comparator) (make-equal-comparator)))
(finish)
