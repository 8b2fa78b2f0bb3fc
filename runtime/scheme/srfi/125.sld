;;; SRFI 125: intermediate hash tables. They are the tables of SRFI 69.

(define-library (srfi 125)
  (export alist->hash-table hash hash-by-identity hash-table hash-table->alist hash-table-clear!
          hash-table-contains? hash-table-copy hash-table-count hash-table-delete!
          hash-table-difference! hash-table-empty-copy hash-table-empty? hash-table-entries
          hash-table-equivalence-function hash-table-exists? hash-table-find hash-table-fold
          hash-table-for-each hash-table-hash-function hash-table-intern! hash-table-intersection!
          hash-table-keys hash-table-map hash-table-map! hash-table-map->list hash-table-merge!
          hash-table-mutable? hash-table-pop! hash-table-prune! hash-table-ref
          hash-table-ref/default hash-table-set! hash-table-size hash-table-unfold hash-table-union!
          hash-table-update! hash-table-update!/default hash-table-values hash-table-walk
          hash-table-xor! hash-table=? hash-table? make-hash-table string-ci-hash string-hash)
  (import (scheme base) (scheme case-lambda) (core checks) (core comparators)
          (except (core hash-tables) hash-table-merge!) (core hashing))
  (begin
    ;;; Making

    (define (hash-table comparator . associations)
      (do ((table (table-with-options "hash-table" comparator '()))
           (rest associations (cddr rest)))
          ((null? rest) table)
        (when (null? (cdr rest)) (error "hash-table: no value for the key" (car rest)))
        (when (hash-table-exists? table (car rest))
          (error "hash-table: a key is repeated" (car rest)))
        (hash-table-set! table (car rest) (cadr rest))))

    (define (hash-table-unfold stop? mapper successor seed comparator . options)
      (do ((table (table-with-options "hash-table-unfold" comparator options))
           (seed seed (successor seed)))
          ((stop? seed) table)
        (let-values (((key value) (mapper seed)))
          (hash-table-set! table key value))))

    ;;; Asking

    (define (hash-table-contains? table key)
      (check-table "hash-table-contains?" table)
      (hash-table-exists? table key))

    (define (hash-table-empty? table)
      (check-table "hash-table-empty?" table)
      (zero? (hash-table-size table)))

    (define (hash-table-mutable? table)
      (check-table "hash-table-mutable?" table)
      #t)

    (define (hash-table=? comparator a b)
      (check-tables "hash-table=?" a b)
      (let ((same? (comparator-equality (checked-comparator "hash-table=?" comparator))))
        (define (differs? key value)
          (hash-table-ref b key (lambda () #t) (lambda (other) (not (same? value other)))))
        (and (= (hash-table-size a) (hash-table-size b))
             (not (hash-table-find differs? a (lambda () #f))))))

    (define (check-tables who a b)
      (check-table who a)
      (check-table who b))

    (define (hash-table-intern! table key fail)
      (check-table "hash-table-intern!" table)
      (hash-table-ref table key (lambda ()
                                  (let ((value (fail)))
                                    (hash-table-set! table key value)
                                    value))))

    ;;; Walking

    (define (walk who table visit)
      (check-table who table)
      (hash-table-walk table visit))

    ;; The order of `hash-table-walk` is common enough in programs to be accepted too.
    (define (hash-table-for-each first second)
      (if (hash-table? first)
          (hash-table-walk first second)
          (walk "hash-table-for-each" second first)))

    (define (hash-table-entries table)
      (check-table "hash-table-entries" table)
      (let ((associations (hash-table->alist table)))
        (values (map car associations) (map cdr associations))))

    (define (hash-table-count counts? table)
      (check-table "hash-table-count" table)
      (hash-table-fold table (lambda (key value n) (if (counts? key value) (+ n 1) n)) 0))

    ;; The SRFI has been published both with the comparator and without it.
    (define hash-table-map
      (case-lambda
        ((change table)
         (check-table "hash-table-map" table)
         (map-into! (hash-table-empty-copy table) change table))
        ((change comparator table)
         (map-into! (table-with-options "hash-table-map" comparator '()) change table))))

    (define (map-into! result change table)
      (walk "hash-table-map" table (lambda (key value) (hash-table-set! result key (change value))))
      result)

    (define (hash-table-map! change table)
      (walk "hash-table-map!" table
            (lambda (key value) (hash-table-set! table key (change key value)))))

    (define (hash-table-map->list element table)
      (table->list "hash-table-map->list" table element))

    (define (hash-table-prune! unwanted? table)
      (walk "hash-table-prune!" table
            (lambda (key value) (when (unwanted? key value) (hash-table-delete! table key)))))

    ;;; Tables as sets

    ;; Calls `visit` with each association of `source`, and gives `table`.
    (define (amend! who table source visit)
      (check-table who table)
      (walk who source visit)
      table)

    (define (unite! who table other)
      (amend! who table other
              (lambda (key value)
                (unless (hash-table-exists? table key) (hash-table-set! table key value)))))

    (define (hash-table-union! table other) (unite! "hash-table-union!" table other))

    ;; Keeps the first table's value for a key that both have, where SRFI 69's takes the second's.
    (define (hash-table-merge! table other) (unite! "hash-table-merge!" table other))

    (define (hash-table-intersection! table other)
      (check-tables "hash-table-intersection!" table other)
      (hash-table-prune! (lambda (key value) (not (hash-table-exists? other key))) table)
      table)

    (define (hash-table-difference! table other)
      (amend! "hash-table-difference!" table other
              (lambda (key value) (hash-table-delete! table key))))

    (define (hash-table-xor! table other)
      (amend! "hash-table-xor!" table other
              (lambda (key value)
                (when (zero? (hash-table-delete! table key)) (hash-table-set! table key value)))))))
