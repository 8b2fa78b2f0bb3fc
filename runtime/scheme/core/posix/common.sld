;;; The errors of the system's services, and the checks on what they are given.
;;;
;;; A service that fails yields the number of the error, negated. That number is the kind of the
;;; error object, which makes it a file error too.

(define-library (core posix common)
  (export bytevector->name checked-bounded checked-outcome checked-place error-name failure?
          holds-char? name->bytevector port-file posix-error-message posix-error-name posix-error?
          raise-named-error split-at-char variable-name? with-descriptors)
  (import (scheme base) (core checks) (only (core exceptions) error-object-kind raise-error)
          (only (core ports input) input-file input-open?)
          (only (core ports output) output-file output-half output-open?) (core primitives))
  (begin
    (define (failure? outcome) (and (%fixnum? outcome) (%fx< outcome 0)))

    (define (raise-posix-error who errno irritants)
      (raise-error errno (string-append who ": " (errno-message errno)) irritants))

    (define-syntax checked-outcome
      (syntax-rules ()
        ((_ who call irritant ...)
         (let ((outcome call))
           (if (failure? outcome)
               (raise-posix-error who (%fx- 0 outcome) (list irritant ...))
               outcome)))))

    ;; The outcome of `open`. When descriptors run out, some may be those of dropped ports.
    (define (with-descriptors open)
      (let ((outcome (open)))
        (cond ((and (failure? outcome) (memq (error-name outcome) '(EMFILE ENFILE)))
               (%collect-garbage)
               (open))
              (else outcome))))

    ;;; Error objects

    (define (posix-error? value)
      (and (error-object? value) (%fixnum? (error-object-kind value))))

    (define (errno-of who problem)
      (if (posix-error? problem)
          (error-object-kind problem)
          (wrong-type who "a POSIX error" problem)))

    (define (posix-error-name problem) (errno-name (errno-of "posix-error-name" problem)))
    (define (posix-error-message problem) (errno-message (errno-of "posix-error-message" problem)))

    (define (errno-name errno)
      (let ((line (%describe-errno errno)))
        (if line (string->symbol (car (split-at-char line #\space))) 'EUNKNOWN)))

    (define (errno-message errno)
      (let ((line (%describe-errno errno)))
        (if line
            (string-copy line (+ (string-length (car (split-at-char line #\space))) 1))
            (string-append "system error " (number->string errno)))))

    (define (error-name failure) (errno-name (%fx- 0 failure)))

    ;; For a failure that the library finds by itself. The runtime knows an error of that `name`.
    (define (raise-named-error who name . irritants)
      (do ((errno 1 (+ errno 1)))
          ((eq? (errno-name errno) name) (raise-posix-error who errno irritants))))

    ;;; Arguments

    (define (checked-bounded who value least most)
      (cond ((not (exact-integer? value)) (wrong-type who "an exact integer" value))
            ((and (%fixnum? value) (<= least value most)) value)
            (else (out-of-range who value))))

    ;; The file of a port that is open and has one, or #f. What it had buffered is now written.
    (define (port-file port)
      (let ((output (output-half port)))
        (cond ((and output (output-open? output))
               (flush-output-port output)
               (output-file output))
              (else (and (input-port? port) (input-open? port) (input-file port))))))

    (define (checked-place who place)
      (cond ((string? place) place)
            ((port-file place))
            (else (wrong-type who "a string or an open port on a file" place))))

    ;;; Names

    (define (name->bytevector name) (%encode-name (checked-string "name->bytevector" name)))

    (define (bytevector->name bytes)
      (bytevector-size "bytevector->name" bytes)
      (%decode-name bytes))

    (define (holds-char? text char) (pair? (cdr (split-at-char text char))))

    (define (variable-name? name)
      (not (or (string=? name "") (holds-char? name #\=) (holds-char? name #\null))))

    (define (split-at-char text separator)
      (let loop ((at (string-length text)) (end (string-length text)) (parts '()))
        (cond ((= at 0) (cons (substring text 0 end) parts))
              ((char=? (string-ref text (- at 1)) separator)
               (loop (- at 1) (- at 1) (cons (substring text at end) parts)))
              (else (loop (- at 1) end parts)))))))
