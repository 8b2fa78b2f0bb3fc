;;; The kinds of transformer, and how the expander's forms go to one and come back.

(define-library (core syntax transformers)
  (export er-macro-transformer form-span ir-macro-transformer macro-transformer
          make-variable-transformer transformer->procedure)
  (import (core builtins) (core checks) (core evaluation wire) (core exceptions)
          (core identity-tables) (core lists) (core parameters) (core primitives)
          (core syntax objects) (core values) (core vectors))
  (begin
    (define-record-type transformer
      (make-transformer kind procedure)
      transformer?
      (kind transformer-kind)
      (procedure transformer-procedure))

    (define (make-variable-transformer procedure)
      (make-transformer 'variable (checked-procedure "make-variable-transformer" procedure)))

    (define (er-macro-transformer procedure)
      (make-transformer 'renaming (checked-procedure "er-macro-transformer" procedure)))

    (define (ir-macro-transformer procedure)
      (make-transformer 'injecting (checked-procedure "ir-macro-transformer" procedure)))

    (define (macro-transformer procedure)
      (make-transformer 'operands (checked-procedure "define-macro" procedure)))

    ;; A part of a form that is no list and no atom, which goes back as it came.
    (define-record-type given (make-given index) given? (index given-index))

    ;; What the expander calls for each use. `context` is an identifier of the macro's definition.
    (define (transformer->procedure transformer context)
      (let* ((kind (if (transformer? transformer) (transformer-kind transformer) 'plain))
             (procedure (cond ((transformer? transformer) (transformer-procedure transformer))
                              ((procedure? transformer) transformer)
                              (else (error "expected `syntax-rules` or a procedure" transformer))))
             (symbolic? (not (or (eq? kind 'plain) (eq? kind 'variable)))))
        (lambda (mark assignment? written)
          (parameterize ((current-use (make-use mark compare symbolic?)))
            (let* ((lists (make-identity-table))
                   (inject (if (eq? kind 'injecting) (injector) values))
                   (form (read-form written lists (and symbolic? inject) (eq? kind 'operands))))
              (when (if assignment? (not (eq? kind 'variable)) (and symbolic? (not (pair? form))))
                (error "this is a keyword, not a variable"))
              (write-form (case kind
                            ((renaming) (procedure form (renamer context) same-binding?))
                            ((injecting) (call-injecting procedure form inject (renamer context)))
                            ((operands) (apply procedure (cdr form)))
                            (else (procedure form)))
                          lists))))))

    (define (compare question a b)
      (converse (list question (write-form a #f) (write-form b #f))))

    (define (same-binding? a b)
      (if (and (symbol? a) (symbol? b)) (free-identifier=? a b) (eq? a b)))

    (define (renamer context) (aliaser "rename" (constant-identifier context)))
    (define (injector) (aliaser "inject" #f))

    ;; Gives each symbol one alias, which means what the symbol does at `context`.
    (define (aliaser who context)
      (let ((aliases '()))
        (lambda (symbol)
          (unless (assq (checked-symbol who symbol) aliases)
            (let ((alias (renamed-symbol (datum->syntax context symbol))))
              (set! aliases (cons (cons symbol alias) aliases))))
          (cdr (assq symbol aliases)))))

    ;; Every symbol of `form` is an alias, so those that are not have come from the macro.
    (define (call-injecting procedure form inject rename)
      (define (close part)
        (cond ((pair? part)
               (let ((head (close (car part))) (tail (close (cdr part))))
                 (if (and (eq? head (car part)) (eq? tail (cdr part))) part (cons head tail))))
              ((vector? part) (list->vector (close (vector->list part))))
              ((and (symbol? part) (eq? part (syntax->datum part))) (rename part))
              (else part)))
      (close (procedure form inject (lambda (a b) (same-binding? (close a) (close b))))))

    ;; It notes the index of each list in `lists`. Identifiers become symbols unless `unrenamed` is
    ;; #f: that makes the symbol for one that no macro has renamed. With `plain-keywords?` it also
    ;; does for one that means the keyword of its name, so that `(eq? x 'else)` holds.
    (define (read-form written lists unrenamed plain-keywords?)
      (define count 0)
      (define aliases '())
      (define (next-index!)
        (set! count (%fx+ count 1))
        (%fx- count 1))
      (define (read-elements written)
        (if (pair? written)
            (let ((head (read-part (car written)))) (cons head (read-elements (cdr written))))
            (read-part written)))
      (define (symbol-for alias)
        (if (and plain-keywords? (compare 'keyword? alias (identifier-name alias)))
            (identifier-name alias)
            (renamed-symbol alias)))
      (define (as-symbol identifier)
        (let ((key (identifier-key identifier)))
          (when (and key (not (assq key aliases)))
            (set! aliases (cons (cons key (symbol-for identifier)) aliases)))
          (if key (cdr (assq key aliases)) (unrenamed (identifier-name identifier)))))
      (define (read-part written)
        (cond ((pair? written)
               (let* ((index (next-index!)) (form (read-elements written)))
                 (set-note-value! (identity-note! lists form) (cons index (list-copy form)))
                 form))
              ((not (vector? written)) written)
              ((eq? (vector-ref written 0) 'identifier)
               (let ((identifier (make-identifier (vector-ref written 1) (vector-ref written 2)
                                                  (vector-ref written 3) (vector-ref written 4))))
                 (if unrenamed (as-symbol identifier) identifier)))
              ((eq? (vector-ref written 0) 'given) (make-given (next-index!)))
              (else (list->vector (read-elements (cdr (vector->list written)))))))
      (read-part written))

    ;; The index of `form`, if it is one of the `lists` and nothing in it has been changed.
    (define (unchanged-index form lists)
      (let ((note (note-value (identity-note! lists form))))
        (and note
             (let loop ((form form) (copy (cdr note)))
               (if (and (pair? form) (pair? copy))
                   (and (eq? (car form) (car copy))
                        (or (not (pair? (car form))) (unchanged-index (car form) lists))
                        (loop (cdr form) (cdr copy)))
                   (eq? form copy)))
             (car note))))

    (define (write-form form lists)
      (cond ((pair? form)
             (let ((index (unchanged-index form lists)))
               (if index (vector 'given index) (write-elements form lists))))
            ((or (identifier-record? form) (symbol? form))
             (let ((it (as-identifier "a macro" form)))
               (vector 'identifier (identifier-key it) (identifier-name it)
                       (identifier-start it) (identifier-end it))))
            ((vector? form)
             (list->vector (cons 'vector (write-elements (vector->list form) lists))))
            ((given? form) (vector 'given (given-index form)))
            ((%void? form) (vector 'unspecified))
            (else form)))

    (define (write-elements form lists)
      (if (pair? form)
          (cons (write-form (car form) lists) (write-elements (cdr form) lists))
          (write-form form lists)))

    ;; Where the user wrote `form`, if it is an identifier, as a list of its start and its end.
    (define (form-span form)
      (if (identifier-record? form)
          (list (identifier-start form) (identifier-end form))
          (list 0 0)))))
