;;; Record types that are made as the program runs, as in MIT Scheme and Guile.

(define-record-type record-type
  (new-record-type name fields)
  record-type?
  (name record-type-name)
  (fields record-type-field-names))

(define-record-type record
  (new-record type slots)
  dynamic-record?
  (type record-type-descriptor)
  (slots record-slots))

(define (make-record-type name fields)
  (new-record-type name
                   (map (lambda (field) (checked-symbol "make-record-type" field))
                        (checked-list "make-record-type" fields))))

(define (fields-of who type)
  (if (record-type? type) (record-type-field-names type) (wrong-type who "a record type" type)))

(define (field-index who type field)
  (or (list-index (lambda (name) (eq? name field)) (fields-of who type))
      (wrong-type who "a field of the type" field)))

(define (record-of? type value)
  (and (dynamic-record? value) (eq? (record-type-descriptor value) type)))

(define (slots-of type field value)
  (if (record-of? type value)
      (record-slots value)
      (wrong-type (symbol->string field) "a record of its type" value)))

(define record-constructor
  (case-lambda
    ((type) (record-constructor type (fields-of "record-constructor" type)))
    ((type fields)
     (let ((size (length (fields-of "record-constructor" type)))
           (indices (map (lambda (field) (field-index "record-constructor" type field)) fields)))
       (lambda arguments
         (unless (= (length arguments) (length indices))
           (error (blamed (record-type-name type) "wrong number of fields") arguments))
         (let ((slots (make-vector size #f)))
           (for-each (lambda (index value) (vector-set! slots index value)) indices arguments)
           (new-record type slots)))))))

(define (record-predicate type)
  (fields-of "record-predicate" type)
  (lambda (value) (record-of? type value)))

(define (record-accessor type field)
  (let ((index (field-index "record-accessor" type field)))
    (lambda (from) (vector-ref (slots-of type field from) index))))

(define (record-modifier type field)
  (let ((index (field-index "record-modifier" type field)))
    (lambda (to value) (vector-set! (slots-of type field to) index value))))
