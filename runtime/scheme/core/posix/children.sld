;;; Child processes, and the pipes to them.

(define-library (core posix children)
  (export child-id child-status! exchange! open-pipe pause! signal-child! start-child!
          wait-for-child!)
  (import (scheme base) (core checks) (only (core exceptions) raise-file-error)
          (only (core ports input) file-input-port input-file)
          (only (core ports output) file-output-port output-file) (core posix common)
          (core primitives))
  (begin
    ;; `status` is #f until the child has been reaped, after which its number may be another's.
    (define-record-type child
      (make-child id status)
      child?
      (id child-id)
      (status child-status set-child-status!))

    ;; Those that may not have been reaped, whether or not the program still holds them.
    (define children '())

    (define (reap! who child wait?)
      (unless (child-status child)
        (let ((outcome (checked-outcome who (%reap-child (child-id child) wait?))))
          (set-child-status! child (if (and outcome (> outcome 255)) (- 256 outcome) outcome))))
      (child-status child))

    (define (reap-ended! who)
      (let loop ((rest children) (running '()))
        (cond ((null? rest) (set! children running))
              ((reap! who (car rest) #f) (loop (cdr rest) running))
              (else (loop (cdr rest) (cons (car rest) running))))))

    (define (child-status! who child) (reap! who child #f))

    (define (wait-for-child! who child)
      (reap! who child #t)
      (reap-ended! who)
      (child-status child))

    ;; `plan` is as the runtime describes it, and the last three are files. What this program has
    ;; printed comes before anything that the child does.
    (define (start-child! who program plan input output errors)
      (reap-ended! who)
      (let ((failure (%flush-file 1)))
        (when failure (raise-file-error failure)))
      (let* ((outcome (with-descriptors (lambda () (%start-child plan input output errors))))
             (child (make-child (checked-outcome who outcome program) #f)))
        (set! children (cons child children))
        child))

    ;; In the runtime's order.
    (define signals '(hup int quit abrt kill usr1 usr2 pipe alrm term cont stop tstp))

    (define (signal-child! who child signal)
      (let ((rest (or (memq signal signals) (wrong-type who "the name of a signal" signal))))
        (unless (child-status child)
          (checked-outcome who (%signal-child (child-id child) (- (length signals) (length rest))))
          (%void))))

    ;; Waits for at most a fixnum of nanoseconds.
    (define (pause! who nanoseconds)
      (checked-outcome who (%await-files #f #f #f nanoseconds))
      (reap-ended! who))

    ;;; Pipes

    ;; The ports that read and that write it.
    (define (open-pipe who read-by-child?)
      (define (adopted descriptor) (checked-outcome who (%adopt-descriptor descriptor #f)))
      (let ((ends (checked-outcome who (with-descriptors (lambda () (%open-pipe read-by-child?))))))
        (values (file-input-port (adopted (%fxand ends #xffffff)) #t)
                (file-output-port (adopted (%fxshift-right ends 24)) #t))))

    ;; At least what the runtime reads at once, so that nothing waits unseen in its buffer.
    (define chunk-size 8192)

    ;; Writes `bytes` to the port `sink` while it reads two others to their ends, and yields what
    ;; each of those gave. All three are of pipes that nothing has used, and it closes them.
    (define (exchange! who bytes sink first-source second-source)
      (define chunk (make-bytevector chunk-size))
      (define first (open-output-bytevector))
      (define second (open-output-bytevector))
      (define sent 0)

      ;; A reader that has left wants no more.
      (define (send!)
        (let ((outcome (%write-some (output-file sink) bytes sent)))
          (set! sent (if (and (failure? outcome) (eq? (error-name outcome) 'EPIPE))
                         (bytevector-length bytes)
                         (+ sent (checked-outcome who outcome))))))

      (define (receive! source received)
        (let ((count (%get! (input-file source) chunk)))
          (cond ((string? count) (raise-file-error count))
                ((eq? count 0) (close-port source))
                (else (write-bytevector chunk received 0 count)))))

      (let loop ()
        (when (= sent (bytevector-length bytes)) (close-port sink))
        (let ((a (port-file sink)) (b (port-file first-source)) (c (port-file second-source)))
          (when (or a b c)
            (let ((ready (checked-outcome who (%await-files a b c #f))))
              (when (odd? ready) (send!))
              (when (odd? (quotient ready 2)) (receive! first-source first))
              (when (odd? (quotient ready 4)) (receive! second-source second))
              (loop)))))
      (values (get-output-bytevector first) (get-output-bytevector second)))))
