(import (scheme base) (srfi 31) (support check))

(check ((rec (factorial n) (if (= n 0) 1 (* n (factorial (- n 1))))) 5) 120)
(check ((rec (sum . terms) (if (null? terms) 0 (+ (car terms) (apply sum (cdr terms))))) 1 2 3) 6)
(check (let ((ones (rec ones (cons 1 (lambda () ones))))) (eq? ones ((cdr ones)))))
(finish)
