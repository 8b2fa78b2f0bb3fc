(import (scheme base) (srfi 8) (support check))

(check (receive (a b) (values 1 2) (list b a)) '(2 1))
(check (receive (a . rest) (values 1 2 3 4) (cons rest a)) '((2 3 4) . 1))
(check (receive all (values) all) '())
(check-error (receive (a b) 1 a) "expected two values")
(finish)
