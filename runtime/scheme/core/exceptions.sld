;;; Raising and handling exceptions, and error objects.
;;;
;;; A handler is the role of the extent that `with-exception-handler` makes. It is called in a
;;; further extent whose role is that first one, which tells a search from there to go on beyond it.

(define-library (core exceptions)
  (export error error-object-cause error-object-irritants error-object-kind error-object-message
          error-object-site error-object? file-error? guard raise raise-continuable raise-error
          raise-file-error raise-read-error raise-with-cause read-error? unbound-variable
          with-exception-handler)
  (import (core builtins) (core checks) (core continuations) (core exit) (core lists)
          (core primitives))
  (begin
    ;; `kind` is #f, a symbol, a syntax violation, or the number of an error of the system.
    ;; `cause` is #f, or a string for a report to show.
    (define-record-type error-object
      (make-error-object kind message irritants cause site)
      error-object?
      (kind error-object-kind)
      (message error-object-message)
      (irritants error-object-irritants)
      (cause error-object-cause)
      (site error-object-site))

    (define (with-exception-handler handler thunk)
      (unless (procedure? handler) (wrong-type "with-exception-handler" "a procedure" handler))
      (call-in-extent #f #f handler thunk))

    ;; Where the condition that a handler has just been given was raised.
    (define raise-site #f)

    (define (raise-at site condition continuable?)
      (let search ((extent current-extent))
        (if extent
            (let ((role (extent-role extent)))
              (cond ((procedure? role) (call-handler role extent site condition continuable?))
                    ((extent? role) (search (extent-parent role)))
                    (else (search (extent-parent extent)))))
            (exit-uncaught condition site))))

    (define (call-handler handler extent site condition continuable?)
      (set! raise-site site)
      (call-in-extent #f #f extent
                      (lambda ()
                        (cond (continuable? (handler condition))
                              (else (handler condition)
                                    (raise-after-return site condition))))))

    (define (raise-after-return site condition)
      (raise-fatally site
                     (make-error-object #f "a handler returned from" (list condition) #f site)))

    ;; The loop tells the compiler what `raise-at` sees to: that this does not return.
    (define (raise-fatally site condition)
      (raise-at site condition #f)
      (raise-fatally site condition))

    (define (raise condition)
      (raise-fatally (%site) condition))

    (define (raise-continuable condition)
      (raise-at (%site) condition #t))

    ;;; Errors

    (define (raise-error kind message irritants)
      (raise (make-error-object kind message irritants #f (%site))))

    (define (raise-with-cause kind message culprit cause)
      (raise (make-error-object kind message (list culprit) cause (%site))))

    (define (error message . irritants)
      (raise-error #f message irritants))

    (define (raise-file-error message . irritants)
      (raise-error 'file message irritants))

    (define (raise-read-error message . irritants)
      (raise-error 'read message irritants))

    (define (file-error? condition)
      (and (error-object? condition)
           (let ((kind (error-object-kind condition))) (or (eq? kind 'file) (%fixnum? kind)))))

    (define (read-error? condition)
      (and (error-object? condition) (eq? (error-object-kind condition) 'read)))

    (define (unbound-variable name)
      (error "unbound variable" name))

    ;;; Guards

    ;; `decline` is the continuation that raises the condition again where it was raised, or #f.
    (define-record-type caught
      (make-caught condition decline)
      caught?
      (condition caught-condition)
      (decline caught-decline))

    (define-syntax guard
      (syntax-rules (else)
        ((_ (variable clause ... (else result ...)) body ...)
         (call-guarded (lambda () body ...)
                       leave-for-good
                       (lambda (variable decline) (cond clause ... (else result ...)))))
        ((_ (variable clause ...) body ...)
         (call-guarded (lambda () body ...)
                       leave-until-declined
                       (lambda (variable decline) (cond clause ... (else (decline #f))))))))

    (define (call-guarded body leave clauses)
      (let ((outcome (call-with-current-continuation
                      (lambda (guard-point)
                        (call-in-extent #f
                                        #f
                                        (lambda (condition) (leave guard-point condition))
                                        body)))))
        (if (caught? outcome)
            (clauses (caught-condition outcome) (caught-decline outcome))
            outcome)))

    (define (leave-for-good guard-point condition)
      (guard-point (make-caught condition #f)))

    (define (leave-until-declined guard-point condition)
      (let ((site raise-site))
        (call-with-current-continuation
         (lambda (decline) (guard-point (make-caught condition decline))))
        (raise-at site condition #t)))))
