;;; Notes on objects by their identity, for `write`. Every program that prints has
;;; these, so they are a small fraction of the hash tables that programs use.

(define-library (core identity-tables)
  (export identity-note! make-identity-table note-value set-note-value!)
  (import (core builtins) (core checks) (core primitives))
  (begin
    (define-record-type note
      (make-note object value next)
      note?
      (object note-object)
      (value note-value set-note-value!)
      (next note-next set-note-next!))

    (define-record-type identity-table
      (identity-table-of buckets count)
      identity-table?
      (buckets identity-buckets set-identity-buckets!)
      (count identity-count set-identity-count!))

    (define (make-identity-table)
      (identity-table-of (%make-filled-vector 64 #f) 0))

    ;; The note on `object`. A new one has the value #f.
    (define (identity-note! table object)
      (let search ((note (%vector-ref (identity-buckets table) (identity-bucket table object))))
        (cond ((not note) (add-note! table object))
              ((eq? (note-object note) object) note)
              (else (search (note-next note))))))

    (define (identity-bucket table object)
      (%fxand (%identity-hash object) (%fx- (vector-length (identity-buckets table)) 1)))

    (define (add-note! table object)
      (let ((old (identity-buckets table)))
        (when (eq? (identity-count table) (vector-length old))
          (set-identity-buckets! table (%make-filled-vector (%fx* 4 (vector-length old)) #f))
          (do-range (index 0 (vector-length old))
            (let move ((note (%vector-ref old index)))
              (when note
                (let ((next (note-next note)))
                  (file-note! table note)
                  (move next)))))))
      (set-identity-count! table (%fx+ (identity-count table) 1))
      (file-note! table (make-note object #f #f)))

    (define (file-note! table note)
      (let ((index (identity-bucket table (note-object note))))
        (set-note-next! note (%vector-ref (identity-buckets table) index))
        (%vector-set! (identity-buckets table) index note)
        note))))
