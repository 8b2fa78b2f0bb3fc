;;; Running other programs, never through a shell.

(define-library (exprsc process)
  (export process-error process-id process-input process-output process-signal process-status
          process-wait process? run-process sleep start-process)
  (import (scheme base) (scheme case-lambda) (scheme process-context) (scheme time)
          (only (srfi 1) every) (core checks) (core posix children) (core posix common)
          (core posix files) (core posix streams))
  (begin
    ;; Each port is this program's end of a pipe, or #f.
    (define-record-type process
      (make-process child input output error)
      process?
      (child process-child)
      (input process-input)
      (output process-output)
      (error process-error))

    (define (child-of who process)
      (if (process? process) (process-child process) (wrong-type who "a process" process)))

    (define run-process
      (case-lambda
        ((command) (run-process command ""))
        ((command input)
         (define who "run-process")
         (unless (or (string? input) (bytevector? input))
           (wrong-type who "a string or a bytevector" input))
         (let*-values (((bytes) (if (string? input) (name->bytevector input) input))
                       ((process) (launch who command '(error pipe)))
                       ((output errors) (exchange! who bytes (process-input process)
                                                   (process-output process)
                                                   (process-error process))))
           (values (wait-for-child! who (process-child process))
                   (if (string? input) (bytevector->name output) output)
                   (bytevector->name errors))))))

    (define (start-process command . options) (launch "start-process" command options))

    (define (process-id process) (child-id (child-of "process-id" process)))

    (define (process-status process)
      (child-status! "process-status" (child-of "process-status" process)))

    (define (process-signal process signal)
      (signal-child! "process-signal" (child-of "process-signal" process) signal))

    ;; A child may be waiting for the end of its input, or may have left without reading it all.
    (define (process-wait process)
      (let ((child (child-of "process-wait" process)))
        (when (process-input process)
          (guard (problem ((file-error? problem) #f)) (close-port (process-input process))))
        (wait-for-child! "process-wait" child)))

    (define longest-pause (* 3600 1000000000))

    ;; A jiffy is a nanosecond.
    (define (sleep seconds)
      (unless (and (rational? seconds) (>= seconds 0))
        (wrong-type "sleep" "a finite number from zero up" seconds))
      (let ((deadline (+ (current-jiffy) (ceiling (* (exact seconds) (jiffies-per-second))))))
        (do ((left (- deadline (current-jiffy)) (- deadline (current-jiffy)))) ((<= left 0))
          (pause! "sleep" (min left longest-pause)))))

    ;;; Starting

    (define (check-options who options)
      (unless (null? options)
        (unless (memq (car options) '(input output error directory environment))
          (error (string-append who ": no such option") (car options)))
        (when (null? (cdr options))
          (error (string-append who ": this option has no value") (car options)))
        (check-options who (cddr options))))

    (define (option options name default)
      (cond ((null? options) default)
            ((eq? (car options) name) (cadr options))
            (else (option (cddr options) name default))))

    (define (launch who command options)
      ;; The ports that are only for the child, and all that are to be closed if it does not start.
      (define lent '())
      (define unwanted '())

      (define (lend! port)
        (set! lent (cons port lent))
        (set! unwanted (cons port unwanted))
        (port-file port))

      ;; The file for the child's stream `number`, and this program's port on it or #f.
      (define (connect number choice)
        (define input? (= number 0))
        (case choice
          ((inherit) (values number #f))
          ((null)
           (values (lend! (open-port who "/dev/null" (if input? binary-input binary-output) 0 0 #f))
                   #f))
          ((pipe)
           (let*-values (((source sink) (open-pipe who input?))
                         ((ours) (if input? sink source)))
             (set! unwanted (cons ours unwanted))
             (values (lend! (if input? source sink)) ours)))
          (else
           (values (or (and (if input? (input-port? choice) (output-port? choice))
                            (port-file choice))
                       (wrong-type who
                                   (string-append "pipe, inherit, null or an open "
                                                  (if input? "input" "output") " port on a file")
                                   choice))
                   #f))))

      (define (start plan)
        (let*-values (((input-file input) (connect 0 (option options 'input 'pipe)))
                      ((output-file output) (connect 1 (option options 'output 'pipe)))
                      ((error-file errors) (if (eq? (option options 'error #f) 'output)
                                               (values output-file #f)
                                               (connect 2 (option options 'error 'inherit)))))
          (let ((child (start-child! who (car command) plan input-file output-file error-file)))
            (set! unwanted lent)
            (make-process child input output errors))))

      (check-options who options)
      (let ((plan (make-plan who command
                             (option options 'directory #f)
                             (or (option options 'environment #f) (get-environment-variables)))))
        (dynamic-wind (lambda () #f)
                      (lambda () (start plan))
                      (lambda () (for-each close-port unwanted)))))

    ;; The runtime takes words that each begin with a letter for their part, and end with a null.
    (define (make-plan who command folder environment)
      (define plan (open-output-string))
      (define (add! part word)
        (when (holds-char? word #\null) (raise-named-error who 'EINVAL word))
        (write-char part plan)
        (write-string word plan)
        (write-char #\null plan))
      (define (variable? entry) (and (pair? entry) (string? (car entry)) (string? (cdr entry))))
      (unless (and (pair? command) (list? command) (every string? command))
        (wrong-type who "a list of one or more strings" command))
      (unless (and (list? environment) (every variable? environment))
        (wrong-type who "a list of pairs of strings" environment))
      (when folder
        (check-folder who folder)
        (add! #\d folder))
      (for-each (lambda (word) (add! #\a word)) command)
      (for-each (lambda (entry) (add! #\e (string-append (car entry) "=" (cdr entry)))) environment)
      (for-each (lambda (path) (add! #\p path)) (candidates (car command) environment))
      (get-output-string plan))

    ;; The child could only blame the program.
    (define (check-folder who folder)
      (unless (file-info-directory? (read-file-info who (checked-string who folder) #t))
        (raise-named-error who 'ENOTDIR folder)))

    (define (candidates program environment)
      (if (or (string=? program "") (holds-char? program #\/))
          (list program)
          (map (lambda (folder)
                 (if (string=? folder "") program (string-append folder "/" program)))
               (split-at-char (cond ((assoc "PATH" environment) => cdr)
                                    ((get-environment-variable "PATH"))
                                    (else "/usr/local/bin:/usr/bin:/bin"))
                              #\:))))))
