;;; Test runners, and the properties of their latest result.

;; `groups` are those that have been entered, innermost first. `skips` and `expected-failures` are
;; lists of specifiers, and `selections` has one more for each `test-apply` that is running.
(define-record-type test-runner
  (make-runner)
  test-runner?
  (passes test-runner-pass-count set-passes!)
  (failures test-runner-fail-count set-failures!)
  (xpasses test-runner-xpass-count set-xpasses!)
  (xfailures test-runner-xfail-count set-xfailures!)
  (skipped test-runner-skip-count set-skipped!)
  (groups runner-groups set-groups!)
  (skips runner-skips set-skips!)
  (expected-failures runner-expected-failures set-expected-failures!)
  (selections runner-selections set-selections!)
  (properties test-result-alist set-properties!)
  (aux-value test-runner-aux-value test-runner-aux-value!)
  (on-test-begin test-runner-on-test-begin test-runner-on-test-begin!)
  (on-test-end test-runner-on-test-end test-runner-on-test-end!)
  (on-group-begin test-runner-on-group-begin test-runner-on-group-begin!)
  (on-group-end test-runner-on-group-end test-runner-on-group-end!)
  (on-bad-count test-runner-on-bad-count test-runner-on-bad-count!)
  (on-bad-end-name test-runner-on-bad-end-name test-runner-on-bad-end-name!)
  (on-final test-runner-on-final test-runner-on-final!))

(define (test-runner-reset runner)
  (set-passes! runner 0)
  (set-failures! runner 0)
  (set-xpasses! runner 0)
  (set-xfailures! runner 0)
  (set-skipped! runner 0)
  (set-groups! runner '())
  (set-skips! runner '())
  (set-expected-failures! runner '())
  (set-selections! runner '())
  (test-result-clear runner))

(define (runner-with test-begin test-end group-begin group-end bad-count bad-end-name final)
  (let ((runner (make-runner)))
    (test-runner-reset runner)
    (test-runner-on-test-begin! runner test-begin)
    (test-runner-on-test-end! runner test-end)
    (test-runner-on-group-begin! runner group-begin)
    (test-runner-on-group-end! runner group-end)
    (test-runner-on-bad-count! runner bad-count)
    (test-runner-on-bad-end-name! runner bad-end-name)
    (test-runner-on-final! runner final)
    runner))

(define (test-runner-null)
  (define (ignore . arguments) #f)
  (runner-with ignore ignore ignore ignore ignore ignore ignore))

(define (test-runner-simple)
  (runner-with test-on-test-begin-simple test-on-test-end-simple test-on-group-begin-simple
               test-on-group-end-simple test-on-bad-count-simple test-on-bad-end-name-simple
               test-on-final-simple))

;;; The current runner

(define test-runner-current
  (make-parameter #f (lambda (runner)
                       (if (or (not runner) (test-runner? runner))
                           runner
                           (wrong-type "test-runner-current" "a test runner" runner)))))

(define test-runner-factory
  (make-parameter test-runner-simple
                  (lambda (factory) (checked-procedure "test-runner-factory" factory))))

(define (test-runner-create)
  ((test-runner-factory)))

(define (test-runner-get)
  (or (test-runner-current) (error "there is no current test runner: call test-begin first")))

(define-syntax test-with-runner
  (syntax-rules ()
    ((_ runner body ...) (parameterize ((test-runner-current runner)) body ... (if #f #f)))))

;;; Results

(define test-result-ref
  (case-lambda
    ((runner name) (test-result-ref runner name #f))
    ((runner name default)
     (let ((entry (assq name (test-result-alist runner))))
       (if entry (cdr entry) default)))))

(define (test-result-set! runner name value)
  (test-result-remove runner name)
  (set-properties! runner (cons (cons name value) (test-result-alist runner))))

(define (test-result-remove runner name)
  (set-properties! runner (alist-delete name (test-result-alist runner) eq?)))

(define (test-result-clear runner)
  (set-properties! runner '()))

(define test-result-kind
  (case-lambda
    (() (test-result-kind (test-runner-get)))
    ((runner) (test-result-ref runner 'result-kind))))

(define test-passed?
  (case-lambda
    (() (test-passed? (test-runner-get)))
    ((runner) (and (memq (test-result-kind runner) '(pass xpass)) #t))))

(define (test-runner-test-name runner)
  (test-result-ref runner 'test-name ""))

(define (record-result! runner kind)
  (test-result-set! runner 'result-kind kind)
  (count-in-group! runner)
  (case kind
    ((pass) (set-passes! runner (+ (test-runner-pass-count runner) 1)))
    ((fail) (set-failures! runner (+ (test-runner-fail-count runner) 1)))
    ((xpass) (set-xpasses! runner (+ (test-runner-xpass-count runner) 1)))
    ((xfail) (set-xfailures! runner (+ (test-runner-xfail-count runner) 1)))
    (else (set-skipped! runner (+ (test-runner-skip-count runner) 1)))))
