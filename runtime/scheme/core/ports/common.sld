;;; What all ports have in common, and the current ones.

(define-library (core ports common)
  (export binary-port? call-with-port checked-input checked-output close-port current-error-port
          current-input-port current-output-port eof-object eof-object? input-cell
          input-port-open? output-cell output-port-open? port-lambda port? ranged-port-lambda
          standard-error-port textual-port? the-eof)
  (import (core builtins) (core checks) (core parameters) (core ports input) (core ports output))
  (begin
    (define-record-type eof (make-eof) eof-object?)
    (define the-eof (make-eof))
    (define (eof-object) the-eof)

    (define (port? value) (or (input-port? value) (output-port? value)))

    (define (textual-port? value)
      (cond ((input-port? value) (string? (input-text value)))
            ((output-port? value) (string? (output-buffer value)))
            (else #f)))

    (define (binary-port? value) (and (port? value) (not (textual-port? value))))

    (define (checked-input who port)
      (if (input-port? port) port (wrong-type who "an input port" port)))

    (define (checked-output who port)
      (or (output-half port) (wrong-type who "an output port" port)))

    (define (input-port-open? port)
      (and (or (input-port? port) (not (output-port? port)))
           (input-open? (checked-input "input-port-open?" port))))

    (define (output-port-open? port)
      (and (or (output-port? port) (not (input-port? port)))
           (output-open? (checked-output "output-port-open?" port))))

    (define (close-port port)
      (unless (port? port) (wrong-type "close-port" "a port" port))
      (when (input-port? port) (close-input-port port))
      (when (output-port? port) (close-output-port port)))

    (define (call-with-port port procedure)
      (unless (port? port) (wrong-type "call-with-port" "a port" port))
      (let ((result (procedure port)))
        (close-port port)
        result))

    ;;; The library reads the cells of these parameters directly.

    (define input-cell (make-parameter-cell (file-input-port 0 #t)))
    (define output-cell (make-parameter-cell (file-output-port 1 #t)))
    (define error-cell (make-parameter-cell (standard-error-port)))

    (define current-input-port
      (parameter-lambda input-cell (port) (checked-input "current-input-port" port)))
    (define current-output-port
      (parameter-lambda output-cell (port) (checked-output "current-output-port" port)))
    (define current-error-port
      (parameter-lambda error-cell (port) (checked-output "current-error-port" port)))

    (define (standard-error-port) (file-output-port 2 #t))

    ;; The procedure `name`, whose last argument is a port that defaults to the one in `cell`.
    (define-syntax port-lambda
      (syntax-rules ()
        ((_ (name argument ...) (port cell) body ...)
         (case-lambda
           ((argument ...) (name argument ... (parameter-value cell)))
           ((argument ... port) body ...)))))

    ;; The same, with an optional range of `sequence` after the port.
    (define-syntax ranged-port-lambda
      (syntax-rules ()
        ((_ (name sequence) (port cell) (start end) (who size) body ...)
         (case-lambda
           ((sequence) (name sequence (parameter-value cell)))
           ((sequence port) (name sequence port 0 size))
           ((sequence port start) (name sequence port start size))
           ((sequence port start end)
            (check-range who start end size)
            body ...)))))))
