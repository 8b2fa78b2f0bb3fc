;;; The program that runs transformers for the compiler, on its bytecode machine.
;;; `syntax/src/expander/procedural/evaluator.rs` lists the messages.

(define-library (core syntax server)
  (export refuse-in-transformer serve-transformers)
  (import (core builtins) (core continuations) (core cxr) (core evaluation cells)
          (core evaluation frames) (core evaluation nodes) (core evaluation procedures)
          (core evaluation wire) (core exceptions) (core lists) (core ports common)
          (core ports output) (core ports write) (core primitives) (core reports)
          (core syntax objects) (core syntax transformers) (core values) (core vectors))
  (begin
    (define calls-between-pauses 4096)
    (define most-calls 5000000)
    (define calls 0)

    ;; Ends the current request with a message, whatever handlers there are.
    (define give-up #f)

    ;; The compiler puts this in place of each service that reaches outside the machine.
    (define (refuse-in-transformer . arguments)
      (let ((message "a transformer cannot use files, programs, the clock or the environment"))
        (cond (current-extent (error message))
              ;; `exit` has left every handler by now.
              (give-up (give-up message))
              ;; A library is noting the time or seeding its random numbers as it starts.
              (else 0))))

    (define (serve-transformers built-ins)
      (start-cells!)
      (vector-for-each keep! built-ins)
      (let serve ((answer #f))
        (let ((message (guard (unsendable (else (converse (failure unsendable))))
                         (converse answer))))
          (when message (serve (answer-to message))))))

    (define (answer-to message)
      (set! calls 0)
      (current-output-port (open-output-string))
      (current-error-port (current-output-port))
      (call-with-current-continuation
       (lambda (return)
         (set! give-up (lambda (message) (return (list 'failed message 0 0))))
         (set-pause! (lambda ()
                       (set! calls (%fx+ calls calls-between-pauses))
                       (when (%fx> calls most-calls)
                         (give-up "it made five million calls, and did not finish"))))
         (guard (condition (else (failure condition)))
           (let ((value (obey message)))
             (list 'value calls value))))))

    (define (obey message)
      (case (car message)
        ((call) (apply (car (cell-at (cadr message))) (cddr message)))
        ((peek) (car (cell-at (cadr message))))
        (else
         (for-each add-cell! (cadr message))
         (let ((node (node-of (caddr message))))
           (run node #f)
           #t))))

    (define (failure condition)
      (let ((port (open-output-string))
            (irritants (if (error-object? condition)
                           (error-object-irritants condition)
                           (list condition))))
        (cond ((error-object? condition)
               (describe-error condition (map syntax->datum irritants) port))
              (else (display "it raised: " port)
                    (describe-condition (syntax->datum condition) port)))
        (append (list 'failed (get-output-string port))
                (form-span (and (pair? irritants) (car irritants))))))))
