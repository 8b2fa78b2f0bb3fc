;;; Parameters.
;;;
;;; A parameter holds its current value, so reading it takes no search. `parameterize` exchanges
;;; that value with another whenever its body is entered or left.

(define-record-type parameter-cell
  (make-parameter-cell value converter)
  parameter-cell?
  (value parameter-value set-parameter-value!)
  (converter parameter-converter))

;; A parameter that is called with one of these gives its cell.
(define-record-type parameterize-request
  (make-parameterize-request)
  parameterize-request?)

(define make-parameter
  (case-lambda
    ((value) (cell->parameter (make-parameter-cell value #f)))
    ((value converter) (cell->parameter (make-parameter-cell (converter value) converter)))))

(define (cell->parameter cell)
  (case-lambda
    (() (parameter-value cell))
    ((request)
     (if (parameterize-request? request)
         cell
         (error "a parameter takes no argument" request)))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) body ...)
     (call-with-exchanges (list (parameter-exchange parameter value) ...) (lambda () body ...)))))

;; A thunk that exchanges the value of `parameter` with another, which at first comes from `value`.
(define (parameter-exchange parameter value)
  (let ((cell (and (procedure? parameter) (parameter (make-parameterize-request)))))
    (unless (parameter-cell? cell) (wrong-type "parameterize" "a parameter" parameter))
    (let ((other (if (parameter-converter cell) ((parameter-converter cell) value) value)))
      (lambda ()
        (let ((current (parameter-value cell)))
          (set-parameter-value! cell other)
          (set! other current))))))

(define (call-with-exchanges exchanges body)
  (if (null? exchanges)
      (body)
      (dynamic-wind (car exchanges)
                    (lambda () (call-with-exchanges (cdr exchanges) body))
                    (car exchanges))))
