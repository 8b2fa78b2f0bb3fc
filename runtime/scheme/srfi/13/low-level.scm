;;; Tools for writing other procedures on strings.

;;; Optional ranges. `client` is whatever names the caller, and goes into the error.

(define (substring-spec-ok? string start end)
  (and (string? string) (fixnum? start) (fixnum? end) (fx<=? 0 start end (string-length string))))

(define (check-spec who client string start end)
  (unless (substring-spec-ok? string start end)
    (error (string-append who ": not a range of a string") client string start end)))

(define (check-substring-spec client string start end)
  (check-spec "check-substring-spec" client string start end))

(define (parse-range who client string arguments)
  (define (first-of items default) (if (pair? items) (car items) default))
  (define (rest-of items) (if (pair? items) (cdr items) '()))
  (let ((start (first-of (checked-list who arguments) 0))
        (end (first-of (rest-of arguments) (string-size who string))))
    (check-spec who client string start end)
    (values (rest-of (rest-of arguments)) start end)))

(define (string-parse-start+end client string arguments)
  (parse-range "string-parse-start+end" client string arguments))

(define (string-parse-final-start+end client string arguments)
  (let-values (((rest start end)
                (parse-range "string-parse-final-start+end" client string arguments)))
    (if (null? rest)
        (values start end)
        (error "string-parse-final-start+end: too many arguments" client rest))))

(define-syntax let-string-start+end
  (syntax-rules ()
    ((_ (start end) client string arguments body ...)
     (let-values (((start end) (string-parse-final-start+end client string arguments)))
       body ...))
    ((_ (start end rest) client string arguments body ...)
     (let-values (((rest start end) (string-parse-start+end client string arguments)))
       body ...))))

;;; The search of Knuth, Morris and Pratt, for a pattern that begins at `from`

;; How much of the pattern matches after `char`, if `matched` characters did before it. A restart
;; that does not go back ends the search, so no vector makes it loop.
(define (advance pattern restarts char matched same? from)
  (let loop ((matched matched))
    (if (same? char (string-ref pattern (fx+ from matched)))
        (fx+ matched 1)
        (let ((restart (vector-ref restarts matched)))
          (if (and (fixnum? restart) (fx>=? restart 0) (fx<? restart matched)) (loop restart) 0)))))

(define-optional (make-kmp-restart-vector pattern) (who "make-kmp-restart-vector")
                 ((same? char=?) (from to pattern))
  (checked-procedure who same?)
  (let ((restarts (make-vector (fx- to from) -1)))
    (do-range (index 1 (vector-length restarts))
      (let* ((before (fx- index 1)) (char (string-ref pattern (fx+ from before))))
        (vector-set! restarts index
                     (if (eq? before 0)
                         0
                         (advance pattern restarts char (vector-ref restarts before) same? from)))))
    restarts))

(define (check-search who pattern restarts matched same? from)
  (let ((size (vector-size who restarts)))
    (check-room who from (string-size who pattern) 0 size)
    (check-room who matched size 0 1)
    (checked-procedure who same?)))

(define (kmp-step pattern restarts char matched same? from)
  (check-search "kmp-step" pattern restarts matched same? from)
  (advance pattern restarts (checked-char "kmp-step" char) matched same? from))

(define-optional (string-kmp-partial-search pattern restarts text matched)
                 (who "string-kmp-partial-search")
                 ((same? char=?) (from 0) (start end text))
  (check-search who pattern restarts matched same? from)
  (let loop ((index start) (matched matched))
    (cond ((eq? matched (vector-length restarts)) (fxneg index))
          ((eq? index end) matched)
          (else (loop (fx+ index 1)
                      (advance pattern restarts (string-ref text index) matched same? from))))))
