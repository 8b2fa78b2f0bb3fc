;;; Constants, procedures on procedures, and errors.

(define true #t)
(define false #f)
(define nil '())
(define unspecific (unspecified))

(define void
  (case-lambda
    (() (unspecified))
    (ignored (unspecified))))

(define (void? value) (eq? value (unspecified)))

;;; Procedures

(define (identity value) value)
(define (const value) (lambda ignored value))
(define (negate test) (lambda arguments (not (apply test arguments))))
(define (and=> value procedure) (and value (procedure value)))

(define compose
  (case-lambda
    (() values)
    ((only) (checked-procedure "compose" only))
    ((outer inner)
     (checked-procedure "compose" outer)
     (checked-procedure "compose" inner)
     (case-lambda
       ((argument) (call-with-values (lambda () (inner argument)) outer))
       (arguments (call-with-values (lambda () (apply inner arguments)) outer))))
    ((outer . inner) (compose outer (apply compose inner)))))

;;; Choice. A failure goes back to the latest `amb` that has an alternative left.

(define (backtrack) (error "amb: no alternative is left"))

(define-syntax amb
  (syntax-rules ()
    ((_ alternative ...) (choose (list (lambda () alternative) ...)))))

(define (choose alternatives)
  (let ((earlier backtrack))
    (call/cc
     (lambda (return)
       (for-each (lambda (alternative)
                   (call/cc (lambda (next)
                              (set! backtrack (lambda () (next #f)))
                              (return (alternative)))))
                 alternatives)
       (set! backtrack earlier)
       (earlier)))))

;;; Raising errors

(define assert
  (case-lambda
    ((value) (or value (error "assertion failed")))
    ((value . details) (or value (apply error "assertion failed" details)))))

(define (errorf who template . arguments)
  (error (blamed who (formatted "errorf" template arguments))))

(define (assertion-violation who message . irritants)
  (apply error (blamed who (checked-string "assertion-violation" message)) irritants))

(define (error:bad-range-argument value who) (error (blamed who "out of range") value))
(define (error:wrong-type-argument value . details) (error "wrong type of argument" value))

(define (blamed who message)
  (if who (string-append (displayed who) ": " message) message))

(define (warn message . irritants)
  (let ((port (current-error-port)))
    (write-string "warning: " port)
    (write-report message irritants port)
    (newline port)))

;;; Examining errors. As in Chez Scheme, an error may name its culprit before its message.

(define (checked-error who value)
  (if (error-object? value) value (wrong-type who "an error object" value)))

(define (names-culprit? condition)
  (let ((irritants (error-object-irritants condition)))
    (and (not (string? (error-object-message condition)))
         (pair? irritants)
         (string? (car irritants)))))

(define (condition-who condition)
  (if (syntax-violation? condition)
      (violation-who (error-object-kind condition))
      (and (names-culprit? (checked-error "condition-who" condition))
           (error-object-message condition))))

(define (who-condition? value)
  (and (error-object? value) (condition-who value) #t))

(define (condition-message condition)
  (cond ((syntax-violation? condition) (violation-message (error-object-kind condition)))
        ((names-culprit? (checked-error "condition-message" condition))
         (car (error-object-irritants condition)))
        (else (error-object-message condition))))

(define (condition-irritants condition)
  (if (names-culprit? (checked-error "condition-irritants" condition))
      (cdr (error-object-irritants condition))
      (error-object-irritants condition)))

(define (condition/report-string condition)
  (checked-error "condition/report-string" condition)
  (call-with-output-string
   (lambda (port)
     (write-report (error-object-message condition) (error-object-irritants condition) port))))

(define (write-report message irritants port)
  (display message port)
  (for-each (lambda (irritant) (write-char #\space port) (write irritant port)) irritants))

;;; Guile's exceptions, which have a key. That of an error object is `misc-error`.

(define-record-type thrown
  (make-thrown key arguments)
  thrown?
  (key thrown-key)
  (arguments thrown-arguments))

(define (throw key . arguments)
  (raise (make-thrown (checked-symbol "throw" key) arguments)))

(define (catch key thunk handler)
  (define (wanted? found) (or (eq? key #t) (eq? key found)))
  (guard (condition
          ((and (thrown? condition) (wanted? (thrown-key condition)))
           (apply handler (thrown-key condition) (thrown-arguments condition)))
          ((and (error-object? condition) (wanted? 'misc-error))
           (handler 'misc-error #f "~a" (list (condition/report-string condition)) #f))
          ((eq? key #t) (handler '%exception condition)))
    (thunk)))

(define-syntax false-if-exception
  (syntax-rules ()
    ((_ expression) (guard (condition (else #f)) expression))))

;;; Cells

(define-record-type cell
  (make-cell contents)
  cell?
  (contents cell-contents set-cell-contents!))

;;; Evaluation

;; A macro, as the compiler provides for `eval` only if the program's own code mentions it.
(define-syntax defined?
  (syntax-rules ()
    ((_ name) (bound? name (lambda (form) (eval form (interaction-environment)))))))

;; A keyword is bound, though evaluating it fails.
(define (bound? name evaluate)
  (checked-symbol "defined?" name)
  (guard (condition (else (not (equal? (error-object-message condition) "unbound variable"))))
    (evaluate name)
    #t))

(define user-initial-environment (interaction-environment))
