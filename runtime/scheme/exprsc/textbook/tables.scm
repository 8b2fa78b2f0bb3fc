;;; The hash tables of MIT Scheme, R6RS, Guile and Racket, which are all those of SRFI 69.

(define (checked-table who value)
  (if (hash-table? value) value (wrong-type who "a hash table" value)))

;; A table grows as it must, so a size is only checked.
(define-syntax table-maker
  (syntax-rules ()
    ((_ who argument ...)
     (case-lambda
       (() (make-table argument ...))
       ((size) (check-count who size) (make-table argument ...))))))

(define (table-ref who table key default)
  (hash-table-ref/default (checked-table who table) key default))

(define (table-set! who table key value) (hash-table-set! (checked-table who table) key value))
(define (table-has? who table key) (hash-table-exists? (checked-table who table) key))

(define (table-delete! who table key)
  (hash-table-delete! (checked-table who table) key)
  (unspecified))

;;; MIT Scheme

(define make-equal-hash-table (table-maker "make-equal-hash-table" equal?))
(define make-eqv-hash-table (table-maker "make-eqv-hash-table" eqv?))
(define make-eq-hash-table (table-maker "make-eq-hash-table" eq?))
(define make-string-hash-table (table-maker "make-string-hash-table" string=?))

(define (hash-table/get table key default) (table-ref "hash-table/get" table key default))
(define (hash-table/put! table key value) (table-set! "hash-table/put!" table key value))
(define (hash-table/remove! table key) (table-delete! "hash-table/remove!" table key))
(define (hash-table/count table) (hash-table-size (checked-table "hash-table/count" table)))

(define (hash-table/lookup table key found missing)
  (hash-table-ref (checked-table "hash-table/lookup" table) key missing found))

;; SRFI 125 has the predicate first.
(define hash-table-count
  (case-lambda
    ((table) (hash-table-size (checked-table "hash-table-count" table)))
    ((a b) (if (procedure? a) (count-entries a b) (count-entries b a)))))

(define (1d-table/get table key default) (table-ref "1d-table/get" table key default))
(define (1d-table/put! table key value) (table-set! "1d-table/put!" table key value))

;;; One table of two keys holds both MIT Scheme's associations and Chez Scheme's properties.

(define properties (make-table eq?))

(define (properties-of key) (hash-table-ref/default properties key '()))

(define (2d-put! x y value) (hash-table-set! properties x (assq-set! (properties-of x) y value)))
(define (2d-get x y) (getprop x y #f))
(define (2d-remove! x y) (hash-table-set! properties x (del-assq y (properties-of x))))
(define (2d-get-alist-x x) (alist-copy (properties-of x)))

(define getprop
  (case-lambda
    ((x y) (getprop x y #f))
    ((x y default) (cond ((assq y (properties-of x)) => cdr) (else default)))))

;;; R6RS and Chez Scheme

(define make-eq-hashtable (table-maker "make-eq-hashtable" eq?))
(define make-eqv-hashtable (table-maker "make-eqv-hashtable" eqv?))

(define (make-hashtable hash same? . size)
  (make-table (checked-procedure "make-hashtable" same?) (checked-procedure "make-hashtable" hash)))

(define (hashtable-ref table key default) (table-ref "hashtable-ref" table key default))
(define (hashtable-set! table key value) (table-set! "hashtable-set!" table key value))
(define (hashtable-contains? table key) (table-has? "hashtable-contains?" table key))
(define (hashtable-delete! table key) (table-delete! "hashtable-delete!" table key))
(define (hashtable-size table) (hash-table-size (checked-table "hashtable-size" table)))

(define (hashtable-copy table . mutable?)
  (hash-table-copy (checked-table "hashtable-copy" table) #t))

(define (hashtable-clear! table . size)
  (hash-table-clear! (checked-table "hashtable-clear!" table)))

(define (hashtable-update! table key update default)
  (hash-table-update!/default (checked-table "hashtable-update!" table) key update default))

(define (hashtable-keys table)
  (list->vector (hash-table-keys (checked-table "hashtable-keys" table))))

(define (hashtable-values table)
  (list->vector (hash-table-values (checked-table "hashtable-values" table))))

(define (hashtable-entries table)
  (checked-table "hashtable-entries" table)
  (values (hashtable-keys table) (hashtable-values table)))

;;; Guile, Gauche and Racket

;; Guile's takes a size, and Gauche's the name of a test.
(define make-hash-table
  (case-lambda
    (() (make-table))
    ((hint)
     (case hint
       ((eq?) (make-table eq?))
       ((eqv?) (make-table eqv?))
       ((equal equal? string=?) (make-table equal?))
       (else (if (exact-nonnegative-integer? hint) (make-table) (make-table hint)))))
    ((same? hash) (make-table same? hash))
    (arguments (apply make-table arguments))))

(define make-hash
  (case-lambda
    (() (make-table equal?))
    ((entries) (alist->hash-table (reverse (checked-list "make-hash" entries)) equal?))))

(define hash-table-get
  (case-lambda
    ((table key)
     (hash-table-ref (checked-table "hash-table-get" table) key
                     (lambda () (error "hash-table-get: no such key" key))))
    ((table key default) (table-ref "hash-table-get" table key default))))

(define hash-ref
  (case-lambda
    ((table key) (table-ref "hash-ref" table key #f))
    ((table key default) (table-ref "hash-ref" table key default))))

(define (hash-set! table key value) (table-set! "hash-set!" table key value) value)
(define (hash-remove! table key) (table-delete! "hash-remove!" table key))
(define (hash-has-key? table key) (table-has? "hash-has-key?" table key))

(define hash-count
  (case-lambda
    ((table) (hash-table-size (checked-table "hash-count" table)))
    ((test table) (count-entries test (checked-table "hash-count" table)))))

(define (hash-fold combine seed table)
  (hash-table-fold (checked-table "hash-fold" table) combine seed))

(define (hash-for-each a b)
  (if (procedure? a)
      (hash-table-walk (checked-table "hash-for-each" b) a)
      (hash-table-walk (checked-table "hash-for-each" a) b)))

(define (hash-map->list procedure table)
  (map (lambda (entry) (procedure (car entry) (cdr entry)))
       (hash-table->alist (checked-table "hash-map->list" table))))

;; In Guile each operation, and not the table, chooses how keys are compared. That can be followed
;; only for the keys on which the table's own test agrees with `eqv?`.
(define (identity-key who table key)
  (if (and (or (pair? key) (string? key) (vector? key) (bytevector? key))
           (eq? (hash-table-equivalence-function (checked-table who table)) equal?))
      (error (blamed who "this key needs a table made by (make-hash-table eq?)") key)
      key))

(define hashq-ref
  (case-lambda
    ((table key) (hashq-ref table key #f))
    ((table key default)
     (table-ref "hashq-ref" table (identity-key "hashq-ref" table key) default))))

(define (hashq-set! table key value)
  (table-set! "hashq-set!" table (identity-key "hashq-set!" table key) value)
  value)

(define (hashq-remove! table key)
  (table-delete! "hashq-remove!" table (identity-key "hashq-remove!" table key)))
