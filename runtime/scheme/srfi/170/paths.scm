;;; Real paths, and temporary names.

;; As many as Linux follows.
(define most-links 40)

;; `folder` has been resolved, and is empty for the root.
(define (real-path path)
  (define (absolute? path) (char=? (string-ref path 0) #\/))
  (define (steps path) (split-at-char path #\/))
  (read-file-info "real-path" (checked-string "real-path" path) #t)
  (let follow ((folder (if (absolute? path) "" (without-root (current-directory))))
               (names (steps path))
               (links 0))
    (cond ((> links most-links) (raise-named-error "real-path" 'ELOOP path))
          ((null? names) (if (string=? folder "") (string #\/) folder))
          ((member (car names) '("" ".")) (follow folder (cdr names) links))
          ((string=? (car names) "..") (follow (parent folder) (cdr names) links))
          (else
           (let ((next (string-append folder "/" (car names))))
             (if (file-info-symlink? (read-file-info "real-path" next #f))
                 (let ((target (read-symlink next)))
                   (follow (if (absolute? target) "" folder)
                           (append (steps target) (cdr names))
                           (+ links 1)))
                 (follow next (cdr names) links)))))))

(define (without-root folder) (if (string=? folder "/") "" folder))

(define (parent folder)
  (do ((end (- (string-length folder) 1) (- end 1)))
      ((or (<= end 0) (char=? (string-ref folder end) #\/)) (substring folder 0 (max end 0)))))

;;; Temporary names

(define temp-file-prefix
  (make-parameter (let ((folder (get-environment-variable "TMPDIR")))
                    (string-append (if (member folder '(#f "")) "/tmp" folder)
                                   "/"
                                   (number->string (pid))))
                  (lambda (prefix) (checked-string "temp-file-prefix" prefix))))

(define most-trials 1000)
(define last-suffix 0)

;; A step of a linear congruential generator that the clock stirs, as up to ten hexadecimal digits.
(define (next-suffix!)
  (set! last-suffix
        (modulo (+ (* last-suffix 69069) (clock-nanoseconds 'monotonic) (pid)) #x10000000000))
  (number->string last-suffix 16))

(define (try-names who maker prefix)
  (define (taken? problem) (and (posix-error? problem) (eq? (posix-error-name problem) 'EEXIST)))
  (checked-procedure who maker)
  (checked-string who prefix)
  (let try ((trials 0))
    (when (= trials most-trials) (raise-named-error who 'EEXIST prefix))
    (let* ((name (string-append prefix "." (next-suffix!)))
           (results (guard (problem ((taken? problem) '(#f)))
                      (call-with-values (lambda () (maker name)) list))))
      (if (and (pair? results) (not (car results)))
          (try (+ trials 1))
          (apply values results)))))

(define call-with-temporary-filename
  (case-lambda
    ((maker) (call-with-temporary-filename maker (temp-file-prefix)))
    ((maker prefix) (try-names "call-with-temporary-filename" maker prefix))))

(define create-temp-file
  (case-lambda
    (() (create-temp-file (temp-file-prefix)))
    ((prefix)
     (define (create name)
       (close-port
        (open-port "create-temp-file" name binary-output (+ open/create open/exclusive) #o600 #f))
       name)
     (try-names "create-temp-file" create prefix))))
