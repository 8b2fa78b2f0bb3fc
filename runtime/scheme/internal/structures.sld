;;; MIT Scheme's and Chez Scheme's `define-structure`, and Racket's `define-struct`.
;;;
;;; The last two are rewritten as the first. All rename implicitly, so a symbol that is written here
;;; means what it does in this library.

(define-library (internal structures)
  (export define-struct define-structure)
  (import (scheme base) (only (srfi 1) append-map filter filter-map find iota)
          (core checks) (only (core optionals) default-object?) (core syntax objects)
          (core syntax transformers))
  (begin
    (define-syntax define-structure
      (ir-macro-transformer (lambda (form inject compare) (vocabulary) (expand-structure form))))

    (define-syntax define-struct
      (ir-macro-transformer (lambda (form inject compare) (vocabulary) (expand-struct form))))

    ;; What the expansions use. Of this library's names, `eval` knows those that a macro mentions.
    (define-syntax vocabulary
      (syntax-rules ()
        ((_) '(=> >= and assq begin car cdr cond default-object? define define-record-type else eq?
               if keyed-values length let let* list list-ref list-set! list? quote vector
               vector-length vector-ref vector-set! vector? wrong-type))))

    (define (expect holds? what part)
      (unless holds? (syntax-violation #f (string-append "expected " what) part)))

    (define (head-of part) (if (pair? part) (car part) part))
    (define (tail-of part) (if (pair? part) (cdr part) '()))
    (define (spelled? part name) (eq? (syntax->datum part) name))

    ;; The identifier that `parts` spell, as if it had been written where `name` was.
    (define (name-beside name . parts)
      (define (spelling part) (if (string? part) part (symbol->string (syntax->datum part))))
      (datum->syntax name (string->symbol (apply string-append (map spelling parts)))))

    ;;; (define-structure (name option ...) (slot default property value ...) ...)

    (define-record-type slot
      (make-slot name default getter setter)
      slot?
      (name slot-name)
      (default slot-default)
      (getter slot-getter)
      (setter slot-setter))

    (define (expand-structure form)
      (expect (and (list? form) (pair? (cdr form)) (identifier? (head-of (cadr form)))
                   (list? (tail-of (cadr form))))
              "a name, options and slots" form)
      (let ((name (head-of (cadr form))) (options (tail-of (cadr form))) (slots (cddr form)))
        (cond ((chez-form? options slots)
               (structure name
                          `((constructor ,(name-beside name "make-" name) ,options) (copier #f))
                          (apply append options slots)))
              (else (for-each check-option options)
                    (structure name options slots)))))

    ;; (define-structure (name field ...) ((field value) ...)), where the second list is optional.
    (define (chez-form? fields more)
      (if (null? more)
          (and (pair? fields) (not (find pair? fields)))
          (and (null? (cdr more)) (list? (car more)) (not (identifier? (head-of (car more)))))))

    (define (check-option option)
      (let* ((arguments (syntax->datum (tail-of option)))
             (count (if (list? arguments) (length arguments) 3))
             (first (and (pair? arguments) (car arguments)))
             (name? (or (not first) (symbol? first))))
        (expect (case (syntax->datum (head-of option))
                  ((constructor) (and (<= count 2) name?))
                  ((copier keyword-constructor predicate) (and (<= count 1) name?))
                  ((conc-name) (and (<= count 1) (or name? (string? first))))
                  ((type) (and (= count 1) (memq first '(list vector))))
                  ((initial-offset) (and (= count 1) (exact-integer? first) (<= 0 first 1000)))
                  ((named print-procedure safe-accessors) (<= count 1))
                  (else #f))
                "an option of `define-structure`" option)))

    ;; The arguments of each option with this key.
    (define (options-named key options)
      (map tail-of (filter (lambda (option) (spelled? (head-of option) key)) options)))

    (define (option-value key options default)
      (let ((found (options-named key options)))
        (if (and (pair? found) (pair? (car found))) (caar found) default)))

    (define (structure name options descriptions)
      (let* ((prefix (or (option-value 'conc-name options (name-beside name name "-")) ""))
             (slots (map (lambda (it) (parse-slot name prefix it)) descriptions))
             (predicate (option-value 'predicate options (name-beside name name "?")))
             (copier (option-value 'copier options (name-beside name "copy-" name)))
             (type (syntax->datum (option-value 'type options #f))))
        `(begin
           ,@(if type
                 (sequence-definitions name type options predicate slots)
                 `((define-record-type ,name
                     (construct ,@(map slot-name slots))
                     ,(or predicate 'instance?)
                     ,@(map field-clause slots))))
           ,@(constructors name options slots)
           ,@(if copier
                 `((define (,copier original)
                     (construct ,@(map (lambda (slot) `(,(slot-getter slot) original)) slots))))
                 '()))))

    (define (field-clause slot)
      (filter values (list (slot-name slot) (slot-getter slot) (slot-setter slot))))

    (define (parse-slot name prefix description)
      (let ((field (head-of description)) (more (tail-of description)))
        (expect (and (identifier? field) (list? more)) "a slot" description)
        (let ((read-only (memq 'read-only (syntax->datum (tail-of more)))))
          (make-slot field
                     (and (pair? more) (car more))
                     (name-beside name prefix field)
                     (and (not (and read-only (pair? (cdr read-only)) (cadr read-only)))
                          (name-beside name "set-" prefix field "!"))))))

    ;; A structure that is a list or a vector: its tag if it is named, unused places, and its slots.
    (define (sequence-definitions name type options predicate slots)
      (let* ((named? (pair? (options-named 'named options)))
             (lead (append (if named? '(tag) '())
                           (make-list (option-value 'initial-offset options 0) #f)))
             (size (+ (length lead) (length slots))))
        (define (checked who)
          `(if (instance? object)
               object
               (wrong-type ,(symbol->string (syntax->datum who)) "a structure of its type" object)))
        (define (accessors slot index)
          (let ((getter (slot-getter slot)) (setter (slot-setter slot)) (list? (eq? type 'list)))
            `((define (,getter object) (,(if list? 'list-ref 'vector-ref) ,(checked getter) ,index))
              ,@(if setter
                    `((define (,setter object value)
                        (,(if list? 'list-set! 'vector-set!) ,(checked setter) ,index value)))
                    '()))))
        `((define tag ,(option-value 'named options `',name))
          (define (construct ,@(map slot-name slots)) (,type ,@lead ,@(map slot-name slots)))
          (define (instance? object)
            ,(if (eq? type 'list)
                 `(and (list? object) (>= (length object) ,size)
                       ,(or (not named?) '(eq? (car object) tag)))
                 `(and (vector? object) (>= (vector-length object) ,size)
                       ,(or (not named?) '(eq? (vector-ref object 0) tag)))))
          ,@(if (and named? predicate) `((define (,predicate object) (instance? object))) '())
          ,@(append-map accessors slots (iota (length slots) (length lead))))))

    (define (constructors name options slots)
      (let ((positional (options-named 'constructor options))
            (keyed (options-named 'keyword-constructor options)))
        (define (name-in arguments)
          (if (pair? arguments) (car arguments) (name-beside name "make-" name)))
        (define (by-position arguments)
          (and (name-in arguments)
               (positional-constructor
                (name-in arguments)
                (if (= (length arguments) 2) (cadr arguments) (map slot-name slots))
                slots)))
        (define (by-keyword arguments)
          (and (name-in arguments) (keyword-constructor (name-in arguments) slots)))
        (append (filter-map by-position
                            (if (and (null? positional) (null? keyed)) '(()) positional))
                (filter-map by-keyword keyed))))

    ;; A slot's default sees the parameters, and the slots before it.
    (define (positional-constructor name parameters slots)
      (define (binding slot)
        (let ((field (slot-name slot)))
          (let search ((rest parameters) (optional? #f))
            (cond ((eq? rest field) #f)
                  ((not (pair? rest)) `(,field ,(slot-default slot)))
                  ((eq? (car rest) field)
                   (and optional?
                        `(,field (if (default-object? ,field) ,(slot-default slot) ,field))))
                  (else (search (cdr rest) (or optional? (spelled? (car rest) '|#!optional|))))))))
      `(define (,name . ,parameters)
         (let* ,(filter-map binding slots) (construct ,@(map slot-name slots)))))

    (define (keyword-constructor name slots)
      `(define (,name . arguments)
         (let ((given (keyed-values ,(symbol->string (syntax->datum name))
                                    ',(map slot-name slots)
                                    arguments)))
           (construct ,@(map (lambda (slot)
                               `(cond ((assq ',(slot-name slot) given) => cdr)
                                      (else ,(slot-default slot))))
                             slots)))))

    (define (keyed-values who keys arguments)
      (cond ((null? arguments) '())
            ((and (memq (car arguments) keys) (pair? (cdr arguments)))
             (cons (cons (car arguments) (cadr arguments))
                   (keyed-values who keys (cddr arguments))))
            (else (wrong-type who "a slot and its value" arguments))))

    ;;; (define-struct name (field ...) option ...)

    ;; A transparent one is a vector, so that it is written and compared as in Racket.
    (define (expand-struct form)
      (expect (and (list? form) (>= (length form) 3) (list? (list-ref form 2)))
              "a name and a list of fields" form)
      (let ((name (cadr form)))
        (expect (identifier? name) "a name with no supertype" name)
        (let parse ((rest (list-tail form 3))
                    (mutable? #f)
                    (makers (list name (name-beside name "make-" name)))
                    (layout '()))
          (if (null? rest)
              (structure name
                         `((copier #f) ,@layout ,@(map (lambda (it) `(constructor ,it)) makers))
                         (map (lambda (field) (field->slot field mutable?)) (list-ref form 2)))
              (case (syntax->datum (car rest))
                ((#:mutable) (parse (cdr rest) #t makers layout))
                ((#:prefab #:transparent)
                 (parse (cdr rest) mutable? makers
                        `((type vector) (named ',(name-beside name "struct:" name)))))
                ((#:constructor-name #:extra-constructor-name)
                 (expect (and (pair? (cdr rest)) (identifier? (cadr rest)))
                         "a name after" (car rest))
                 (parse (cddr rest) mutable?
                        (if (eq? (cadr rest) name) (list name) (list name (cadr rest)))
                        layout))
                (else (expect #f "an option of `define-struct`" (car rest))))))))

    (define (field->slot field mutable?)
      (let ((options (syntax->datum (tail-of field))))
        (expect (member options '(() (#:mutable))) "a field" field)
        `(,(head-of field) #f read-only ,(and (not mutable?) (null? options)))))))
