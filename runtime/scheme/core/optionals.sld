;;; MIT Scheme's optional parameters. One that is given no argument holds the default object.

(define-library (core optionals)
  (export default-object default-object? optional-lambda)
  (import (core builtins))
  (begin
    (define-record-type default (make-default) default-object?)
    (define default-object (make-default))

    ;; `(lambda (required ... #!optional optional ... . rest) body ...)`. With no rest parameter,
    ;; `rest` is `()`.
    (define-syntax optional-lambda
      (syntax-rules ()
        ((_ (required ...) (optional ...) () body ...)
         (let ((whole (lambda (required ... optional ...) body ...)))
           (defaulting whole (required ...) (optional ...) () () ())))
        ((_ (required ...) (optional ...) rest body ...)
         (let ((whole (lambda (required ... optional ... rest) body ...)))
           (defaulting whole (required ...) (optional ...) rest ('()) ())))))

    ;; Gathers a clause for each number of arguments.
    (define-syntax defaulting
      (syntax-rules ()
        ((_ whole (given ...) () () () (clause ...))
         (case-lambda clause ... ((given ...) (whole given ...))))
        ((_ whole (given ...) () rest no-rest (clause ...))
         (case-lambda clause ... ((given ... . rest) (whole given ... rest))))
        ((_ whole (given ...) (next later ...) rest (no-rest ...) (clause ...))
         (defaulting whole (given ... next) (later ...) rest (no-rest ...)
           (clause ...
            ((given ...) (whole given ... default-object (missing later) ... no-rest ...)))))))

    (define-syntax missing
      (syntax-rules ()
        ((_ parameter) default-object)))))
