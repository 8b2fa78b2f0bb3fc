;;; The ways in which a program ends. Each flushes its output, and reports a failure to do so.
;;;
;;; This file, the reports and the printer index without checks. A check that seems able to fail has
;;; a culprit to print, which would keep the whole printer in a program that prints only strings.

(define-library (core exit)
  (export %exit-normally emergency-exit exit exit-uncaught fail-at-end!)
  (import (core builtins) (core continuations) (core exceptions) (core ports common)
          (core ports output) (core ports write) (core primitives) (core reports))
  (begin
    ;; The statuses of sysexits.h.
    (define status-uncaught 70)
    (define status-write-failed 74)

    ;; The status of a program that runs to its end.
    (define final-status 0)
    (define (fail-at-end!) (set! final-status 1))

    (define (%exit-normally)
      (flush-and-exit final-status))

    (define exit
      (case-lambda
        (() (exit #t))
        ((outcome)
         (wind-to! #f)
         (emergency-exit outcome))))

    (define emergency-exit
      (case-lambda
        (() (flush-and-exit 0))
        ((outcome)
         (flush-and-exit (cond ((eq? outcome #t) 0)
                               ((%fixnum? outcome) (%fxand outcome 255))
                               (else 1))))))

    (define (flush-and-exit status)
      (let ((failure (flush-all-ports)))
        (when (%unlikely failure)
          (report (lambda (port) (display failure port))))
        (%exit (if (and failure (eq? status 0)) status-write-failed status))))

    (define (exit-uncaught condition site)
      (let ((failure (flush-all-ports)))
        (report (lambda (port)
                  (display (%site-place (if (error-object? condition)
                                            (error-object-site condition)
                                            site))
                           port)
                  (display (if (error-object? condition) ": " ": uncaught exception: ") port)
                  (describe-condition condition port)
                  (when failure
                    (display "\n" port)
                    (display failure port))))
        (%backtrace)
        (%exit status-uncaught)))

    ;; Writes a last line to standard error. An error in that has nowhere to be reported.
    (define (report write-line)
      (call-in-extent #f #f
                      (lambda (condition) (%exit status-uncaught))
                      (lambda ()
                        (let ((port (standard-error-port)))
                          (write-line port)
                          (display "\n" port)
                          (flush-all-ports)))))))
