;;; Hash tables: the procedures that SRFIs 69 and 125 share, and those that must see inside a table.
;;;
;;; The entries lie in one vector in the order of their insertion, four elements each: the key's
;;; hash, or #f once it is deleted; the key; the value; and the position of the next entry of its
;;; bucket, or #f. So an insertion allocates nothing, and growth calls no hash function. The number
;;; of buckets is prime, which lets small integers stand for their own hashes.
;;;
;;; Growth makes new vectors and leaves the old ones whole, so a search or a walk that has the
;;; vectors in hand is safe whatever the procedures that it calls do to the table.

(define-library (core hash-tables)
  (export add-entry! alist->hash-table check-table hash-table->alist hash-table-clear!
          hash-table-copy hash-table-delete! hash-table-empty-copy hash-table-equivalence-function
          hash-table-exists? hash-table-find hash-table-fold hash-table-hash-function
          hash-table-keys hash-table-merge! hash-table-pop! hash-table-ref hash-table-ref/default
          hash-table-set! hash-table-size hash-table-update! hash-table-update!/default
          hash-table-values hash-table-walk hash-table? key-hash make-hash-table table->list
          table-with-options)
  (import (core builtins) (core checks) (core comparators) (core equivalence) (core exceptions)
          (core hashing) (core lists) (core primitives) (core strings) (core values) (core vectors)
          (core weak-tables))
  (begin
    ;; `hasher` is `hash-function` as a hasher, which may be `plain?`: see (core hashing). No entry
    ;; lies before `start` or from `end` on.
    (define-record-type hash-table
      (new-hash-table equivalence hash-function hasher plain? buckets entries start end size)
      ordinary?
      (equivalence table-equivalence)
      (hash-function table-hash-function)
      (hasher table-hasher)
      (plain? table-plain?)
      (buckets table-buckets set-table-buckets!)
      (entries table-entries set-table-entries!)
      (start table-start set-table-start!)
      (end table-end set-table-end!)
      (size table-size set-table-size!))

    (define (hash-table? value)
      (or (ordinary? value) (weak-table? value)))

    (define (check-table who table)
      (unless (hash-table? table) (wrong-type who "a hash table" table)))

    (define (hash-table-size table)
      (if (ordinary? table) (table-size table) (weak-size "hash-table-size" table)))

    (define (model-of who table)
      (if (ordinary? table) table (weak-model who table)))

    (define (hash-table-equivalence-function table)
      (table-equivalence (model-of "hash-table-equivalence-function" table)))

    (define (hash-table-hash-function table)
      (table-hash-function (model-of "hash-table-hash-function" table)))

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

    ;; The short forms keep their options out of a list, so that the optimiser can see that a
    ;; program makes no weak table.
    (define make-hash-table
      (case-lambda
        (() (empty-table equal? hash structure-hash #t))
        ((sameness) (table-for "make-hash-table" sameness 0))
        ((sameness option) (with-option (table-for "make-hash-table" sameness option) option))
        ((sameness first second) (with-option (make-hash-table sameness first) second))
        ((sameness . options) (table-with-options "make-hash-table" sameness options))))

    (define (table-with-options who sameness options)
      (do ((table (table-for who sameness (if (pair? options) (car options) 0))
                  (with-option table (car options)))
           (options options (cdr options)))
          ((null? options) table)))

    (define (with-option table option)
      (if (symbol? option) (weaken table option) table))

    ;; `sameness` is a comparator, or an equivalence whose hash function may be the first `option`.
    (define (table-for who sameness option)
      (cond ((comparator? sameness) (table-for-comparator who sameness))
            ((not (procedure? sameness)) (wrong-type who "a procedure" sameness))
            ((procedure? option) (table-hashed-by sameness option #f))
            ((or (%fixnum? option) (symbol? option)) (table-for-equivalence sameness))
            (else (wrong-type who "a procedure" option))))

    (define (table-for-comparator who comparator)
      (let ((equivalence (comparator-equality comparator)))
        (table-hashed-by equivalence
                         (or (comparator-hasher comparator)
                             (standard-hash-function equivalence)
                             (wrong-type who "a hashable comparator" comparator))
                         (comparator-plain? comparator))))

    (define (table-for-equivalence equivalence)
      (cond ((or (eq? equivalence eq?) (eq? equivalence eqv?))
             (empty-table equivalence hash-by-identity identity-hash #t))
            ((eq? equivalence string=?)
             (empty-table equivalence string-hash checked-string-hash #f))
            ((eq? equivalence string-ci=?)
             (empty-table equivalence string-ci-hash folded-string-hash #f))
            (else (empty-table equivalence hash structure-hash #t))))

    (define (table-hashed-by equivalence function plain?)
      (cond ((eq? function hash) (empty-table equivalence hash structure-hash #t))
            ((eq? function hash-by-identity) (empty-table equivalence function identity-hash #t))
            ((eq? function string-hash) (empty-table equivalence function checked-string-hash #f))
            (plain? (empty-table equivalence function function #t))
            (else (empty-table equivalence function (custom-hasher function) #f))))

    (define (empty-table equivalence function hasher plain?)
      (new-hash-table equivalence function hasher plain? (%make-filled-vector 1 #f) (vector) 0 0 0))

    (define alist->hash-table
      (case-lambda
        ((alist) (add-associations! (make-hash-table) alist))
        ((alist sameness) (add-associations! (table-for "alist->hash-table" sameness 0) alist))
        ((alist sameness option)
         (add-associations! (with-option (table-for "alist->hash-table" sameness option) option)
                            alist))
        ((alist sameness . options)
         (add-associations! (table-with-options "alist->hash-table" sameness options) alist))))

    (define (add-associations! table alist)
      (unless (list? alist) (wrong-type "alist->hash-table" "a list" alist))
      (for-each (lambda (association)
                  (unless (pair? association) (wrong-type "alist->hash-table" "a pair" association))
                  (unless (hash-table-exists? table (car association))
                    (hash-table-set! table (car association) (cdr association))))
                alist)
      table)

    (define (hash-table-copy table . mutable?)
      (check-table "hash-table-copy" table)
      (let ((copy (hash-table-empty-copy table)))
        (if (ordinary? table) (take-entries! copy table) (hash-table-merge! copy table))
        copy))

    (define (hash-table-empty-copy table)
      (if (ordinary? table)
          (empty-table (table-equivalence table) (table-hash-function table) (table-hasher table)
                       (table-plain? table))
          (weak-empty-copy "hash-table-empty-copy" table)))

    ;;; Searching

    (define (key-hash table key)
      (cond ((and (%fixnum? key) (table-plain? table)) (%fxand key largest-hash))
            ((and (symbol? key) (table-plain? table)) (%symbol->number key))
            (else ((table-hasher table) key))))

    ;; Ends with `found`, given the vector and position of the key's entry, or `missing`, with its
    ;; hash. Anything but an ordinary table is left to `otherwise`.
    (define-syntax search-table
      (syntax-rules ()
        ((_ table key ((entries at) found) ((hash) missing) otherwise)
         (if (ordinary? table)
             (let* ((hash (key-hash table key))
                    (entries (table-entries table))
                    (at (find-entry table hash key)))
               (if at found missing))
             otherwise))))

    (define (find-entry table hash key)
      (let ((buckets (table-buckets table))
            (entries (table-entries table)))
        (let search ((at (%vector-ref buckets (bucket-of hash buckets))))
          (cond ((not at) #f)
                ((and (eq? (entry-hash entries at) hash)
                      (or (eq? (entry-key entries at) key)
                          ((table-equivalence table) (entry-key entries at) key)))
                 at)
                (else (search (entry-next entries at)))))))

    (define hash-table-ref
      (case-lambda
        ((table key)
         (hash-table-ref table key (lambda () (error "hash-table-ref: no such key" key))))
        ((table key fail)
         (search-table table key
           ((entries at) (entry-value entries at))
           ((hash) (fail))
           (weak-ref "hash-table-ref" table key fail (lambda (value) value))))
        ((table key fail succeed)
         (search-table table key
           ((entries at) (succeed (entry-value entries at)))
           ((hash) (fail))
           (weak-ref "hash-table-ref" table key fail succeed)))))

    (define (hash-table-ref/default table key default)
      (search-table table key
        ((entries at) (entry-value entries at))
        ((hash) default)
        (let ((entry (weak-entry "hash-table-ref/default" table key)))
          (if entry (cdr entry) default))))

    (define (hash-table-exists? table key)
      (search-table table key
        ((entries at) #t)
        ((hash) #f)
        (and (weak-entry "hash-table-exists?" table key) #t)))

    ;;; Changing

    (define hash-table-set!
      (case-lambda
        ((table key value)
         (search-table table key
           ((entries at) (set-entry-value! entries at value))
           ((hash) (add-entry! table hash key value))
           (weak-set! "hash-table-set!" table key value)))
        ((table . associations)
         (check-table "hash-table-set!" table)
         (let loop ((rest associations))
           (when (pair? rest)
             (when (null? (cdr rest)) (error "hash-table-set!: no value for the key" (car rest)))
             (hash-table-set! table (car rest) (car (cdr rest)))
             (loop (cdr (cdr rest))))))))

    (define hash-table-update!
      (case-lambda
        ((table key update)
         (hash-table-update! table key update
                             (lambda () (error "hash-table-update!: no such key" key))))
        ((table key update fail)
         (search-table table key
           ((entries at) (update-entry! table key entries at (update (entry-value entries at))))
           ((hash) (hash-table-set! table key (update (fail))))
           (hash-table-update! table key update fail (lambda (value) value))))
        ((table key update fail succeed)
         (check-table "hash-table-update!" table)
         (hash-table-set! table key (update (hash-table-ref table key fail succeed))))))

    (define (hash-table-update!/default table key update default)
      (search-table table key
        ((entries at) (update-entry! table key entries at (update (entry-value entries at))))
        ((hash) (hash-table-set! table key (update default)))
        (let ((entry (weak-entry "hash-table-update!/default" table key)))
          (hash-table-set! table key (update (if entry (cdr entry) default))))))

    ;; The entry may have moved or gone while its new value was computed.
    (define (update-entry! table key entries at value)
      (if (and (eq? entries (table-entries table)) (entry-hash entries at))
          (set-entry-value! entries at value)
          (hash-table-set! table key value)))

    (define hash-table-delete!
      (case-lambda
        ((table key)
         (search-table table key
           ((entries at) (if (eq? entries (table-entries table))
                             (begin (remove-entry! table at) 1)
                             (hash-table-delete! table key)))
           ((hash) 0)
           (weak-delete! "hash-table-delete!" table key)))
        ((table . keys)
         (check-table "hash-table-delete!" table)
         (do ((keys keys (cdr keys))
              (count 0 (%fx+ count (hash-table-delete! table (car keys)))))
             ((null? keys) count)))))

    (define (hash-table-pop! table)
      (if (ordinary? table) (pop-entry! table) (weak-pop! "hash-table-pop!" table)))

    (define (pop-entry! table)
      (when (eq? (table-size table) 0) (error "hash-table-pop!: the table is empty" table))
      (let ((entries (table-entries table)))
        (let search ((at (table-start table)))
          (if (entry-hash entries at)
              (let ((key (entry-key entries at)) (value (entry-value entries at)))
                (set-table-start! table at)
                (remove-entry! table at)
                (values key value))
              (search (%fx+ at entry-width))))))

    (define (hash-table-clear! table)
      (if (ordinary? table)
          (take-entries! table (hash-table-empty-copy table))
          (weak-clear! "hash-table-clear!" table)))

    (define (hash-table-merge! table other)
      (check-table "hash-table-merge!" table)
      (check-table "hash-table-merge!" other)
      (hash-table-walk other (lambda (key value) (hash-table-set! table key value)))
      table)

    (define (add-entry! table hash key value)
      (when (%unlikely (%fx= (table-end table) (vector-length (table-entries table))))
        (take-entries! table table))
      (append-entry! table hash key value))

    (define (append-entry! table hash key value)
      (let* ((buckets (table-buckets table))
             (bucket (bucket-of hash buckets))
             (at (table-end table)))
        (set-entry! (table-entries table) at hash key value (%vector-ref buckets bucket))
        (%vector-set! buckets bucket at)
        (set-table-end! table (%fx+ at entry-width))
        (set-table-size! table (%fx+ (table-size table) 1))))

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
          (set-table-size! table (%fx- (table-size table) 1))
          (when (%fx< (%fx* (%fx+ (table-size table) 16) (%fx* 16 entry-width))
                      (table-end table))
            (take-entries! table table)))))

    ;; Gives `table` the entries of `source`, in new vectors with room for as many again.
    (define (take-entries! table source)
      (let ((entries (table-entries source))
            (end (table-end source))
            (capacity (prime-from (%fx+ (%fx* 2 (table-size source)) 7))))
        (set-table-buckets! table (%make-filled-vector capacity #f))
        (set-table-entries! table (%make-filled-vector (%fx* capacity entry-width) 0))
        (set-table-start! table 0)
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

    ;; SRFI 69 has the table first, and SRFI 125 has it last.
    (define (hash-table-fold first second third)
      (if (procedure? first)
          (fold-table "hash-table-fold" third first second)
          (fold-table "hash-table-fold" first second third)))

    (define (walkable who table)
      (if (ordinary? table) table (weak-snapshot who table)))

    (define (fold-table who table combine initial)
      (let* ((table (walkable who table))
             (entries (table-entries table))
             (end (table-end table)))
        (do ((at 0 (%fx+ at entry-width))
             (result initial (if (entry-hash entries at)
                                 (combine (entry-key entries at) (entry-value entries at) result)
                                 result)))
            ((%fx= at end) result))))

    (define (hash-table-walk table visit)
      (fold-table "hash-table-walk" table (lambda (key value nothing) (visit key value) nothing)
                  (%void)))

    (define (hash-table-find found? table fail)
      (let* ((table (walkable "hash-table-find" table))
             (entries (table-entries table))
             (end (table-end table)))
        (let search ((at (table-start table)))
          (cond ((%fx= at end) (fail))
                ((and (entry-hash entries at)
                      (found? (entry-key entries at) (entry-value entries at))))
                (else (search (%fx+ at entry-width)))))))

    (define (table->list who table element)
      (reverse (fold-table who table
                           (lambda (key value rest) (cons (element key value) rest)) '())))

    (define (hash-table-keys table)
      (table->list "hash-table-keys" table (lambda (key value) key)))

    (define (hash-table-values table)
      (table->list "hash-table-values" table (lambda (key value) value)))

    (define (hash-table->alist table)
      (table->list "hash-table->alist" table (lambda (key value) (cons key value))))))
