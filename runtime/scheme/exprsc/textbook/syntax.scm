;;; Special forms, and the declarations that other systems need and this one does not.

(define-syntax named-lambda
  (syntax-rules ()
    ((_ (name . formals) body more ...) (lambda formals body more ...))))

(define-syntax define-syntax-rule
  (syntax-rules ()
    ((_ (name . pattern) template)
     (define-syntax name (syntax-rules () ((_ . pattern) template))))
    ((_ (name . pattern) documentation template)
     (define-syntax-rule (name . pattern) template))))

(define-syntax fluid-let
  (syntax-rules ()
    ((_ (binding ...) body more ...) (exchange-fluids (binding ...) () body more ...))))

;; Gives each variable a second one, which holds whichever of its two values is not current.
(define-syntax exchange-fluids
  (syntax-rules ()
    ((_ ((variable value) binding ...) (done ...) body ...)
     (exchange-fluids (binding ...) (done ... (variable other value)) body ...))
    ((_ () ((variable other value) ...) body ...)
     (let ((other value) ...)
       (define (exchange!)
         (let ((current variable))
           (set! variable other)
           (set! other current))
         ...
         (unspecified))
       (dynamic-wind exchange! (lambda () body ...) exchange!)))))

(define-syntax let/cc
  (syntax-rules ()
    ((_ name body more ...) (call/cc (lambda (name) body more ...)))))

(define-syntax begin0
  (syntax-rules ()
    ((_ result more ...) (let ((kept result)) more ... kept))))

(define-syntax while
  (syntax-rules ()
    ((_ test body ...) (do () ((not test) #f) body ...))))

(define-syntax let1
  (syntax-rules ()
    ((_ name value body more ...) (let ((name value)) body more ...))))

(define-syntax dotimes
  (syntax-rules ()
    ((_ (index count result ...) body ...)
     (do ((end count) (index 0 (+ index 1))) ((>= index end) result ...) body ...))))

(define-syntax dolist
  (syntax-rules ()
    ((_ (item items result ...) body more ...)
     (begin (for-each (lambda (item) body more ...) items) result ...))))

(define-syntax record-case
  (syntax-rules ()
    ((_ expression clause ...) (let ((record expression)) (record-clauses record clause ...)))))

(define-syntax record-clauses
  (syntax-rules (else)
    ((_ record) (unspecified))
    ((_ record (else body ...)) (let () body ...))
    ((_ record ((tag ...) formals body ...) clause ...)
     (if (memv (car record) '(tag ...))
         (apply (lambda formals body ...) (cdr record))
         (record-clauses record clause ...)))
    ((_ record (tag formals body ...) clause ...)
     (record-clauses record ((tag) formals body ...) clause ...))))

;; A plain file sees every library already, so a request for one has nothing left to do.
(define-syntax declare
  (syntax-rules ()
    ((_ . declarations) (unspecified))))

;; SICP has a procedure of this name, whose calls must not be taken for requests and dropped.
(define-syntax require
  (syntax-rules (except-in lib only-in planet quote srfi)
    ((_ (except-in . names) more ...) (require more ...))
    ((_ (lib . names) more ...) (require more ...))
    ((_ (only-in . names) more ...) (require more ...))
    ((_ (planet . names) more ...) (require more ...))
    ((_ (srfi . names) more ...) (require more ...))
    ((_ (quote name) more ...) (require more ...))
    ((_ (other . operands) more ...) (error "require: not a module" '(other . operands)))
    ((_ name more ...) (require more ...))
    ((_) (unspecified))))
