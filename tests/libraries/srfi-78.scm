(import (scheme base) (srfi 42) (rename (srfi 78) (check try)) (support check)
        (only (exprsc textbook) with-output-to-string))

(define-syntax output
  (syntax-rules ()
    ((_ body ...) (with-output-to-string (lambda () body ...)))))

(check (output (try (+ 1 1) => 2)) "(+ 1 1) => 2 ; correct\n")
(check (output (check-ec (: x 3) (: y 2) (+ x y) (=> =) (+ y x)))
       "(+ x y) => 3 ; correct (6 cases checked)\n")
(check (list (check-passed? 2) (check-passed? 3)) '(#t #f))
(check (output (check-ec (: x 9) (< x 2) => #t (x)))
       "(let ((x 2)) (< x 2)) => #f ; *** failed ***\n ; expected result: #t\n")
(check (output (check-set-mode! 'summary) (try (vector) (=> eq?) 1) (check-report))
       "; *** checks *** : 2 correct, 2 failed.\n")
(check (output (check-reset!) (check-set-mode! 'off) (try (car '()) => 1) (check-report)) "")
(check (check-passed? 0))
(check-error (check-set-mode! 'loud) "check-set-mode!: not a mode")
(finish)
