;;; Groups of tests, and the specifiers that choose among tests.

;; `skips` and `expected-failures` are the runner's from before the group. A group that has
;; installed the runner removes it at its end.
(define-record-type test-group
  (make-group name expected-count count skips expected-failures installed-runner?)
  #f
  (name group-name)
  (expected-count group-expected-count)
  (count group-count set-group-count!)
  (skips group-skips)
  (expected-failures group-expected-failures)
  (installed-runner? group-installed-runner?))

(define (test-runner-group-stack runner)
  (map group-name (runner-groups runner)))

(define (test-runner-group-path runner)
  (reverse (test-runner-group-stack runner)))

(define (count-in-group! runner)
  (when (pair? (runner-groups runner))
    (let ((group (car (runner-groups runner))))
      (set-group-count! group (+ (group-count group) 1)))))

(define (start-result! runner name)
  (test-result-clear runner)
  (when name (test-result-set! runner 'test-name name)))

(define test-begin
  (case-lambda
    ((name) (test-begin name #f))
    ((name count)
     (when count (check-count "test-begin" count))
     (let ((install? (not (test-runner-current))))
       (when install? (test-runner-current (test-runner-create)))
       (let ((runner (test-runner-get)))
         (test-result-set! runner 'test-name name)
         ((test-runner-on-group-begin runner) runner name count)
         (count-in-group! runner)
         (set-groups! runner (cons (make-group name count 0 (runner-skips runner)
                                               (runner-expected-failures runner) install?)
                                   (runner-groups runner))))))))

(define test-end
  (case-lambda
    (() (test-end #f))
    ((name)
     (let ((runner (test-runner-current)))
       (unless (and runner (pair? (runner-groups runner)))
         (error "test-end: no group has begun"))
       (end-group runner (car (runner-groups runner)) name)))))

(define (end-group runner group name)
  (when (and name (not (equal? name (group-name group))))
    ((test-runner-on-bad-end-name runner) runner (group-name group) name))
  (let ((expected (group-expected-count group)))
    (when (and expected (not (= expected (group-count group))))
      ((test-runner-on-bad-count runner) runner (group-count group) expected)))
  ((test-runner-on-group-end runner) runner)
  (set-skips! runner (group-skips group))
  (set-expected-failures! runner (group-expected-failures group))
  (set-groups! runner (cdr (runner-groups runner)))
  (when (null? (runner-groups runner))
    ((test-runner-on-final runner) runner))
  (when (group-installed-runner? group)
    (test-runner-current #f)))

(define-syntax test-group
  (syntax-rules ()
    ((_ name body ...) (run-group name (lambda () body ... (if #f #f))))))

(define-syntax test-group-with-cleanup
  (syntax-rules ()
    ((_ name body ... cleanup)
     (test-group name
       (dynamic-wind (lambda () #f) (lambda () body ... #f) (lambda () cleanup))))))

(define (run-group name body)
  (let ((runner (test-runner-current)))
    (when runner (start-result! runner name))
    (if (and runner (any-matches? (runner-skips runner) runner))
        (record-result! runner 'skip)
        (dynamic-wind (lambda () (test-begin name)) body (lambda () (test-end name))))))

;;; Specifiers. They may count their calls, so each is always called.

(define (specifier->procedure who specifier)
  (cond ((procedure? specifier) specifier)
        ((string? specifier) (test-match-name specifier))
        ((and (exact-integer? specifier) (>= specifier 0)) (test-match-nth 1 specifier))
        (else (wrong-type who "a test specifier" specifier))))

(define (specifiers->procedures who specifiers)
  (map (lambda (specifier) (specifier->procedure who specifier)) specifiers))

(define (count-matches specifiers runner)
  (count (lambda (matches?) (matches? runner)) specifiers))

(define (any-matches? specifiers runner)
  (positive? (count-matches specifiers runner)))

(define (all-match? specifiers runner)
  (= (count-matches specifiers runner) (length specifiers)))

(define (test-match-name name)
  (lambda (runner) (equal? name (test-runner-test-name runner))))

(define test-match-nth
  (case-lambda
    ((first) (test-match-nth first 1))
    ((first count)
     (check-count "test-match-nth" first)
     (check-count "test-match-nth" count)
     (let ((calls 0))
       (lambda (runner)
         (set! calls (+ calls 1))
         (and (<= first calls) (< calls (+ first count))))))))

(define (test-match-any . specifiers)
  (let ((specifiers (specifiers->procedures "test-match-any" specifiers)))
    (lambda (runner) (any-matches? specifiers runner))))

(define (test-match-all . specifiers)
  (let ((specifiers (specifiers->procedures "test-match-all" specifiers)))
    (lambda (runner) (all-match? specifiers runner))))

(define (test-skip specifier)
  (let ((runner (test-runner-get)))
    (set-skips! runner (cons (specifier->procedure "test-skip" specifier) (runner-skips runner)))))

(define (test-expect-fail specifier)
  (let ((runner (test-runner-get)))
    (set-expected-failures! runner (cons (specifier->procedure "test-expect-fail" specifier)
                                         (runner-expected-failures runner)))))

(define (test-apply first . more)
  (cond ((and (test-runner? first) (pair? more))
         (test-with-runner first (apply test-apply more)))
        ((test-runner-current)
         (let ((arguments (cons first more)))
           (run-selected (test-runner-current)
                         (specifiers->procedures "test-apply" (drop-right arguments 1))
                         (checked-procedure "test-apply" (last arguments)))))
        (else
         (let ((runner (test-runner-create)))
           (apply test-apply runner first more)
           ((test-runner-on-final runner) runner)))))

(define (run-selected runner specifiers tests)
  (let* ((outside (runner-selections runner))
         (inside (if (null? specifiers) outside (cons (apply test-match-any specifiers) outside))))
    (dynamic-wind (lambda () (set-selections! runner inside))
                  tests
                  (lambda () (set-selections! runner outside)))))
