;;; Multiple values, and `apply`.
;;;
;;; One value is itself, and any other number of them is a record, which passes through returns and
;;; continuations as any value does. The forms that bind two or three values take the record apart
;;; on the spot, so where its maker is inlined it is never made.

(define-library (core values)
  (export apply apply-to-list call-with-values let*-values let-values list->values receive values)
  (import (core builtins) (core checks) (core exceptions) (core lists) (core primitives))
  (begin
    (define-record-type two-values
      (make-two-values first second)
      two-values?
      (first first-of-two)
      (second second-of-two))

    (define-record-type three-values
      (make-three-values first second third)
      three-values?
      (first first-of-three)
      (second second-of-three)
      (third third-of-three))

    ;; None, or more than three.
    (define-record-type listed-values
      (make-listed-values list)
      listed-values?
      (list listed-values-list))

    (define values
      (case-lambda
        ((a) a)
        ((a b) (make-two-values a b))
        ((a b c) (make-three-values a b c))
        (others (make-listed-values others))))

    (define (list->values items)
      (%apply values items))

    (define (values->list result)
      (cond ((two-values? result)
             (list (first-of-two result) (second-of-two result)))
            ((three-values? result)
             (list (first-of-three result) (second-of-three result) (third-of-three result)))
            ((listed-values? result) (listed-values-list result))
            (else (list result))))

    (define (call-with-values producer consumer)
      (let ((result (producer)))
        (cond ((two-values? result)
               (consumer (first-of-two result) (second-of-two result)))
              ((three-values? result)
               (consumer (first-of-three result) (second-of-three result) (third-of-three result)))
              ((listed-values? result) (%apply consumer (listed-values-list result)))
              (else (consumer result)))))

    (define (single-value result)
      (if (or (two-values? result) (three-values? result) (listed-values? result))
          (wrong-values "expected one value" result)
          result))

    (define (wrong-values message result)
      (error message (values->list result)))

    (define-syntax receive
      (syntax-rules ()
        ((_ (a) expression body ...)
         (let ((a (single-value expression)))
           body ...))
        ((_ (a b) expression body ...)
         (let ((result expression))
           (if (two-values? result)
               (let ((a (first-of-two result)) (b (second-of-two result)))
                 body ...)
               (wrong-values "expected two values" result))))
        ((_ (a b c) expression body ...)
         (let ((result expression))
           (if (three-values? result)
               (let ((a (first-of-three result))
                     (b (second-of-three result))
                     (c (third-of-three result)))
                 body ...)
               (wrong-values "expected three values" result))))
        ((_ formals expression body ...)
         (%apply (lambda formals body ...) (values->list expression)))))

    (define-syntax let*-values
      (syntax-rules ()
        ((_ () body ...)
         (let () body ...))
        ((_ ((formals expression) binding ...) body ...)
         (receive formals expression (let*-values (binding ...) body ...)))))

    (define-syntax let-values
      (syntax-rules ()
        ((_ (binding ...) body ...)
         (evaluate-then-receive (binding ...) () body ...))))

    (define-syntax evaluate-then-receive
      (syntax-rules ()
        ((_ () evaluated body ...)
         (let*-values evaluated body ...))
        ((_ ((formals expression) binding ...) (evaluated ...) body ...)
         (let ((result expression))
           (evaluate-then-receive (binding ...) (evaluated ... (formals result)) body ...)))))

    (define apply
      (case-lambda
        ((procedure arguments)
         (%apply procedure (argument-list arguments)))
        ((procedure first arguments)
         (%apply procedure (cons first (argument-list arguments))))
        ((procedure first . more)
         (%apply procedure
                 (let spread ((first first) (more more))
                   (if (null? more)
                       (argument-list first)
                       (cons first (spread (car more) (cdr more)))))))))

    (define (argument-list arguments)
      (if (list? arguments) arguments (wrong-type "apply" "a list" arguments)))

    ;; `apply`, for a list that the library has made.
    (define-syntax apply-to-list
      (syntax-rules ()
        ((_ procedure arguments) (%apply procedure arguments))))))
