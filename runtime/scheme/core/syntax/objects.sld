;;; Syntax objects: lists, vectors and atoms, with identifiers in place of symbols.
;;; `syntax/src/expander/procedural/objects.rs` says what the key of an identifier is.

(define-library (core syntax objects)
  (export as-identifier bound-identifier=? constant-identifier current-use datum->syntax
          free-identifier=? generate-temporaries identifier-end identifier-key identifier-name
          identifier-record? identifier-start identifier? make-identifier make-use map-leaves
          renamed-symbol syntax->datum syntax-violation syntax-violation-form
          syntax-violation-subform syntax-violation? use-mark violation-message violation-who)
  (import (core builtins) (core checks) (core equivalence) (core exceptions) (core identity-tables)
          (core lists) (core parameters) (core primitives) (core strings) (core symbols)
          (core vectors))
  (begin
    ;; `start` and `end` are where the user wrote it, or 0.
    (define-record-type identifier
      (make-identifier key name start end)
      identifier-record?
      (key identifier-key)
      (name identifier-name)
      (start identifier-start)
      (end identifier-end))

    ;; One use of a macro. `compare` asks the expander about two identifiers. A `symbolic?`
    ;; transformer has symbols for identifiers.
    (define-record-type use
      (make-use mark compare symbolic?)
      use?
      (mark use-mark)
      (compare use-compare)
      (symbolic? use-symbolic?))

    (define current-use (make-parameter #f))

    (define (identifier? value)
      (or (identifier-record? value)
          (and (symbol? value) (current-use) (use-symbolic? (current-use)))))

    ;; The identifier that `#(identifier constant name)` stands for in the current use.
    (define (constant-identifier instruction)
      (let ((mark (and (current-use) (use-mark (current-use)))))
        (make-identifier (cons (vector-ref instruction 1) mark) (vector-ref instruction 2) 0 0)))

    ;;; Symbols as identifiers

    ;; The identifier of each symbol that is not interned.
    (define identities (make-identity-table))
    (define temporary-count 0)

    (define (temporary name)
      (set! temporary-count (%fx+ temporary-count 1))
      (make-identifier (cons temporary-count #t) name 0 0))

    (define (interned symbol)
      (string->symbol (symbol->string symbol)))

    (define (as-identifier who value)
      (cond ((identifier-record? value) value)
            ((not (symbol? value)) (wrong-type who "an identifier" value))
            ((eq? value (interned value)) (make-identifier #f value 0 0))
            (else
             (let ((note (identity-note! identities value)))
               (unless (note-value note) (set-note-value! note (temporary (interned value))))
               (note-value note)))))

    ;; A new symbol that stands for `identifier`.
    (define (renamed-symbol identifier)
      (let ((symbol (string->uninterned-symbol (symbol->string (identifier-name identifier)))))
        (set-note-value! (identity-note! identities symbol) identifier)
        symbol))

    ;;; Conversions

    (define (map-leaves convert tree)
      (cond ((pair? tree)
             (let ((head (map-leaves convert (car tree))))
               (cons head (map-leaves convert (cdr tree)))))
            ((vector? tree) (list->vector (map-leaves convert (vector->list tree))))
            (else (convert tree))))

    (define (syntax->datum form)
      (map-leaves (lambda (leaf)
                    (cond ((identifier-record? leaf) (identifier-name leaf))
                          ((and (symbol? leaf) (identifier? leaf)) (interned leaf))
                          (else leaf)))
                  form))

    ;; Other systems take a whole form as the context, or #f, and so does this.
    (define (datum->syntax context datum)
      (let ((key (let search ((context context))
                   (cond ((pair? context) (search (car context)))
                         ((identifier? context)
                          (identifier-key (as-identifier "datum->syntax" context)))
                         (else #f)))))
        (map-leaves (lambda (leaf)
                      (cond ((not (symbol? leaf)) leaf)
                            ((and key (eq? leaf (interned leaf)))
                             (make-identifier (cons key (symbol->string leaf)) leaf 0 0))
                            (else (as-identifier "datum->syntax" leaf))))
                    datum)))

    (define (generate-temporaries forms)
      (map (lambda (form) (temporary 'temporary)) (checked-list "generate-temporaries" forms)))

    ;;; Comparisons. A program that is running has no expander, and goes by keys and names.

    (define (bound-identifier=? a b)
      (let ((a (as-identifier "bound-identifier=?" a)) (b (as-identifier "bound-identifier=?" b)))
        (and (eq? (identifier-name a) (identifier-name b))
             (or (equal? (identifier-key a) (identifier-key b))
                 (if (current-use)
                     ((use-compare (current-use)) 'bound? a b)
                     (not (or (temporary? a) (temporary? b))))))))

    (define (free-identifier=? a b)
      (let ((a (as-identifier "free-identifier=?" a)) (b (as-identifier "free-identifier=?" b)))
        (if (current-use) ((use-compare (current-use)) 'free? a b) (bound-identifier=? a b))))

    (define (temporary? identifier)
      (let ((key (identifier-key identifier)))
        (and (pair? key) (eq? (cdr key) #t))))

    ;;; Violations

    ;; The kind of the error object that `syntax-violation` raises.
    (define-record-type violation
      (make-violation who message form subform)
      violation?
      (who violation-who)
      (message violation-message)
      (form violation-form)
      (subform violation-subform))

    (define (syntax-violation who message form . optional)
      (let ((text (checked-string "syntax-violation" message))
            (name (if (symbol? who) (symbol->string who) who))
            (subform (and (pair? optional) (car optional))))
        (raise-error (make-violation (or who (keyword-of form)) text form subform)
                     (if (string? name) (string-append name ": " text) text)
                     (list (or subform form)))))

    (define (keyword-of form)
      (let ((head (if (pair? form) (car form) form)))
        (and (identifier? head) (syntax->datum head))))

    (define (syntax-violation? value)
      (and (error-object? value) (violation? (error-object-kind value))))

    (define (violation-of who value)
      (if (syntax-violation? value)
          (error-object-kind value)
          (wrong-type who "a syntax violation" value)))

    (define (syntax-violation-form condition)
      (violation-form (violation-of "syntax-violation-form" condition)))

    (define (syntax-violation-subform condition)
      (violation-subform (violation-of "syntax-violation-subform" condition)))))
