;;; Describing a condition to the person who reads the report of it.
;;;
;;; Values are written as `write` would, but a record shows its fields, and `...` stands for what is
;;; left of a long or a cyclic one. So this needs none of the printer's search for cycles.

(define-library (core reports)
  (export describe-condition describe-error)
  (import (core builtins) (core evaluation records) (core exceptions) (core numbers kinds)
          (core numbers printing) (core ports output) (core ports write) (core primitives)
          (core symbols) (core uniform))
  (begin
    ;; Of one list or vector, and of the irritants of one report.
    (define most-parts 32)
    ;; Roughly, of one value.
    (define most-characters 400)

    ;;; Conditions

    (define irritants-left 0)

    (define (describe-condition condition port)
      (if (error-object? condition)
          (describe-error condition (error-object-irritants condition) port)
          (print-abridged condition port #t)))

    (define (describe-error error irritants port)
      (set! irritants-left most-parts)
      (print-error error irritants port))

    ;; The cause of a wrong count says all that its message would.
    (define (print-error error irritants port)
      (let ((cause (error-object-cause error)))
        (cond ((and cause (eq? (error-object-kind error) 'count)) (display cause port))
              (else (print-message (error-object-message error) irritants port)
                    (when cause
                      (display " (" port)
                      (display cause port)
                      (display ")" port))))))

    ;; Many programs name the culprit first, as in (error 'parse "bad token" token).
    (define (print-message message irritants port)
      (cond ((string? message)
             (display message port)
             (print-irritants irritants (separator-after message) port))
            ((and (pair? irritants) (string? (car irritants)))
             (when message
               (print-abridged message port #f)
               (display ": " port))
             (print-message (car irritants) (cdr irritants) port))
            (else
             (print-abridged message port #f)
             (print-irritants irritants ": " port))))

    (define (separator-after message)
      (let ((last (and (%fx> (string-length message) 0)
                       (%string-ref message (%fx- (string-length message) 1)))))
        (cond ((eq? last #\space) "")
              ((eq? last #\:) " ")
              (else ": "))))

    (define (print-irritants irritants separator port)
      (when (and (pair? irritants) (%fx>= irritants-left 0))
        (display separator port)
        (set! irritants-left (%fx- irritants-left 1))
        (let ((first (car irritants)))
          (cond ((%fx< irritants-left 0) (display "..." port))
                ((error-object? first) (print-error first (error-object-irritants first) port))
                (else (print-abridged first port #t))))
        (print-irritants (cdr irritants) " " port)))

    ;;; Values

    ;; How many more characters the value may take.
    (define room 0)

    (define (print-abridged value port readable?)
      (set! room most-characters)
      (sketch value port readable?))

    (define (emit text port)
      (set! room (%fx- room (string-length text)))
      (put-string text port))

    (define (sketch value port readable?)
      (cond ((pair? value)
             (emit "(" port)
             (let loop ((pair value) (index 0))
               (when (sketch-part (car pair) index port readable?)
                 (let ((rest (cdr pair)))
                   (cond ((pair? rest) (loop rest (%fx+ index 1)))
                         ((not (null? rest))
                          (emit " ." port)
                          (sketch-part rest 1 port readable?))))))
             (emit ")" port))
            ((or (vector? value) (bytevector? value) (uniform-vector? value))
             (sketch-vector value port readable?))
            ((error-object? value)
             (emit "#<error" port)
             (when (and (sketch-part (error-object-message value) 1 port #t)
                        (pair? (error-object-irritants value)))
               (sketch-part (error-object-irritants value) 1 port #t))
             (emit ">" port))
            ((number? value) (sketch-text value (numeral value 10) port #f))
            ((string? value) (sketch-text value value port readable?))
            ((symbol? value) (sketch-text value (symbol->string value) port readable?))
            ((%record? value) (sketch-record value port))
            (else (print-atom value port readable?)))
      (%void))

    ;; Says whether there was room for it.
    (define (sketch-part value index port readable?)
      (unless (eq? index 0) (emit " " port))
      (let ((fits? (and (%fx> room 0) (%fx< index most-parts))))
        (if fits? (sketch value port readable?) (emit "..." port))
        fits?))

    (define (sketch-vector value port readable?)
      (emit "#" port)
      (unless (vector? value) (emit (if (bytevector? value) "u8" (uniform-tag value)) port))
      (emit "(" port)
      (let loop ((index 0))
        (when (and (%fx< index (if (vector? value) (vector-length value) (uniform-length value)))
                   (sketch-part (cond ((vector? value) (%vector-ref value index))
                                      ((bytevector? value) (%bytevector-ref value index))
                                      (else (uniform-ref value index)))
                                index port readable?))
          (loop (%fx+ index 1))))
      (emit ")" port))

    (define (sketch-record record port)
      (emit "#<" port)
      (emit (record-name record) port)
      (let* ((fits? #t)
             (sketch-field (lambda (name value)
                             (when fits?
                               (emit (%join-strings (%join-strings " " name) ":") port)
                               (set! fits? (sketch-part value 1 port #t))))))
        (if (evaluated-record? record)
            (for-each-evaluated-field sketch-field record)
            (%for-each-field sketch-field record)))
      (emit ">" port))

    ;; `text` is about what is printed for `atom`.
    (define (sketch-text atom text port readable?)
      (let ((long? (%fx> (string-length text) most-characters)))
        (set! room (%fx- room (string-length text)))
        (print-atom (if long? (%slice-string text 0 most-characters) atom)
                    port
                    (and readable? (or (not long?) (string? atom))))
        (when long? (put-string "..." port))))))
