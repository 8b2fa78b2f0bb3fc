;;; SRFI 41: derived syntax.

(define-syntax define-stream
  (syntax-rules ()
    ((_ (name . formals) body more ...) (define name (stream-lambda formals body more ...)))))

(define-syntax stream-let
  (syntax-rules ()
    ((_ tag ((name value) ...) body more ...)
     (let tag ((name value) ...) (lazy-stream "stream-let" (let () body more ...))))))

(define-syntax stream
  (syntax-rules ()
    ((_) stream-null)
    ((_ element more ...) (ready-stream (delay element) (stream more ...)))))

;; In `body`, `cell` is the cell of `source`. If that is empty, so is the result.
(define-syntax from-cell
  (syntax-rules ()
    ((_ who (cell source) body)
     (lazy-stream who (let ((cell (cell-of who source))) (if (null? cell) stream-null body))))))

(define-syntax stream-of
  (syntax-rules ()
    ((_ element clause ...) (comprehension element stream-null clause ...))))

;; The elements that the clauses give, and then the stream `rest`.
(define-syntax comprehension
  (syntax-rules (in is)
    ((_ element rest) (stream-cons element rest))
    ((_ element rest (name in source) clause ...)
     (stream-let loop ((remaining source))
       (let ((cell (cell-of "stream-of" remaining)))
         (if (null? cell)
             rest
             (let ((name (cell-element cell)) (others (loop (cdr cell))))
               (comprehension element others clause ...))))))
    ((_ element rest (name is value) clause ...)
     (let ((name value)) (comprehension element rest clause ...)))
    ((_ element rest test clause ...)
     (if test (comprehension element rest clause ...) rest))))

(define-syntax stream-match
  (syntax-rules ()
    ((_ expression clause ...)
     (let ((source (checked-stream "stream-match" expression)))
       (match-clauses source clause ...)))))

(define-syntax match-clauses
  (syntax-rules ()
    ((_ source) (error "stream-match: no clause matches" source))
    ((_ source (pattern result) clause ...)
     (match-clauses source (pattern #t result) clause ...))
    ((_ source (pattern fender result) clause ...)
     (let ((fail (lambda () (match-clauses source clause ...))))
       (match-pattern source pattern () (if fender result (fail)) (fail))))))

;; No element is forced until the whole shape is known to match.
(define-syntax match-pattern
  (syntax-rules (_)
    ((match source () bindings success failure)
     (if (stream-null? source) (let bindings success) failure))
    ((match source (_ . more) bindings success failure)
     (if (stream-pair? source)
         (let ((rest (stream-cdr source))) (match-pattern rest more bindings success failure))
         failure))
    ((match source (name . more) (binding ...) success failure)
     (match-pattern source (_ . more) (binding ... (name (stream-car source))) success failure))
    ((match source _ bindings success failure) (let bindings success))
    ((match source name (binding ...) success failure) (let (binding ... (name source)) success))))
