;;; Errors and limits.

(define (json-error who reason . irritants)
  (raise-error 'json (string-append who ": " reason) irritants))

(define (json-error? value)
  (and (error-object? value) (eq? (error-object-kind value) 'json)))

(define (json-error-reason problem)
  (unless (json-error? problem) (wrong-type "json-error-reason" "a JSON error" problem))
  (error-object-message problem))

(define (json-null? value) (eq? value 'null))

(define (checked-limit who limit)
  (if (and (real? limit) (>= limit 0)) limit (wrong-type who "a number from zero up" limit)))

;; The reader itself needs no limit. This one protects the program that goes on to walk the value.
(define json-nesting-depth-limit
  (make-parameter 10000 (lambda (limit) (checked-limit "json-nesting-depth-limit" limit))))

(define json-number-of-character-limit
  (make-parameter +inf.0 (lambda (limit) (checked-limit "json-number-of-character-limit" limit))))

(define (four-hex-digits code)
  (let ((digits (number->string code 16)))
    (string-append (make-string (max 0 (- 4 (string-length digits))) #\0) digits)))
