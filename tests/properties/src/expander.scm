;; Each paragraph is a program. No atom holds a space or a bracket, so forms are easy to find.

(define-syntax swap! (syntax-rules () ((_ a b) (let ((t a)) (set! a b) (set! b t)))))
(define-syntax flat (syntax-rules (to) ((_ (a b ...) ... to #(c ... d) . e) '(a ... b ... ... #(d c ...) . e))))
(define-syntax maker (syntax-rules ::: () ((_ n x :::) (define-syntax n (syntax-rules () ((_ y ...) (list x ::: y ...)))))))
(maker made 1 2)
(define t 1)
(let ((u (made 3))) (swap! t u) (flat (1 2 3) (4) to #(5 6) . 7))

(define-syntax escape (syntax-rules () ((_ 1 "s" #\a x) '(x (... ...) (... (x ...)))) ((_ . r) (syntax-error "no" r))))
(let-syntax ((one (syntax-rules () ((_) 1))))
  (letrec-syntax ((all (syntax-rules () ((_) #t) ((_ a b ...) (if a (all b ...) #f)))))
    (all (one) (escape 1 "s" #\a z))))

(define (f a . r) (define b 1) (set! b a) (define-values (c . d) (values a r)) (cons b d))
(define g (case-lambda ((a) a) ((a b . c) c) (all all)))
(let loop ((i 0)) (when i (unless i (loop (g i 2)))))
(let* ((a 1) (a a)) (letrec ((b (lambda () c)) (c a)) (do ((i '(1) (cdr i)) (j 0)) ((null? i) j) (f b))))

(define (h x) (cond ((car x) => cdr) ((cdr x)) ((and x (or x #f)) 1) (else (case x ((1 a #\b 2.5) => h) (() 0) (else x)))))
(define old car)
(define (car x) (old x))
(set! cdr h)
(define (h x) `(1 ,x ,@x #(,x ,@x) `(,,x) . ,x))

(define-record-type point (make-point x y) point? (x px set-px!) (y py))
(define (fresh) (define-record-type box (box v) box? (v unbox) (w get put!)) (unbox (box 1)))
(set-px! (make-point (fresh) 2) (point? 3))

(cons '#0=(a #1=#(b #0# #1#) . #0#) '(#2=("s\x41;" 1.5e3) #2# #u8(1 255) |a\tb| #\x41 #xff #true))
(begin #3=(cons 1 2) #3# #;hidden #|note|# #!fold-case (CAR '(1 . 2)))

(define-library (a 1) (export x (rename y z) m) (import (scheme base))
  (cond-expand ((and r7rs (not (library (no such)))) (begin (define x 1))) (else (include "x")))
  (begin (define y 2) (define-syntax m (syntax-rules () ((_) (set! y x))))))
(import (only (scheme base) cons) (prefix (except (rename (a 1) (x w)) z) a:))
(cons a:w (a:m))

(import (scheme base) (exprsc match))
(define-record-type p (make a b) p? (a pa) (b pb))
(define (m v)
  (match v
    ((1 'a . r) (guard (pair? r)) r)
    (((k w) ... last) (cons k w))
    (#(x (or (? symbol? y) (y)) z ...) y)
    (`(if ,c ,@more) more)
    ((and ($ p x _) (@ p (b (not "s" #\c)))) x)
    ((hash-table ('k (= car n))) n)
    (else '())))
(m 1)

(import (scheme base) (exprsc syntax))
(define (name-of x) (symbol->string (syntax->datum x)))
(define-syntax define-pair
  (lambda (form)
    (syntax-case form (as)
      ((_ n as (a b ...) #(c ...) . d) (identifier? #'n)
       (with-syntax ((m (datum->syntax #'n (string->symbol (name-of #'a))))
                     ((t ...) (generate-temporaries #'(b ...))))
         #`(begin (define n (let ((t b) ...) (list t ... #,@#'(c ...) #,(length #'d))))
                  (define (m) '((... ...) n))))))))
(define-pair p as (q 1 2) #(3))
(define-syntax first (identifier-syntax (_ (car p)) ((set! _ v) (set-car! p v))))
(set! first (q))

(define-macro (twice . body) (let ((g (gensym))) `(let ((,g (lambda () ,@body))) (,g) (,g))))
(define-syntax swap!
  (er-macro-transformer
   (lambda (form rename compare)
     (if (compare (cadr form) (rename 'else))
         (syntax-violation 'swap! "not that" form)
         `(,(rename 'let) ((,(rename 't) ,(cadr form))) (set! ,@(cdr form)) ,(rename 't))))))
(let ((t 1) (u 2)) (twice (swap! t u)))
