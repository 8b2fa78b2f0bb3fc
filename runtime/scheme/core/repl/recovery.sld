;;; The way back to the prompt, from an error, from Ctrl-C, and from a computation that is about to
;;; run out of memory.
;;;
;;; The last two raise nothing, so no handler can keep a runaway going. The frames are dropped
;;; before any `dynamic-wind` is left, so its thunk has room to run.

(define-library (core repl recovery)
  (export call-with-recovery catch-interrupts! heed-interrupt report)
  (import (scheme base) (only (core continuations) current-extent wind-to!)
          (only (core evaluation procedures) set-pause!) (only (core reports) describe-condition)
          (only (core ports common) standard-error-port)
          (only (core ports output) flush-all-ports)
          (only (core primitives) %capture %catch-interrupts! %continuation? %scarce-memory
                %take-interrupt! %throw))
  (begin
    ;; The frames to go on from. They take a thunk that says what has happened.
    (define prompt #f)

    ;; Calls `start` and then `resume`, and `resume` again whenever either is abandoned.
    (define (call-with-recovery start resume)
      (%scarce-memory)
      (set-pause! pause)
      (with-exception-handler
       (lambda (condition)
         ;; An interrupt makes a wait for the terminal fail.
         (heed-interrupt)
         (abandon (lambda () (report condition))))
       (lambda ()
         (let* ((extent current-extent) (outcome (%capture)))
           (cond ((%continuation? outcome) (set! prompt outcome) (start))
                 (else (outcome) (wind-to! extent)))
           (resume)))))

    (define (abandon explain)
      (%throw prompt explain))

    (define (catch-interrupts!)
      (%catch-interrupts!))

    ;; The terminal has echoed the key, and left the cursor after it.
    (define (heed-interrupt)
      (when (%take-interrupt!)
        (abandon (lambda () (complain (lambda (port) (write-string "\ninterrupted" port)))))))

    (define (pause)
      (heed-interrupt)
      (let ((memory (%scarce-memory)))
        (when memory
          (abandon (lambda ()
                     (complain (lambda (port)
                                 (write-string (string-append "error: out of " memory) port))))))))

    ;; It gives no position, since that would be in the evaluator.
    (define (report condition)
      (complain (lambda (port)
                  (write-string (if (error-object? condition) "error: " "uncaught exception: ")
                                port)
                  (describe-condition condition port))))

    ;; Writes a line to standard error, after all other output. A failure has nowhere to be told.
    (define (complain write-line)
      (guard (failure (else #f))
        (let ((port (standard-error-port)))
          (flush-all-ports)
          (write-line port)
          (newline port)
          (flush-all-ports))))))
