;;; `eval`, its environments and `load`.
;;;
;;; The expander is the compiler's own, linked in as a service. `syntax/src/expander/evaluation`
;;; says what it is asked and what it answers. The compiler looks at how a program uses `eval`,
;;; `environment` and `interaction-environment`, to choose the libraries that it includes.

(define-library (core evaluation)
  (export environment environment-names environment? eval evaluate-file interaction-environment
          search-for-libraries!)
  (import (core builtins) (core checks) (core cxr) (core evaluation cells)
          (core evaluation frames) (core evaluation nodes) (core evaluation wire) (core exceptions)
          (core lists) (core ports common) (core ports files) (core ports input) (core primitives)
          (core values))
  (begin
    ;; `scope` is the expander's number for it.
    (define-record-type environment
      (make-environment scope)
      environment?
      (scope environment-scope set-environment-scope!))

    (define interaction (make-environment 0))

    (define (interaction-environment) interaction)

    (define (environment . import-sets)
      (let ((new (make-environment #f)))
        (carry-out (cons 'environment import-sets) new #f)
        new))

    (define eval
      (case-lambda
        ((form) (evaluate form interaction))
        ((form environment) (evaluate form environment))))

    (define (evaluate form environment)
      (carry-out (list 'expand (scope-of "eval" environment) form) environment form))

    (define (evaluate-file path environment)
      (scope-of "load" environment)
      (let ((file (cadr (ask (list 'open path) #f))))
        (let loop ()
          (let* ((mark (object-count))
                 (answer (ask (list 'next (environment-scope environment) file) #f)))
            (when (eq? (car answer) 'code)
              (run-code answer environment mark)
              (loop))))))

    (define (environment-names environment)
      (cadr (ask (list 'names (scope-of "environment-names" environment)) #f)))

    (define (search-for-libraries! folders)
      (ask (cons 'search folders) #f))

    (define (scope-of who environment)
      (if (environment? environment)
          (environment-scope environment)
          (wrong-type who "an environment" environment)))

    (define (carry-out request environment culprit)
      (let ((mark (object-count)))
        (run-code (ask request culprit) environment mark)))

    (define (run-code answer environment mark)
      (receive (scope lasts? names code) (list->values (cdr answer))
        (set-environment-scope! environment scope)
        (unless lasts? (forget-objects! mark))
        (for-each add-cell! names)
        (let ((node (node-of code)))
          (run node #f))))

    ;;; Speaking with the expander

    (define started? #f)

    (define (ask request culprit)
      (unless started?
        ;; Only the compiler's own evaluator, which has no expander, has cells by now.
        (when (has-cells?) (error "a transformer cannot use `eval`"))
        (%ask-expander (start-cells!))
        (set! started? #t))
      (let send ((message request))
        (let ((answer (converse message)))
          (case (car answer)
            ((exists?) (send (if (file-exists? (cadr answer)) #u8() "")))
            ((contents) (send (file-contents (cadr answer))))
            ((run)
             (for-each add-cell! (cadr answer))
             (let ((node (node-of (caddr answer))))
               (run node #f)
               (send '(value 0 #t))))
            ((call) (send (list 'value 0 (apply (car (cell-at (cadr answer))) (cddr answer)))))
            ((error) (if culprit (error (cadr answer) culprit) (error (cadr answer))))
            (else answer)))))

    ;; Its bytes, or why there are none.
    (define (file-contents path)
      (guard (failure ((file-error? failure) (error-object-message failure))
                      (else "it cannot be read"))
        (call-with-port (open-binary-input-file path)
          (lambda (port)
            (let ((bytes (read-bytevector most-file-bytes port)))
              (if (bytevector? bytes) bytes #u8()))))))

    ;; One more than the expander takes.
    (define most-file-bytes 134217729)))
