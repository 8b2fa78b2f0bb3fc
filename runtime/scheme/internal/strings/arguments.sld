;;; The optional arguments and the criteria that the procedures of SRFIs 13 and 130 take.

(define-library (internal strings arguments)
  (export checked-criterion define-optional matches?)
  (import (scheme base) (scheme case-lambda) (core checks) (internal char-sets))
  (begin
    ;; Defines `name`, with `who` bound to its `text` for errors. Each `optional` is either
    ;; `(variable default)`, or `(start end string)` for a range of `string`, which gets checked.
    (define-syntax define-optional
      (syntax-rules ()
        ((_ (name argument ...) (who text) (optional ...) body ...)
         (define name
           (optional-lambda (name text argument ...) (optional ...) () ()
             (let ((who text)) body ...))))))

    (define-syntax optional-lambda
      (syntax-rules ()
        ((_ (name text argument ...) () (clause ...) (check ...) body)
         (case-lambda clause ... ((argument ...) check ... body)))
        ((_ (name text argument ...) ((variable default) . others) (clause ...) checks body)
         (optional-lambda (name text argument ... variable) others
                          (clause ... ((argument ...) (name argument ... default)))
                          checks
                          body))
        ((_ (name text argument ...) ((start end string) . others) clauses (check ...) body)
         (optional-lambda (name text argument ...)
                          ((start 0) (end (string-size text string)) . others)
                          clauses
                          (check ... (check-range text start end (string-size text string)))
                          body))))

    (define (checked-criterion who value)
      (if (or (char? value) (procedure? value) (char-set? value))
          value
          (wrong-type who "a character, a character set or a predicate" value)))

    ;; A form, so that each loop has its own test and sees only the criteria that reach it.
    (define-syntax matches?
      (syntax-rules ()
        ((_ criterion expression)
         (let ((char expression))
           (cond ((char? criterion) (eq? char criterion))
                 ((procedure? criterion) (criterion char))
                 (else (char-set-contains? criterion char)))))))))
