(import (scheme base) (scheme cxr) (srfi 1) (exprsc syntax) (helpers) (support check))

(define-library (helpers)
  (export join define-twice next-number)
  (import (scheme base) (exprsc syntax))
  (begin
    (define number 0)
    (set! number 100)
    (define (next-number) (set! number (+ number 1)) number)
    (define (join context . parts)
      (define (text part) (if (string? part) part (symbol->string (syntax->datum part))))
      (datum->syntax context (string->symbol (apply string-append (map text parts)))))
    (define (double x) (* 2 x))
    (define (doubled form) #`(double #,form))
    (define-syntax define-twice
      (lambda (form)
        (syntax-case form ()
          ((_ name value) #`(define #,(join #'name "twice-" #'name) #,(doubled #'value))))))))

;; A macro of a library, whose helper's template names something private.
(define (double x) 'mine)
(define-twice four 4)
(check twice-four 8)

;; Transformers have an instance of their own.
(define-syntax numbered (lambda (form) (next-number)))
(check (list (numbered) (numbered) (next-number)) '(101 102 101))

(define-syntax shapes
  (lambda (form)
    (syntax-case form (=>)
      ((_ => x) #''arrow)
      ((_ #(a ... z)) #''(z a ...))
      ((_ (k v ...) ...) #''((k ...) (v ... ...) (k v ...) ...))
      ((_ n . rest) (number? (syntax->datum #'n)) #`(quote (#,@(iota (syntax->datum #'n)) . rest)))
      ((_ _ _) #''(... (escaped ...))))))
(check (shapes => 1) 'arrow)
(check (let ((=> 0)) (shapes => 1)) '(escaped ...))
(check (shapes #(1 2 3)) '(3 1 2))
(check (shapes (a 1 2) (b 3)) '((a b) (1 2 3) (a 1 2) (b 3)))
(check (shapes 2 x . y) '(0 1 x . y))

;; Hygiene, and breaking it from within `syntax-rules`.
(define-syntax forever
  (lambda (form)
    (syntax-case form ()
      ((k body ...)
       (with-syntax ((leave (datum->syntax #'k 'leave)))
         #'(call/cc (lambda (leave) (let loop () body ... (loop)))))))))
(define-syntax count-to
  (syntax-rules ()
    ((_ n) (let ((i 0)) (forever (set! i (+ i 1)) (when (= i n) (leave i)))))))
(check (let ((loop 3) (leave 4)) (list (count-to loop) (count-to leave))) '(3 4))

(define-syntax compared
  (lambda (form)
    (syntax-case form ()
      ((_ a b) #`(list #,(bound-identifier=? #'a #'b) #,(free-identifier=? #'a #'b))))))
(define-syntax compared-with-car (syntax-rules () ((_ a) (compared a car))))
(check (compared car car) '(#t #t))
(check (compared-with-car car) '(#f #t))
(check (let ((car 1)) (compared-with-car car)) '(#f #f))

(define-syntax rotate!
  (lambda (form)
    (syntax-case form ()
      ((_ a b ...)
       (with-syntax (((t ...) (generate-temporaries #'(a b ...))))
         #`(let #,(zip #'(t ...) #'(b ... a))
             #,@(map (lambda (to from) #`(set! #,to #,from)) #'(a b ...) #'(t ...))))))))
(check (let ((x 1) (y 2) (z 3)) (rotate! x y z) (list x y z)) '(2 3 1))

(define pair (cons 1 2))
(define-syntax head (identifier-syntax (_ (car pair)) ((set! _ value) (set-car! pair value))))
(set! head (+ head 10))
(check pair '(11 . 2))

(define-syntax my-or
  (er-macro-transformer
   (lambda (form rename compare)
     (if (null? (cdr form))
         #f
         `(,(rename 'let) ((,(rename 't) ,(cadr form)))
           (,(rename 'if) ,(rename 't) ,(rename 't) (,(rename 'my-or) ,@(cddr form))))))))
(check (let ((t 5) (if list)) (my-or #f t)) 5)

(define-macro (sum-of name limit . body)
  (let ((total (gensym)))
    `(do ((,name 0 (+ ,name 1)) (,total 0 (+ ,total (begin ,@body)))) ((= ,name ,limit) ,total))))
(define-syntax squares (syntax-rules () ((_ n) (sum-of i n (* i i)))))
(check (let ((i 4) (g1 0)) (squares i)) 14)

;; A macro within a body, and one that a macro defines.
(define (local x)
  (define-syntax define-getter
    (lambda (form)
      (syntax-case form ()
        ((_ name) #'(define-syntax name (lambda (use) #'x))))))
  (define-getter get)
  (let ((x 'inner)) (list (get) get x)))
(check (local 'outer) '(outer outer inner))

;; The same procedures, while the program runs.
(check (syntax-case #'(1 (a b)) () ((n (x ...)) (syntax->datum #'(x ... n)))) '(a b 1))
(check-error (syntax-violation 'who "wrong" #'(a b)) "who: wrong")
(finish)
