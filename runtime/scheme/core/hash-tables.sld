;;; Hash tables, as SRFI 69 has them.
;;;
;;; The entries lie in one vector in the order of their insertion, four elements each: the key's
;;; hash, or #f once it is deleted; the key; the value; and the position of the next entry of its
;;; bucket, or #f. So an insertion allocates nothing, and growth calls no hash function. The number
;;; of buckets is prime, which lets small integers stand for their own hashes.
;;;
;;; Growth makes new vectors and leaves the old ones whole, so a search or a walk that has the
;;; vectors in hand is safe whatever the procedures that it calls do to the table.

(define-library (core hash-tables)
  (export alist->hash-table hash-table->alist hash-table-copy hash-table-delete!
          hash-table-equivalence-function hash-table-exists? hash-table-fold
          hash-table-hash-function hash-table-keys hash-table-merge! hash-table-ref
          hash-table-ref/default hash-table-set! hash-table-size hash-table-update!
          hash-table-update!/default hash-table-values hash-table-walk hash-table? make-hash-table)
  (import (core builtins) (core checks) (core equivalence) (core exceptions) (core hashing)
          (core lists) (core primitives) (core strings) (core vectors))
  (begin
    ;; `hasher` is `hash-function` made to take one argument and give a fixnum that is not negative.
    ;; A `plain?` table has a hash function of the library's, and hashes fixnums and symbols in
    ;; line.
    (define-record-type hash-table
      (new-hash-table equivalence hash-function hasher plain? buckets entries end size)
      hash-table?
      (equivalence hash-table-equivalence-function)
      (hash-function hash-table-hash-function)
      (hasher table-hasher)
      (plain? table-plain?)
      (buckets table-buckets set-table-buckets!)
      (entries table-entries set-table-entries!)
      (end table-end set-table-end!)
      (size hash-table-size set-table-size!))

    (define entry-width 4)
    (define (entry-hash entries at) (%vector-ref entries at))
    (define (entry-key entries at) (%vector-ref entries (%fx+ at 1)))
    (define (entry-value entries at) (%vector-ref entries (%fx+ at 2)))
    (define (entry-next entries at) (%vector-ref entries (%fx+ at 3)))
    (define (set-entry-value! entries at value) (%vector-set! entries (%fx+ at 2) value))

    (define (set-entry! entries at hash key value next)
      (%vector-set! entries at hash)
      (%vector-set! entries (%fx+ at 1) key)
      (set-entry-value! entries at value)
      (%vector-set! entries (%fx+ at 3) next))

    (define (bucket-of hash buckets)
      (%fxremainder hash (vector-length buckets)))

    ;;; Making

    (define make-hash-table
      (case-lambda
        (() (empty-table equal? hash structure-hash #t))
        ((equivalence)
         (cond ((or (eq? equivalence eq?) (eq? equivalence eqv?))
                (empty-table equivalence hash-by-identity identity-hash #t))
               ((eq? equivalence string=?) (empty-table equivalence string-hash checked-string-hash #f))
               ((eq? equivalence string-ci=?)
                (empty-table equivalence string-ci-hash folded-string-hash #f))
               (else (empty-table equivalence hash structure-hash #t))))
        ((equivalence function . hints)
         (cond ((eq? function hash) (empty-table equivalence hash structure-hash #t))
               ((eq? function hash-by-identity) (empty-table equivalence function identity-hash #t))
               (else (empty-table equivalence function (custom-hasher function) #f))))))

    (define (empty-table equivalence function hasher plain?)
      (unless (procedure? equivalence) (wrong-type "make-hash-table" "a procedure" equivalence))
      (new-hash-table equivalence function hasher plain? (%make-filled-vector 1 #f) (vector) 0 0))

    ;; Some hash functions insist on a bound, and some take none.
    (define (custom-hasher function)
      (unless (procedure? function) (wrong-type "make-hash-table" "a procedure" function))
      (lambda (key)
        (let ((hash (if (eq? (%arity function) 2) (function key #x7fffffff) (function key))))
          (if (or (%fixnum? hash) (%bignum? hash))
              (identity-hash hash)
              (wrong-type "hash function" "an exact integer" hash)))))

    (define alist->hash-table
      (case-lambda
        ((alist) (add-associations! (make-hash-table) alist))
        ((alist . options) (add-associations! (%apply make-hash-table options) alist))))

    (define (add-associations! table alist)
      (unless (list? alist) (wrong-type "alist->hash-table" "a list" alist))
      (for-each (lambda (association)
                  (unless (hash-table-exists? table (car association))
                    (hash-table-set! table (car association) (cdr association))))
                alist)
      table)

    (define (hash-table-copy table . mutable?)
      (check-table "hash-table-copy" table)
      (let ((copy (new-hash-table (hash-table-equivalence-function table)
                                  (hash-table-hash-function table)
                                  (table-hasher table)
                                  (table-plain? table)
                                  (table-buckets table)
                                  (table-entries table)
                                  (table-end table)
                                  (hash-table-size table))))
        (rebuild-table! copy)
        copy))

    ;;; Searching

    (define (check-table who table)
      (unless (hash-table? table) (wrong-type who "a hash table" table)))

    (define (key-hash table key)
      (cond ((and (%fixnum? key) (table-plain? table)) (%fxand key largest-hash))
            ((and (symbol? key) (table-plain? table)) (%symbol->number key))
            (else ((table-hasher table) key))))

    ;; Ends with `found`, given the vector and position of the key's entry, or `missing`, with its
    ;; hash.
    (define-syntax search-table
      (syntax-rules ()
        ((_ who table key ((entries at) found) ((hash) missing))
         (begin
           (check-table who table)
           (let* ((hash (key-hash table key))
                  (entries (table-entries table))
                  (at (find-entry table hash key)))
             (if at found missing))))))

    (define (find-entry table hash key)
      (let ((buckets (table-buckets table))
            (entries (table-entries table)))
        (let search ((at (%vector-ref buckets (bucket-of hash buckets))))
          (cond ((not at) #f)
                ((and (eq? (entry-hash entries at) hash)
                      (or (eq? (entry-key entries at) key)
                          ((hash-table-equivalence-function table) (entry-key entries at) key)))
                 at)
                (else (search (entry-next entries at)))))))

    (define hash-table-ref
      (case-lambda
        ((table key)
         (hash-table-ref table key (lambda () (error "hash-table-ref: no such key" key))))
        ((table key fail)
         (search-table "hash-table-ref" table key
           ((entries at) (entry-value entries at))
           ((hash) (fail))))
        ((table key fail succeed)
         (search-table "hash-table-ref" table key
           ((entries at) (succeed (entry-value entries at)))
           ((hash) (fail))))))

    (define (hash-table-ref/default table key default)
      (search-table "hash-table-ref/default" table key
        ((entries at) (entry-value entries at))
        ((hash) default)))

    (define (hash-table-exists? table key)
      (search-table "hash-table-exists?" table key
        ((entries at) #t)
        ((hash) #f)))

    ;;; Changing

    (define (hash-table-set! table key value)
      (search-table "hash-table-set!" table key
        ((entries at) (set-entry-value! entries at value))
        ((hash) (add-entry! table hash key value))))

    (define hash-table-update!
      (case-lambda
        ((table key update)
         (hash-table-update! table key update
                             (lambda () (error "hash-table-update!: no such key" key))))
        ((table key update fail)
         (search-table "hash-table-update!" table key
           ((entries at) (update-entry! table key entries at (update (entry-value entries at))))
           ((hash) (hash-table-set! table key (update (fail))))))))

    (define (hash-table-update!/default table key update default)
      (search-table "hash-table-update!/default" table key
        ((entries at) (update-entry! table key entries at (update (entry-value entries at))))
        ((hash) (hash-table-set! table key (update default)))))

    ;; The entry may have moved or gone while its new value was computed.
    (define (update-entry! table key entries at value)
      (if (and (eq? entries (table-entries table)) (entry-hash entries at))
          (set-entry-value! entries at value)
          (hash-table-set! table key value)))

    (define (hash-table-delete! table key)
      (search-table "hash-table-delete!" table key
        ((entries at) (if (eq? entries (table-entries table))
                          (remove-entry! table at)
                          (hash-table-delete! table key)))
        ((hash) (%void))))

    (define (hash-table-merge! table other)
      (check-table "hash-table-merge!" table)
      (check-table "hash-table-merge!" other)
      (hash-table-walk other (lambda (key value) (hash-table-set! table key value)))
      table)

    (define (add-entry! table hash key value)
      (when (%unlikely (%fx= (table-end table) (vector-length (table-entries table))))
        (rebuild-table! table))
      (append-entry! table hash key value))

    (define (append-entry! table hash key value)
      (let* ((buckets (table-buckets table))
             (bucket (bucket-of hash buckets))
             (at (table-end table)))
        (set-entry! (table-entries table) at hash key value (%vector-ref buckets bucket))
        (%vector-set! buckets bucket at)
        (set-table-end! table (%fx+ at entry-width))
        (set-table-size! table (%fx+ (hash-table-size table) 1))))

    (define (remove-entry! table at)
      (let* ((entries (table-entries table))
             (buckets (table-buckets table))
             (hash (entry-hash entries at))
             (next (entry-next entries at)))
        (when hash
          (let unlink ((holder buckets) (link (bucket-of hash buckets)))
            (if (eq? (%vector-ref holder link) at)
                (%vector-set! holder link next)
                (unlink entries (%fx+ (%vector-ref holder link) 3))))
          (set-entry! entries at #f #f #f next)
          (set-table-size! table (%fx- (hash-table-size table) 1))
          (when (%fx< (%fx* (%fx+ (hash-table-size table) 16) (%fx* 16 entry-width)) (table-end table))
            (rebuild-table! table)))))

    ;; Moves the entries to new vectors with room for as many again.
    (define (rebuild-table! table)
      (let ((entries (table-entries table))
            (end (table-end table))
            (capacity (prime-from (%fx+ (%fx* 2 (hash-table-size table)) 7))))
        (set-table-buckets! table (%make-filled-vector capacity #f))
        (set-table-entries! table (%make-filled-vector (%fx* capacity entry-width) 0))
        (set-table-end! table 0)
        (set-table-size! table 0)
        (do ((at 0 (%fx+ at entry-width)))
            ((%fx= at end))
          (when (entry-hash entries at)
            (append-entry! table
                           (entry-hash entries at)
                           (entry-key entries at)
                           (entry-value entries at))))))

    (define (prime-from odd)
      (let try ((divisor 3))
        (cond ((%fx> (%fx* divisor divisor) odd) odd)
              ((%fx= (%fxremainder odd divisor) 0) (prime-from (%fx+ odd 2)))
              (else (try (%fx+ divisor 2))))))

    ;;; Walking

    (define (hash-table-fold table combine initial)
      (check-table "hash-table-fold" table)
      (let ((entries (table-entries table))
            (end (table-end table)))
        (do ((at 0 (%fx+ at entry-width))
             (result initial (if (entry-hash entries at)
                                 (combine (entry-key entries at) (entry-value entries at) result)
                                 result)))
            ((%fx= at end) result))))

    (define (hash-table-walk table visit)
      (check-table "hash-table-walk" table)
      (hash-table-fold table (lambda (key value nothing) (visit key value) nothing) (%void)))

    (define (table->list who table element)
      (check-table who table)
      (reverse (hash-table-fold table (lambda (key value rest) (cons (element key value) rest)) '())))

    (define (hash-table-keys table)
      (table->list "hash-table-keys" table (lambda (key value) key)))

    (define (hash-table-values table)
      (table->list "hash-table-values" table (lambda (key value) value)))

    (define (hash-table->alist table)
      (table->list "hash-table->alist" table (lambda (key value) (cons key value))))))
