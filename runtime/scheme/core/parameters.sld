;;; Parameters.
;;;
;;; A parameter holds its current value, so reading it takes no search. `parameterize` exchanges
;;; that value with another whenever its body is entered or left.

(define-library (core parameters)
  (export make-parameter make-parameter-cell parameter-lambda parameter-value parameterize)
  (import (core builtins) (core checks) (core continuations) (core lists) (core primitives))
  (begin
    (define-record-type parameter-cell
      (make-parameter-cell value)
      parameter-cell?
      (value parameter-value set-parameter-value!))

    ;; A parameter that is called with one of these converts its value, and fills in its cell.
    (define-record-type parameterize-request
      (make-parameterize-request value cell)
      parameterize-request?
      (value request-value set-request-value!)
      (cell request-cell set-request-cell!))

    ;; The parameter of `cell`, which takes `converted` when it is given `value`. As in SRFI 39, a
    ;; call with a value sets it.
    (define-syntax parameter-lambda
      (syntax-rules ()
        ((_ cell (value) converted)
         (case-lambda
           (() (parameter-value cell))
           ((given)
            (let ((convert (lambda (value) converted)))
              (cond ((parameterize-request? given)
                     (set-request-value! given (convert (request-value given)))
                     (set-request-cell! given cell))
                    (else (set-parameter-value! cell (convert given))))))))))

    (define make-parameter
      (case-lambda
        ((value)
         (let ((cell (make-parameter-cell value)))
           (parameter-lambda cell (value) value)))
        ((value converter)
         (let ((cell (make-parameter-cell (converter value))))
           (parameter-lambda cell (value) (converter value))))))

    (define-syntax parameterize
      (syntax-rules ()
        ((_ ((parameter value) ...) body ...)
         (call-with-exchanges (list (parameter-exchange parameter value) ...)
                              (lambda () body ...)))))

    ;; A thunk that exchanges the value of `parameter` with another, which at first comes from
    ;; `value`.
    (define (parameter-exchange parameter value)
      (let ((request (make-parameterize-request value #f)))
        (when (variadic? parameter) (parameter request))
        (let ((cell (or (request-cell request)
                        (wrong-type "parameterize" "a parameter" parameter)))
              (other (request-value request)))
          (lambda ()
            (let ((current (parameter-value cell)))
              (set-parameter-value! cell other)
              (set! other current))))))

    (define (variadic? value)
      (and (procedure? value) (eq? (%arity value) (%arity (lambda arguments #f)))))

    (define (call-with-exchanges exchanges body)
      (if (null? exchanges)
          (body)
          (dynamic-wind (car exchanges)
                        (lambda () (call-with-exchanges (cdr exchanges) body))
                        (car exchanges))))))
