;;; Hash tables with weak keys or values. They are a type of their own, which (core hash-tables)
;;; turns to only where it would otherwise refuse its argument, so ordinary tables pay nothing for
;;; them.
;;;
;;; An association is a pair inside an ephemeron for each of its weak parts. That is a *cell*, and
;;; an ordinary table leads from each hash to a list of them.

(define-library (core weak-tables)
  (export weak-clear! weak-delete! weak-empty-copy weak-entry weak-model weak-pop! weak-ref
          weak-set! weak-size weak-snapshot weak-table? weaken)
  (import (core builtins) (core checks) (core exceptions) (core hash-tables) (core lists)
          (core primitives) (core values) (core weak))
  (begin
    ;; `model` is an empty table with the equivalence and the hash function. `count` is of the
    ;; cells, broken ones too, and they are swept when it reaches `limit`. `canary` breaks in the
    ;; first collection after a sweep.
    (define-record-type hash-table
      (new-weak-table model weak-keys? weak-values? cells count limit canary)
      weak-table?
      (model table-model)
      (weak-keys? weak-keys?)
      (weak-values? weak-values?)
      (cells table-cells)
      (count table-count set-table-count!)
      (limit table-limit set-table-limit!)
      (canary table-canary set-table-canary!))

    (define (weak-table model keys? values?)
      (new-weak-table model keys? values? (make-hash-table) 0 0 #f))

    ;; An empty table like `table`, with the weakness that the symbol `option` asks for, if any.
    (define (weaken table option)
      (let ((keys? (or (eq? option 'weak-keys) (eq? option 'ephemeral-keys)))
            (values? (or (eq? option 'weak-values) (eq? option 'ephemeral-values))))
        (cond ((weak-table? table)
               (weak-table (table-model table)
                           (or keys? (weak-keys? table))
                           (or values? (weak-values? table))))
              ((or keys? values?) (weak-table table keys? values?))
              (else table))))

    (define (weak-model who table)
      (if (weak-table? table) (table-model table) (wrong-type who "a hash table" table)))

    (define (weak-empty-copy who table)
      (let ((model (weak-model who table)))
        (weak-table model (weak-keys? table) (weak-values? table))))

    ;;; Cells

    (define (make-cell table key value)
      (let* ((entry (cons key value))
             (inner (if (weak-values? table) (make-ephemeron value entry) entry)))
        (if (weak-keys? table) (make-ephemeron key inner) inner)))

    ;; The pair in a cell, or #f once it is broken.
    (define (cell-entry cell)
      (if (ephemeron? cell) (cell-entry (ephemeron-datum cell)) cell))

    (define (cells-at table hash)
      (hash-table-ref/default (table-cells table) hash '()))

    (define (set-cells! table hash cells)
      (set-table-count! table (%fx+ (table-count table)
                                    (%fx- (length cells) (length (cells-at table hash)))))
      (if (null? cells)
          (hash-table-delete! (table-cells table) hash)
          (hash-table-set! (table-cells table) hash cells)))

    ;; `cells` with `new`, a list of at most one, in place of the cell of `unwanted` or else at the
    ;; end. The broken cells on the way are dropped.
    (define (exchange cells unwanted new)
      (if (null? cells)
          new
          (let ((entry (cell-entry (car cells))))
            (cond ((not entry) (exchange (cdr cells) unwanted new))
                  ((eq? entry unwanted) (append new (cdr cells)))
                  (else (cons (car cells) (exchange (cdr cells) unwanted new)))))))

    (define (sweep! table)
      (set-table-canary! table (make-ephemeron (cons #f #f) #t))
      (hash-table-walk (table-cells table)
                       (lambda (hash cells) (set-cells! table hash (exchange cells #f '()))))
      (set-table-limit! table (%fx+ (%fx* 2 (table-count table)) 16)))

    ;;; By key

    (define (find-entry table hash key)
      (let ((same? (hash-table-equivalence-function (table-model table))))
        (let search ((cells (cells-at table hash)))
          (and (pair? cells)
               (let ((entry (cell-entry (car cells))))
                 (if (and entry (or (eq? (car entry) key) (same? (car entry) key)))
                     entry
                     (search (cdr cells))))))))

    (define (weak-entry who table key)
      (find-entry table (key-hash (weak-model who table) key) key))

    (define (weak-ref who table key fail succeed)
      (let ((entry (weak-entry who table key)))
        (if entry (succeed (cdr entry)) (fail))))

    (define (weak-set! who table key value)
      (let* ((hash (key-hash (weak-model who table) key))
             (old (find-entry table hash key))
             (cell (make-cell table (if old (car old) key) value)))
        (when (%fx>= (table-count table) (table-limit table)) (sweep! table))
        (set-cells! table hash (exchange (cells-at table hash) old (list cell)))
        (%void)))

    (define (weak-delete! who table key)
      (let* ((hash (key-hash (weak-model who table) key))
             (old (find-entry table hash key)))
        (set-cells! table hash (exchange (cells-at table hash) old '()))
        (if old 1 0)))

    ;;; The whole table

    (define (weak-size who table)
      (weak-model who table)
      (unless (and (table-canary table) (ephemeron-datum (table-canary table))) (sweep! table))
      (table-count table))

    (define (weak-clear! who table)
      (weak-model who table)
      (hash-table-clear! (table-cells table))
      (set-table-count! table 0))

    (define (weak-pop! who table)
      (weak-model who table)
      (when (eq? (table-count table) 0) (error "hash-table-pop!: the table is empty" table))
      (receive (hash cells) (hash-table-pop! (table-cells table))
        (set-table-count! table (%fx- (table-count table) (length cells)))
        (set-cells! table hash (cdr cells))
        (let ((entry (cell-entry (car cells))))
          (if entry (values (car entry) (cdr entry)) (weak-pop! who table)))))

    ;; An ordinary table of the associations that there are now.
    (define (weak-snapshot who table)
      (let ((snapshot (hash-table-empty-copy (weak-model who table))))
        (hash-table-walk (table-cells table)
                         (lambda (hash cells)
                           (for-each (lambda (cell)
                                       (let ((entry (cell-entry cell)))
                                         (when entry
                                           (add-entry! snapshot hash (car entry) (cdr entry)))))
                                     cells)))
        snapshot))))
