;;; SRFI 2: an `and` that binds the values that it tests.

(define-library (srfi 2)
  (export and-let*)
  (import (scheme base))
  (begin
    (define-syntax and-let*
      (syntax-rules ()
        ((_ ()) #t)
        ((_ () body ...) (let () body ...))
        ((_ ((name value))) (let ((name value)) name))
        ((_ ((test))) test)
        ((_ ((name value) claw ...) body ...)
         (let ((name value)) (and name (and-let* (claw ...) body ...))))
        ((_ ((test) claw ...) body ...) (and test (and-let* (claw ...) body ...)))
        ((_ ((part ...) claw ...) body ...)
         (syntax-error "and-let*: a clause is (name value), (test) or a name" (part ...)))
        ((_ (name claw ...) body ...) (and-let* ((name) claw ...) body ...))))))
