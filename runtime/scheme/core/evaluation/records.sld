;;; The records of types that evaluated code defines. Such a type is a cell, which has its name.
;;; It holds a list of the names of the fields. The cell of a compiled type holds a vector of its
;;; predicate and a reader for each field.

(define-library (core evaluation records)
  (export evaluated-record? evaluated-record-name for-each-evaluated-field make-evaluated-record
          record-field record-of-type? set-record-field!)
  (import (core builtins) (core exceptions) (core primitives) (core strings) (core symbols))
  (begin
    (define-record-type record
      (make-evaluated-record type fields)
      evaluated-record?
      (type record-type)
      (fields record-fields))

    (define (evaluated-record-name record)
      (symbol->string (cdr (record-type record))))

    (define (for-each-evaluated-field procedure record)
      (do ((names (car (record-type record)) (cdr names))
           (index 0 (%fx+ index 1)))
          ((not (pair? names)))
        (procedure (car names) (%vector-ref (record-fields record) index))))

    (define (has-type? type value)
      (and (evaluated-record? value) (eq? (record-type value) type)))

    (define (record-of-type? type value)
      (or (has-type? type value)
          (and (vector? (car type)) ((vector-ref (car type) 0) value))))

    (define (record-field type index record)
      (if (has-type? type record)
          (%vector-ref (record-fields record) index)
          (compiled-field type index record)))

    (define (compiled-field type index record)
      (if (vector? (car type))
          ((vector-ref (car type) (%fx+ index 1)) record)
          (refuse type record)))

    (define (set-record-field! type index record value)
      (if (has-type? type record)
          (%vector-set! (record-fields record) index value)
          (refuse type record)))

    (define (refuse type value)
      (error (string-append "not a record of type " (symbol->string (cdr type))) value))))
