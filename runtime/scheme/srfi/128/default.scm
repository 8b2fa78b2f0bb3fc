;;; The comparators that accept any value: the default one, and those of `eq?`, `eqv?` and `equal?`.

;; The comparators that the program has registered, the earliest first.
(define registered '())

(define (comparator-register-default! comparator)
  (checked-comparator "comparator-register-default!" comparator)
  (set! registered (append registered (list comparator))))

;; The tail of `registered` that begins with the comparator for `value`, or the empty list.
(define (registration value)
  (let search ((rest registered))
    (if (or (null? rest) ((comparator-test (car rest)) value)) rest (search (cdr rest)))))

;;; Order

;; Values of different types are in the order of their ranks.
(define (type-rank value)
  (cond ((null? value) 0)
        ((pair? value) 1)
        ((boolean? value) 2)
        ((char? value) 3)
        ((string? value) 4)
        ((symbol? value) 5)
        ((number? value) 6)
        ((vector? value) 7)
        ((bytevector? value) 8)
        ((eq? value (if #f #f)) 9)
        (else 10)))

(define (compare-reals a b)
  (cond ((< a b) -1)
        ((> a b) 1)
        ((= a a) (if (= b b) 0 -1))
        (else (if (= b b) 1 0))))

(define (compare-numbers a b)
  (in-turn (compare-reals (real-part a) (real-part b)) (compare-reals (imag-part a) (imag-part b))))

;; Also tells apart the numbers that are `=` without being `eqv?`.
(define (compare-numbers-finely a b)
  (define (shade part) (cond ((exact? part) 0) ((eqv? part -0.) 1) (else 2)))
  (in-turn (compare-numbers a b)
           (- (shade (real-part a)) (shade (real-part b)))
           (- (shade (imag-part a)) (shade (imag-part b)))))

(define (compare-strings a b)
  (cond ((string<? a b) -1) ((string=? a b) 0) (else 1)))

(define (compare-identities a b)
  (- (identity-hash a) (identity-hash b)))

;; An uninterned symbol may have the name of another.
(define (compare-symbols a b)
  (in-turn (compare-strings (symbol->string a) (symbol->string b)) (compare-identities a b)))

;; Compares `a` and `b` by type, then by their contents. The three procedures are for the parts of
;; pairs and vectors, for numbers, and for values of the types that have no order of their own.
(define-syntax compare-structures
  (syntax-rules ()
    ((_ a b compare-parts compare-numbers compare-others)
     (cond ((eq? a b) 0)
           ((and (exact-integer? a) (exact-integer? b)) (cond ((< a b) -1) ((> a b) 1) (else 0)))
           ((and (pair? a) (pair? b))
            (in-turn (compare-parts (car a) (car b)) (compare-parts (cdr a) (cdr b))))
           (else
            (in-turn (- (type-rank a) (type-rank b))
                     (cond ((string? a) (compare-strings a b))
                           ((symbol? a) (compare-symbols a b))
                           ((char? a) (- (char->integer a) (char->integer b)))
                           ((boolean? a) (if a 1 -1))
                           ((number? a) (compare-numbers a b))
                           ((vector? a)
                            (compare-indexed compare-parts vector-length vector-ref a b))
                           ((bytevector? a)
                            (compare-indexed - bytevector-length bytevector-u8-ref a b))
                           (else (compare-others a b)))))))))

(define (default-compare a b)
  (compare-structures a b default-compare compare-numbers compare-registered))

(define (compare-registered a b)
  (let ((for-a (registration a)) (for-b (registration b)))
    (cond ((not (eq? for-a for-b)) (- (length for-b) (length for-a)))
          ((null? for-a) (compare-unregistered a b))
          (else ((order-of "default comparator" (car for-a)) a b)))))

(define (compare-unregistered a b)
  (cond ((not (uniform-vector? a)) (if (uniform-vector? b) 1 (compare-identities a b)))
        ((not (uniform-vector? b)) -1)
        (else (in-turn (compare-strings (uniform-tag a) (uniform-tag b))
                       (compare-indexed compare-numbers-finely uniform-length uniform-ref a b)))))

(define (equal-compare a b)
  (compare-structures a b equal-compare compare-numbers-finely compare-unregistered))

;; What can be changed is ordered by its identity, which cannot.
(define (eqv-compare a b)
  (if (or (number? a) (symbol? a) (char? a) (boolean? a))
      (equal-compare a b)
      (in-turn (- (type-rank a) (type-rank b)) (compare-identities a b))))

;;; Equality and hashing

(define (default=? a b)
  (cond ((eq? a b) #t)
        ((pair? a) (and (pair? b) (default=? (car a) (car b)) (default=? (cdr a) (cdr b))))
        ((string? a) (and (string? b) (string=? a b)))
        ((number? a) (and (number? b) (or (= a b) (eqv? a b))))
        ((vector? a)
         (and (vector? b)
              (eq? 0 (compare-indexed (lambda (a b) (if (default=? a b) 0 1))
                                      vector-length vector-ref a b))))
        (else
         (let ((for-a (registration a)))
           (if (null? for-a)
               (equal? a b)
               (and (eq? for-a (registration b)) ((comparator-equality (car for-a)) a b)))))))

(define (default-hash value)
  (cond ((or (exact-integer? value) (symbol? value) (char? value)) (hash-by-identity value))
        ((string? value) (checked-string-hash value))
        ((pair? value)
         (do ((rest value (cdr rest))
              (result 1 (combine-hashes result (default-hash (car rest)))))
             ((not (pair? rest)) (combine-hashes result (default-hash rest)))))
        ((null? value) 2)
        ((number? value) (numeric-hash value))
        ((vector? value) (hash-indexed default-hash vector-length vector-ref value))
        (else
         (let ((found (registration value)))
           (cond ((pair? found) (let ((own (hasher-of (car found)))) (if own (own value) 0)))
                 ((boolean? value) (boolean-hash value))
                 (else (hash value)))))))

;;; The comparators

(define default-comparator
  (assemble-from-compare anything? default=? default-compare default-hash #t))

(define eq-comparator (assemble-from-compare anything? eq? eqv-compare hash-by-identity #t))
(define eqv-comparator (assemble-from-compare anything? eqv? eqv-compare hash-by-identity #t))

;; `equal?` comes first because it ends on circular structure.
(define equal-comparator
  (assemble-from-compare anything? equal? (lambda (a b) (if (equal? a b) 0 (equal-compare a b)))
                         hash #t))

(define (make-default-comparator) default-comparator)
(define (make-eq-comparator) eq-comparator)
(define (make-eqv-comparator) eqv-comparator)
(define (make-equal-comparator) equal-comparator)

(define pair-comparator (make-pair-comparator default-comparator default-comparator))
(define list-comparator (make-list-comparator default-comparator list? null? car cdr))

(define vector-comparator
  (make-vector-comparator default-comparator vector? vector-length vector-ref))
