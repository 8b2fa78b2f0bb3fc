;;; Changes to the environment, which this program and its children see.

(define (check-variable-name who name)
  (unless (variable-name? (checked-string who name)) (raise-named-error who 'EINVAL name)))

(define (set-environment-variable! name value)
  (let ((who "set-environment-variable!"))
    (check-variable-name who name)
    (when (holds-char? (checked-string who value) #\null) (raise-named-error who 'EINVAL value))
    (change-environment! name value)))

(define (delete-environment-variable! name)
  (check-variable-name "delete-environment-variable!" name)
  (change-environment! name #f))
