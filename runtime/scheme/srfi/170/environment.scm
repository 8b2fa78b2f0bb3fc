;;; Changes to the environment, which this program and its children see.

(define (environment-without who name)
  (unless (variable-name? (checked-string who name)) (raise-named-error who 'EINVAL name))
  (let remove ((variables (get-environment-variables)))
    (cond ((null? variables) '())
          ((string=? (caar variables) name) (remove (cdr variables)))
          (else (cons (car variables) (remove (cdr variables)))))))

(define (set-environment-variable! name value)
  (let* ((who "set-environment-variable!") (others (environment-without who name)))
    (when (holds-char? (checked-string who value) #\null) (raise-named-error who 'EINVAL value))
    (replace-environment! (append others (list (cons name value))))))

(define (delete-environment-variable! name)
  (replace-environment! (environment-without "delete-environment-variable!" name)))
