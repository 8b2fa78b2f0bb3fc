;;; The command line, the environment and the time.

(define-library (core process)
  (export change-environment! command-line current-jiffy current-second get-environment-variable
          get-environment-variables jiffies-per-second)
  (import (core builtins) (core checks) (core cxr) (core lists) (core primitives) (core strings))
  (begin
    (define (command-line)
      (numbered-strings (lambda (index) (%argument index))))

    ;; Its entries as `NAME=value`, once the program has changed it. A program that calls C keeps
    ;; none here, but reads and changes libc's.
    (define changed-environment #f)

    ;; Sets a variable, or removes it if `value` is #f.
    (define (change-environment! name value)
      (define (entry name value) (string-append (string-append name "=") value))
      (unless (%change-environment! name value)
        (set! changed-environment
              (let keep ((variables (get-environment-variables)))
                (cond ((null? variables) (if value (list (entry name value)) '()))
                      ((string=? (caar variables) name) (keep (cdr variables)))
                      (else (cons (entry (caar variables) (cdar variables))
                                  (keep (cdr variables)))))))))

    (define (get-environment-variables)
      (map split-environment-entry
           (or changed-environment (numbered-strings (lambda (index) (%environment-entry index))))))

    (define (get-environment-variable name)
      (unless (string? name) (wrong-type "get-environment-variable" "a string" name))
      (let search ((variables (get-environment-variables)))
        (cond ((null? variables) #f)
              ((string=? (caar variables) name) (cdar variables))
              (else (search (cdr variables))))))

    ;; What `fetch` gives for 0, 1 and so on, up to the first #f.
    (define (numbered-strings fetch)
      (let collect ((index 0))
        (let ((string (fetch index)))
          (if string
              (cons string (collect (%fx+ index 1)))
              '()))))

    (define (split-environment-entry entry)
      (let ((end (string-length entry)))
        (let search ((index 0))
          (cond ((%fx= index end) (cons entry (string)))
                ((eq? (string-ref entry index) #\=)
                 (cons (substring entry 0 index) (substring entry (%fx+ index 1) end)))
                (else (search (%fx+ index 1)))))))

    (define (current-second)
      (%epoch-seconds))

    (define (current-jiffy)
      (%monotonic-nanoseconds))

    (define (jiffies-per-second)
      1000000000)))
