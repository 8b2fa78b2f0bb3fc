;;; Taking comparators apart, and comparing with them.

(define (comparator-ordered? comparator)
  (and (comparator-ordering (checked-comparator "comparator-ordered?" comparator)) #t))

(define (comparator-hashable? comparator)
  (and (comparator-hasher (checked-comparator "comparator-hashable?" comparator)) #t))

(define (comparator-type-test-predicate comparator)
  (comparator-test (checked-comparator "comparator-type-test-predicate" comparator)))

(define (comparator-equality-predicate comparator)
  (comparator-equality (checked-comparator "comparator-equality-predicate" comparator)))

(define (comparator-ordering-predicate comparator)
  (or (comparator-ordering (checked-comparator "comparator-ordering-predicate" comparator))
      (lambda (a b) (unordered "comparator-ordering-predicate" comparator))))

(define (comparator-hash-function comparator)
  (or (comparator-hasher (checked-comparator "comparator-hash-function" comparator))
      (lambda (value) (unhashable "comparator-hash-function" comparator))))

(define (unordered who comparator) (wrong-type who "an ordered comparator" comparator))
(define (unhashable who comparator) (wrong-type who "a hashable comparator" comparator))

(define (comparator-test-type comparator value)
  ((comparator-test (checked-comparator "comparator-test-type" comparator)) value))

(define (comparator-check-type comparator value)
  (if ((comparator-test (checked-comparator "comparator-check-type" comparator)) value)
      #t
      (wrong-type "comparator-check-type" "of the comparator's type" value)))

(define (comparator-hash comparator value)
  ((or (comparator-hasher (checked-comparator "comparator-hash" comparator))
       (unhashable "comparator-hash" comparator))
   value))

(define (order-of who comparator)
  (or (comparator-compare (checked-comparator who comparator)) (unordered who comparator)))

(define (ordering-of who comparator)
  (or (comparator-ordering (checked-comparator who comparator)) (unordered who comparator)))

;;; Comparing

(define-syntax comparison
  (syntax-rules ()
    ((_ (comparator a b) related?)
     (case-lambda
       ((comparator a b) related?)
       ((comparator first second . rest)
        (chained? (lambda (a b) related?) first (cons second rest)))))))

(define =? (comparison (by a b) ((comparator-equality (checked-comparator "=?" by)) a b)))
(define <? (comparison (by a b) ((ordering-of "<?" by) a b)))
(define >? (comparison (by a b) ((ordering-of ">?" by) b a)))
(define <=? (comparison (by a b) (<= ((order-of "<=?" by) a b) 0)))
(define >=? (comparison (by a b) (<= ((order-of ">=?" by) b a) 0)))

(define-syntax comparator-if<=>
  (syntax-rules ()
    ((_ a b less same greater) (comparator-if<=> default-comparator a b less same greater))
    ((_ comparator a b less same greater)
     (let ((order ((order-of "comparator-if<=>" comparator) a b)))
       (cond ((negative? order) less) ((zero? order) same) (else greater))))))

(define (extreme who comparator greatest? items)
  (let ((less? (ordering-of who comparator)))
    (unless (pair? (checked-list who items)) (wrong-type who "a list with elements" items))
    (do ((rest (cdr items) (cdr rest))
         (best (car items)
               (if (if greatest? (less? best (car rest)) (less? (car rest) best)) (car rest) best)))
        ((null? rest) best))))

(define (comparator-max by first . rest) (extreme "comparator-max" by #t (cons first rest)))
(define (comparator-min by first . rest) (extreme "comparator-min" by #f (cons first rest)))
(define (comparator-max-in-list by items) (extreme "comparator-max-in-list" by #t items))
(define (comparator-min-in-list by items) (extreme "comparator-min-in-list" by #f items))
