;;; Reads texts that each follow a line with their length, and answers each with a line: the value
;;; written again, or `!` and why it was refused.

(import (scheme base) (srfi 180))

(define (only-space-left? port)
  (let ((char (read-char port)))
    (or (eof-object? char)
        (and (memv char '(#\space #\tab #\return #\newline)) (only-space-left? port)))))

(define (answer port)
  (guard (problem ((json-error? problem)
                   (write-string "!")
                   (write-string (json-error-reason problem))))
    ;; The limit of serde_json.
    (let ((value (parameterize ((json-nesting-depth-limit 127)) (json-read port))))
      (if (and (not (eof-object? value)) (only-space-left? port))
          (json-write value)
          (write-string "!not one text")))))

(do ((line (read-line) (read-line))) ((eof-object? line))
  (answer (open-input-string (read-string (string->number line))))
  (newline))
