(import (scheme base) (srfi 145) (support check))

(check (assume (memv 2 '(1 2))) '(2))
(check (assume 1 (car '())) 1)
(check-error (assume (= 1 2)) "assume: does not hold")
(check (guard (e (#t (error-object-irritants e))) (assume (odd? 2) "why" (+ 1 2)))
       '((odd? 2) "why" 3))
(finish)
