(import (scheme base) (scheme eval) (exprsc textbook) (support check))

;;; MIT Scheme

(define-structure point x y)
(define p (make-point 1 2))
(define q (copy-point p))
(set-point-x! p 10)
(check (list (point-x p) (point-x q) (point-y q) (point? p) (point? (vector 1 2))) '(10 1 2 #t #f))
(check-error (point-x 'p) "point-x")

(define-structure (account (constructor open (owner #!optional balance))
                           (constructor open-shared (owner . others))
                           (keyword-constructor account)
                           (conc-name account/)
                           (predicate is-account?)
                           (copier #f))
  (owner 'nobody read-only #t)
  (balance 100)
  (others '()))
(define (contents a) (list (account/owner a) (account/balance a) (account/others a)))
(check (map contents (list (open 'a) (open 'a 5) (open-shared 'a 'b) (account 'balance 1)))
       '((a 100 ()) (a 5 ()) (a 100 (b)) (nobody 1 ())))
(check (let ((a (open 'a))) (set-account/balance! a 0) (and (is-account? a) (contents a)))
       '(a 0 ()))
(check-error (account 'colour 1) "account: not a slot")

(define-structure (edge (type vector) named (initial-offset 1)) from to)
(define-structure (span (type list) (conc-name #f)) start end)
(check (list (make-edge 1 2) (edge-to (make-edge 1 2)) (map edge? '(#(edge 0 1 2) #(a 0 1 2) #())))
       '(#(edge #f 1 2) 2 (#t #f #f)))
(check (let ((s (make-span 1 2))) (set-end! s 3) (list s (start s))) '((1 3) 1))
(check-error (edge-to '#(1 2 3 4)) "edge-to: not a structure")

;; Slots may have the names that the expansion uses.
(check (let ()
         (define-structure (odd (type vector) named) vector tag construct object)
         (odd-tag (copy-odd (make-odd 1 2 3 4))))
       2)

;;; Chez Scheme

(define-structure (pare kar kdr))
(define-structure (square side) ((area (* side side))))
(check (list (pare-kdr (make-pare 1 2)) (square-area (make-square 3))) '(2 9))

;;; Racket

(define-struct posn (x [y #:mutable]))
(define-struct node (item next) #:mutable #:transparent)
(define-struct token () #:constructor-name new-token)
(check (let ((p (make-posn 1 2))) (set-posn-y! p 3) (list (posn-x p) (posn-y p))) '(1 3))
(check (list (posn? (posn 1 2)) (equal? (posn 1 2) (posn 1 2)) (token? (new-token))) '(#t #f #t))
(check (let ((n (make-node 1 2))) (set-node-item! n 0) n) (node 0 2))
(check (write-to-string (node 1 2)) "#(struct:node 1 2)")

;;; Under `eval`

(define (evaluate . body) (eval `(let () ,@body) (environment '(scheme base) '(exprsc textbook))))
(define (refused? . body) (guard (e ((error-object? e) #t)) (apply evaluate body) #f))
(check (evaluate '(define-structure cell item) '(cell-item (make-cell 7))) 7)
(check (refused? '(define-structure (a (colour red)) b) 1))
(check (refused? '(define-structure a (b 0 read-only #t)) '(set-a-b! (make-a 1) 2)))
(check (refused? '(define-struct a (b)) '(set-a-b! (make-a 1) 2)))
(check (refused? '(define-struct (a parent) (b)) 1))
(finish)
