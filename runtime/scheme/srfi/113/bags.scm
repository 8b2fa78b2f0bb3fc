;;; The procedures that only bags have.

(define (checked-count who count)
  (if (exact-integer? count) count (refuse who "an exact integer" count)))

(define (sum a b) (dictionary-merge a b (by-counts +) #t))

(define (bag-sum b . rest) (wrap-bag (combine-all 'bag-sum bags sum b rest)))
(define (bag-sum! b . rest) (store! b (combine-all 'bag-sum! bags sum b rest)))

(define (product who factor b)
  (checked-count who factor)
  (dictionary-filter (lambda (entry) (counted (car entry) (* (cdr entry) factor)))
                     (open who bags b)))

(define (bag-product factor b) (wrap-bag (product 'bag-product factor b)))
(define (bag-product! factor b) (store! b (product 'bag-product! factor b)))

(define (bag-unique-size b)
  (dictionary-size (open 'bag-unique-size bags b)))

(define (bag-element-count b element)
  (count-of (dictionary-find (open 'bag-element-count bags b) element)))

(define (fold-unique who combine initial b)
  (dictionary-fold (lambda (entry result) (combine (car entry) (cdr entry) result))
                   initial
                   (open who bags b)))

(define (bag-fold-unique combine initial b)
  (fold-unique 'bag-fold-unique combine initial b))

(define (bag-for-each-unique visit b)
  (fold-unique 'bag-for-each-unique (lambda (element count nothing) (visit element count) nothing)
               (if #f #f) b))

(define (adjust! who b element sign count)
  (store! b (adjust who bags (open who bags b) element (* sign (checked-count who count)))))

(define (bag-increment! b element count) (adjust! 'bag-increment! b element 1 count))
(define (bag-decrement! b element count) (adjust! 'bag-decrement! b element -1 count))

;;; Conversion

(define (bag->set b)
  (wrap-set (dictionary-filter (lambda (entry) (cons (car entry) 1)) (open 'bag->set bags b))))

(define (set->bag s)
  (wrap-bag (open 'set->bag sets s)))

(define (set->bag! b s)
  (store! b (combine-all 'set->bag! bags sum b (list (wrap-bag (open 'set->bag! sets s))))))

(define (bag->alist b)
  (reverse (fold-unique 'bag->alist alist-cons '() b)))

(define (alist->bag comparator alist)
  (define who 'alist->bag)
  (wrap-bag (fold (lambda (pair d)
                    (unless (pair? pair) (refuse who "a pair" pair))
                    (adjust who bags d (car pair) (checked-count who (cdr pair))))
                  (new-dictionary who bags comparator)
                  (checked-elements who alist))))
