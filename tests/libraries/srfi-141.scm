(import (scheme base) (scheme division) (srfi 141) (support check))

;; Each way to divide, after the quotient that it must find for n/d.
(define ways
  (list (list (lambda (n d) (floor (/ n d))) floor/ floor-quotient floor-remainder)
        (list (lambda (n d) (ceiling (/ n d))) ceiling/ ceiling-quotient ceiling-remainder)
        (list (lambda (n d) (truncate (/ n d))) truncate/ truncate-quotient truncate-remainder)
        (list (lambda (n d) (round (/ n d))) round/ round-quotient round-remainder)
        (list (lambda (n d) ((if (> d 0) floor ceiling) (/ n d)))
              euclidean/ euclidean-quotient euclidean-remainder)
        (list (lambda (n d) (if (> d 0) (floor (+ (/ n d) 1/2)) (ceiling (- (/ n d) 1/2))))
              balanced/ balanced-quotient balanced-remainder)))

(define (check-way n d model both quotient remainder)
  (let* ((q (model (exact n) (exact d)))
         (exact-results (list q (- (exact n) (* q (exact d)))))
         (results (if (and (exact? n) (exact? d)) exact-results (map inexact exact-results))))
    (check (call-with-values (lambda () (both n d)) list) results)
    (check (list (quotient n d) (remainder n d)) results)))

(define sizes (list 1 2 3 4 6 7 10 6. (expt 2 60) (expt 2 61) (+ (expt 10 30) 5) 1e20))
(define divisors (append sizes (map - sizes)))

(for-each (lambda (way)
            (for-each (lambda (n) (for-each (lambda (d) (apply check-way n d way)) divisors))
                      (cons 0 divisors)))
          ways)

(check-error (round/ 1 0) "round/: division by zero")
(check-error (ceiling-quotient 1 0.) "ceiling-quotient: division by zero")
(check-error (balanced-remainder 1/2 1) "balanced-remainder: not an integer")
(check-error (euclidean/ 1 'a) "euclidean/: not an integer")
(finish)
