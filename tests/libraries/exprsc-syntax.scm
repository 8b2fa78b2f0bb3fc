(import (scheme base) (exprsc syntax) (support check)
        (only (exprsc textbook) condition-message condition-who who-condition?))

;;; Implicit renaming

(define-syntax swap!
  (ir-macro-transformer
   (lambda (form inject compare)
     (let ((a (cadr form)) (b (list-ref form 2)))
       `(let ((t ,a)) (set! ,a ,b) (set! ,b t))))))
(check (let ((t 1) (let 2)) (swap! t let) (list t let)) '(2 1))

(define-syntax if-it
  (ir-macro-transformer
   (lambda (form inject compare)
     `(let ((,(inject 'it) ,(cadr form))) (if ,(inject 'it) ,@(cddr form))))))
(check (if-it (memv 2 '(1 2)) it 'none) '(2))

(define-syntax else?
  (ir-macro-transformer (lambda (form inject compare) (compare (cadr form) 'else))))
(check (list (else? else) (else? other) (let ((else 1)) (else? else))) '(#t #f #f))

;;; Violations

(define (violation . arguments) (guard (e (#t e)) (apply syntax-violation arguments)))
(define (parts e)
  (list (condition-who e) (condition-message e)
        (syntax->datum (syntax-violation-form e)) (syntax-violation-subform e)))
(check (parts (violation 'm "bad" '(m 1) 1)) '(m "bad" (m 1) 1))
(check (parts (violation #f "bad" #'(m 1))) '(m "bad" (m 1) #f))
(check (map who-condition? (list (violation "m" "bad" 1) (violation #f "bad" 1))) '(#t #f))
(check (map syntax-violation? (list (violation #f "bad" 1) (guard (e (#t e)) (error "e"))))
       '(#t #f))
(check-error (syntax-violation 'm "bad" 1) "m: bad")
(check-error (syntax-violation-form 1) "syntax-violation-form: not a syntax violation")
(finish)
