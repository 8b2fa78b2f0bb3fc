;;; SRFI 78: lightweight testing.

(define-library (srfi 78)
  (export check check-ec check-passed? check-report check-reset! check-set-mode!)
  (import (scheme base) (scheme write) (core checks) (srfi 42))
  (begin
    (define mode 'report)
    (define correct 0)
    (define failed 0)
    (define first-failure #f)

    (define (check-set-mode! new)
      (unless (memq new '(off summary report-failed report))
        (wrong-type "check-set-mode!" "a mode" new))
      (set! mode new))

    (define (check-reset!)
      (set! correct 0)
      (set! failed 0)
      (set! first-failure #f))

    (define (check-passed? total) (and (= failed 0) (eqv? correct total)))

    ;;; Checks

    ;; `bindings` has the name and the value of each argument that `check-ec` is asked to show.
    (define-record-type failure
      (make-failure form bindings found expected)
      failure?
      (form failure-form)
      (bindings failure-bindings)
      (found failure-found)
      (expected failure-expected))

    (define-syntax check
      (syntax-rules (=>)
        ((_ expression => expected) (check expression (=> equal?) expected))
        ((_ expression (=> same?) expected)
         (unless (eq? mode 'off)
           (let* ((test same?) (wanted expected) (found expression))
             (if (test found wanted)
                 (pass! 'expression found #f)
                 (fail! (make-failure 'expression '() found wanted))))))))

    (define-syntax check-ec
      (syntax-rules (=>)
        ((_ qualifier ... expression => expected (argument ...))
         (check-ec qualifier ... expression (=> equal?) expected (argument ...)))
        ((_ qualifier ... expression => expected)
         (check-ec qualifier ... expression (=> equal?) expected ()))
        ((_ qualifier ... expression (=> same?) expected)
         (check-ec qualifier ... expression (=> same?) expected ()))
        ((_ qualifier ... expression (=> same?) expected (argument ...))
         (unless (eq? mode 'off)
           (let* ((cases 0)
                  (last #f)
                  (failure (first-true (qualifier ...)
                             (let* ((test same?) (wanted expected) (found expression))
                               (set! cases (+ cases 1))
                               (set! last found)
                               (and (not (test found wanted))
                                    (make-failure 'expression (list (list 'argument argument) ...)
                                                  found wanted))))))
             (if failure (fail! failure) (pass! 'expression last cases)))))))

    (define-syntax first-true
      (syntax-rules ()
        ((_ (qualifier ...) trial)
         (first-ec #f qualifier ... (:let outcome trial) (if outcome) outcome))))

    (define (pass! form found cases)
      (set! correct (+ correct 1))
      (when (eq? mode 'report)
        (write-outcome form found)
        (display " ; correct")
        (when cases (for-each display (list " (" cases " cases checked)")))
        (newline)))

    (define (fail! failure)
      (set! failed (+ failed 1))
      (unless first-failure (set! first-failure failure))
      (unless (eq? mode 'summary) (write-failure failure)))

    ;;; Reports

    (define (write-outcome form found)
      (write form)
      (display " => ")
      (write found))

    (define (write-failure failure)
      (let ((form (failure-form failure)) (bindings (failure-bindings failure)))
        (write-outcome (if (null? bindings) form (list 'let bindings form)) (failure-found failure))
        (display " ; *** failed ***\n ; expected result: ")
        (write (failure-expected failure))
        (newline)))

    (define (check-report)
      (unless (eq? mode 'off)
        (for-each display (list "; *** checks *** : " correct " correct, " failed " failed.\n"))
        (when (and first-failure (not (eq? mode 'summary)))
          (display "; First failed example:\n")
          (write-failure first-failure))))))
