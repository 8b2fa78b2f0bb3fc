;;; Guile's `lambda*`: `(lambda* (a #:optional (b 1) #:key c #:rest r) body ...)`.
;;;
;;; A keyword is a symbol whose name begins with `#:`. A parameter's default is `#f` unless given.

(define-syntax define*
  (syntax-rules ()
    ((_ (name . formals) body more ...) (define name (lambda* formals body more ...)))
    ((_ name value) (define name value))))

(define-syntax lambda*
  (syntax-rules ()
    ((_ formals body more ...) (gather-required formals () (let () body more ...)))))

(define-syntax gather-required
  (syntax-rules (#:optional #:key #:rest)
    ((_ (#:optional . formals) (required ...) body)
     (lambda (required ... . extra) (bind-optional formals extra body)))
    ((_ (#:key . formals) (required ...) body)
     (lambda (required ... . extra) (bind-keys formals () extra body)))
    ((_ (#:rest rest) (required ...) body) (lambda (required ... . rest) body))
    ((_ (name . formals) (required ...) body) (gather-required formals (required ... name) body))
    ((_ rest (required ...) body) (lambda (required ... . rest) body))))

(define-syntax bind-optional
  (syntax-rules (#:key #:rest)
    ((_ () extra body) (if (null? extra) body (error "too many arguments" extra)))
    ((_ (#:key . formals) extra body) (bind-keys formals () extra body))
    ((_ (#:rest rest) extra body) (let ((rest extra)) body))
    ((_ ((name default) . formals) extra body)
     (let* ((given? (and (pair? extra) (not (keyword? (car extra)))))
            (name (if given? (car extra) default))
            (later (if given? (cdr extra) extra)))
       (bind-optional formals later body)))
    ((_ (name . formals) extra body) (bind-optional ((name #f) . formals) extra body))
    ((_ rest extra body) (let ((rest extra)) body))))

(define-syntax bind-keys
  (syntax-rules (#:allow-other-keys #:rest)
    ((_ () known extra body) (begin (check-keys 'known extra) body))
    ((_ (#:allow-other-keys . formals) known extra body) (bind-keys formals #t extra body))
    ((_ (#:rest rest) known extra body) (let ((rest extra)) body))
    ((_ ((name default) . formals) known extra body)
     (let ((name (cond ((key-argument 'name extra) => car) (else default))))
       (bind-keys formals (name . known) extra body)))
    ((_ (name . formals) known extra body) (bind-keys ((name #f) . formals) known extra body))
    ((_ rest known extra body) (let ((rest extra)) body))))

(define (keyword? value) (and (symbol? value) (string-prefix? "#:" (symbol->string value))))

(define (keyword-for? name value)
  (and (keyword? value) (string=? (symbol->string name) (string-tail (symbol->string value) 2))))

;; What follows the keyword for `name` among the arguments, or #f.
(define (key-argument name arguments)
  (and (pair? arguments)
       (pair? (cdr arguments))
       (if (keyword-for? name (car arguments))
           (cdr arguments)
           (key-argument name (cddr arguments)))))

;; `known` is #t if any keyword will do.
(define (check-keys known arguments)
  (when (and (pair? arguments) (not (eq? known #t)))
    (unless (and (pair? (cdr arguments))
                 (any (lambda (name) (keyword-for? name (car arguments))) known))
      (error "not a known keyword and its value" arguments))
    (check-keys known (cddr arguments))))
