(import (scheme base) (srfi 37) (support check))

(define (note option name value seen) (cons (list name value) seen))

(define options
  (list (option '(#\v "verbose") #f #f note)
        (option '(#\o "output") #t #f note)
        (option '(#\c "colour") #f #t note)))

(define (parse . words)
  (reverse (args-fold words options
                      (lambda (option name value seen)
                        (cons (list 'unknown (option-names option) value) seen))
                      cons
                      '())))

(check (parse) '())
(check (parse "a" "-" "" "-v" "b") '("a" "-" "" (#\v #f) "b"))
(check (parse "-vvo" "-x" "-vofile") '((#\v #f) (#\v #f) (#\o "-x") (#\v #f) (#\o "file")))
(check (parse "-c" "red" "-cred") '((#\c #f) "red" (#\c "red")))
(check (parse "--output=a=b" "--output" "c" "--output=")
       '(("output" "a=b") ("output" "c") ("output" "")))
(check (parse "--colour" "red" "--colour=red") '(("colour" #f) "red" ("colour" "red")))
(check (parse "-o") '((#\o #f)))
(check (parse "-xv" "--what=1") '((unknown (#\x) #f) (#\v #f) (unknown ("what") "1")))
(check (parse "-v" "--" "-v" "--") '((#\v #f) "-v" "--"))

(check (call-with-values
        (lambda ()
          (args-fold '("a" "-x" "b") '()
                     (lambda (option name value flags words) (values (+ flags 1) words))
                     (lambda (word flags words) (values flags (cons word words)))
                     0 '()))
        list)
       '(1 ("b" "a")))
(check (let ((seen '()))
         (args-fold '("a" "b") '() list (lambda (word) (set! seen (cons word seen))))
         seen)
       '("b" "a"))

(let ((output (cadr options)))
  (check (list (option-required-arg? output) (option-optional-arg? output)
               (option-processor output))
         (list #t #f note)))
(check-error (option '(verbose) #f #f note) "option: not a list of characters and strings")
(check-error (parse 'a) "args-fold: not a string")
(check-error (args-fold '() '(1) note cons '()) "args-fold: not a list of options")
(finish)
