;;; The forms that each run one test.

;; Calls `judge` with the runner, unless the test is skipped. The test passes if that returns true,
;; and fails if it raises anything.
(define (run-test name form judge)
  (let ((runner (test-runner-get)))
    (start-result! runner name)
    (note-position! runner (caller-position))
    (test-result-set! runner 'source-form form)
    (let* ((selected? (all-match? (runner-selections runner) runner))
           (skip? (or (any-matches? (runner-skips runner) runner) (not selected?)))
           (should-fail? (any-matches? (runner-expected-failures runner) runner)))
      (test-result-set! runner 'result-kind (cond (skip? 'skip) (should-fail? 'xfail) (else #f)))
      ((test-runner-on-test-begin runner) runner)
      (record-result! runner
                      (cond (skip? 'skip)
                            ((catching runner (lambda () (judge runner)) (lambda (raised) #f))
                             (if should-fail? 'xpass 'pass))
                            (else (if should-fail? 'xfail 'fail))))
      ((test-runner-on-test-end runner) runner))))

(define (catching runner thunk on-raise)
  (guard (raised (else (on-raise (noted runner 'actual-error raised))))
    (thunk)))

(define (noted runner property value)
  (test-result-set! runner property value)
  value)

;; The file's name may have colons of its own, so `position` is taken apart from its end.
(define (note-position! runner position)
  (define (colon-before end)
    (cond ((or (not end) (= end 0)) #f)
          ((char=? (string-ref position (- end 1)) #\:) (- end 1))
          (else (colon-before (- end 1)))))
  (define (number-between colon end)
    (string->number (substring position (+ colon 1) end)))
  (let* ((second (colon-before (string-length position)))
         (first (colon-before second)))
    (when first
      (test-result-set! runner 'source-file (substring position 0 first))
      (test-result-set! runner 'source-line (number-between first second))
      (test-result-set! runner 'source-column (number-between second (string-length position))))))

(define-syntax test-assert
  (syntax-rules ()
    ((_ expression) (assertion (test-assert expression) #f expression))
    ((_ name expression) (assertion (test-assert name expression) name expression))))

(define-syntax assertion
  (syntax-rules ()
    ((_ form name expression) (run-assertion name 'form (lambda () expression)))))

(define (run-assertion name form actual)
  (run-test name form (lambda (runner) (noted runner 'actual-value (actual)))))

;;; Comparisons

(define-syntax comparison
  (syntax-rules ()
    ((_ form same? expected actual) (comparison form same? #f expected actual))
    ((_ form same? name expected actual)
     (run-comparison name 'form same? (lambda () expected) (lambda () actual)))))

(define (run-comparison name form same? expected actual)
  (run-test name form
            (lambda (runner)
              (let ((wanted (noted runner 'expected-value (expected))))
                (same? wanted (noted runner 'actual-value (actual)))))))

(define-syntax test-eq
  (syntax-rules ()
    ((_ a b c ...) (comparison (test-eq a b c ...) eq? a b c ...))))

(define-syntax test-eqv
  (syntax-rules ()
    ((_ a b c ...) (comparison (test-eqv a b c ...) eqv? a b c ...))))

(define-syntax test-equal
  (syntax-rules ()
    ((_ a b c ...) (comparison (test-equal a b c ...) equal? a b c ...))))

(define-syntax test-approximate
  (syntax-rules ()
    ((_ a b c ... margin)
     (comparison (test-approximate a b c ... margin)
                 (lambda (expected actual) (within? margin expected actual))
                 a b c ...))))

(define (within? margin expected actual)
  (and (>= actual (- expected margin)) (<= actual (+ expected margin))))

;;; Errors

(define-syntax test-error
  (syntax-rules ()
    ((_ expression) (run-error-test #f '(test-error expression) #t (lambda () expression)))
    ((_ type expression)
     (run-error-test #f '(test-error type expression) type (lambda () expression)))
    ((_ name type expression)
     (run-error-test name '(test-error name type expression) type (lambda () expression)))))

;; A type that is a procedure must hold of what is raised, and any other admits everything. Many
;; suites write (test-error "name" expression), so a string with no name before it is the name.
(define (run-error-test name form type thunk)
  (run-test (or name (and (string? type) type)) form
            (lambda (runner)
              (test-result-set! runner 'expected-error type)
              (catching runner
                        (lambda () (noted runner 'actual-value (thunk)) #f)
                        (lambda (raised) (or (not (procedure? type)) (type raised)))))))

(define (test-read-eval-string text)
  (let* ((port (open-input-string text)) (form (read port)))
    (unless (and (not (eof-object? form)) (eof-object? (read-char port)))
      (error "test-read-eval-string: not exactly one expression" text))
    (eval form (environment '(scheme base)))))
