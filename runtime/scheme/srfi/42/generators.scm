;;; The typed generators, and those that combine or cut short other generators.

(define-syntax :do
  (syntax-rules (let)
    ((_ k (variable ...) enter? (step ...))
     (:do k (let ()) (variable ...) enter? (let ()) #t (step ...)))
    ((_ (k operand ...)
        (let outer set-up ...) variables enter? (let inner prepare ...) go-on? steps)
     (k operand ...
        (:do (let outer set-up ...) variables enter? (let inner prepare ...) go-on? steps)))))

(define-syntax :let
  (syntax-rules (index)
    ((_ k name (index i) value) (:parallel k (:let name value) (:integers i)))
    ((_ k name value) (:do k (let ((name value))) () #t (let ()) #f ()))))

;;; Sequences

(define-syntax :list
  (syntax-rules (index)
    ((_ k name (index i) argument ...) (:parallel k (:list name argument ...) (:integers i)))
    ((_ k name items)
     (:do k (let ()) ((rest items)) (more-items? rest) (let ((name (car rest)))) #t ((cdr rest))))
    ((_ k name first more ...)
     (:list k name (append (checked-list ":list" first) (checked-list ":list" more) ...)))))

(define (more-items? rest)
  (or (pair? rest) (if (null? rest) #f (wrong-type ":list" "a list" rest))))

(define-syntax :string
  (syntax-rules (index)
    ((_ k name (index i) argument ...) (:parallel k (:string name argument ...) (:integers i)))
    ((_ k name text) (:elements k name (checked-string ":string" text) string-length string-ref))
    ((_ k name first more ...)
     (:string k name (string-append (checked-string ":string" first)
                                    (checked-string ":string" more) ...)))))

(define-syntax :vector
  (syntax-rules (index)
    ((_ k name (index i) argument ...) (:parallel k (:vector name argument ...) (:integers i)))
    ((_ k name items) (:elements k name (checked-vector items) vector-length vector-ref))
    ((_ k name first more ...)
     (:vector k name (vector-append (checked-vector first) (checked-vector more) ...)))))

(define (checked-vector value)
  (if (vector? value) value (wrong-type ":vector" "a vector" value)))

(define-syntax :elements
  (syntax-rules ()
    ((_ k name sequence size ref)
     (:do k (let ((items sequence)))
          ((at 0)) (< at (size items)) (let ((name (ref items at)))) #t ((+ at 1))))))

(define-syntax :port
  (syntax-rules (index)
    ((_ k name (index i) argument ...) (:parallel k (:port name argument ...) (:integers i)))
    ((_ k name port) (:port k name port read))
    ((_ k name port reader)
     (:do k (let ((from port) (next (checked-procedure ":port" reader))))
          ((name (next from))) (not (eof-object? name)) (let ()) #t ((next from))))))

;;; Ranges

(define-syntax :integers
  (syntax-rules (index)
    ((_ k name (index i)) (:parallel k (:integers name) (:integers i)))
    ((_ k name) (:do k ((name 0)) #t ((+ name 1))))))

(define-syntax :range
  (syntax-rules (index)
    ((_ k name (index i) argument ...) (:parallel k (:range name argument ...) (:integers i)))
    ((_ k name stop) (:range k name 0 stop))
    ((_ k name start stop)
     (:do k (let ((from (range-integer start)) (to (range-integer stop))))
          ((name from)) (< name to) (let ()) #t ((+ name 1))))
    ((_ k name start stop step)
     (:do k (let ((from (range-integer start)) (to (range-integer stop)) (by (range-integer step)))
              (when (zero? by) (error ":range: the step is zero")))
          ((name from)) (if (positive? by) (< name to) (> name to)) (let ()) #t ((+ name by))))))

(define (range-integer value)
  (if (exact-integer? value) value (wrong-type ":range" "an exact integer" value)))

(define-syntax :real-range
  (syntax-rules (index)
    ((_ k name (index i) argument ...) (:parallel k (:real-range name argument ...) (:integers i)))
    ((_ k name stop) (:real-range k name 0 stop 1))
    ((_ k name start stop) (:real-range k name start stop 1))
    ((_ k name start stop step)
     (:do k (let ((from (range-real start)) (to (range-real stop)) (by (range-real step)))
              (when (zero? by) (error ":real-range: the step is zero")))
          ((at 0) (count (/ (- to from) by)) (origin (if (exact? to) from (inexact from))))
          (< at count)
          (let ((name (+ origin (* at by)))))
          #t
          ((+ at 1) count origin)))))

(define (range-real value)
  (if (real? value) value (wrong-type ":real-range" "a real number" value)))

(define-syntax :char-range
  (syntax-rules (index)
    ((_ k name (index i) first last) (:parallel k (:char-range name first last) (:integers i)))
    ((_ k name first last)
     (:do k (let ((from (range-code first)) (to (range-code last))))
          ((code from)) (<= code to) (let ((name (integer->char code)))) #t ((code-after code))))))

(define (range-code char)
  (char->integer (checked-char ":char-range" char)))

;; The surrogates are not characters.
(define (code-after code)
  (if (= code #xd7ff) #xe000 (+ code 1)))

;;; Generators of generators

(define-syntax :parallel
  (syntax-rules ()
    ((_ k) (:do k () #t ()))
    ((_ k (generator argument ...) more ...) (generator (merge-rest k (more ...)) argument ...))))

(define-syntax merge-rest
  (syntax-rules ()
    ((_ k () (_ part ...)) (:do k part ...))
    ((_ k ((generator argument ...) more ...) loop)
     (generator (merge-two k (more ...) loop) argument ...))))

(define-syntax merge-two
  (syntax-rules ()
    ((_ k more
        (_ (_ (outer ...) set-up ...) (variable ...) enter? (_ (inner ...) prepare ...) go-on?
           (step ...))
        (_ (_ (outer* ...) set-up* ...) (variable* ...) enter*? (_ (inner* ...) prepare* ...)
           go-on*? (step* ...)))
     (merge-rest k more
                 (:do (let (outer ... outer* ...) set-up ... set-up* ...)
                      (variable ... variable* ...)
                      (and enter? enter*?)
                      (let (inner ... inner* ...) prepare ... prepare* ...)
                      (and go-on? go-on*?)
                      (step ... step* ...))))))

(define-syntax :until
  (syntax-rules ()
    ((_ k (generator argument ...) test) (generator (stop-after k test) argument ...))))

(define-syntax stop-after
  (syntax-rules ()
    ((_ k test (_ outer variables enter? inner go-on? steps))
     (:do k outer variables enter? inner (and (not test) go-on?) steps))))

(define-syntax :while
  (syntax-rules ()
    ((_ k (generator argument ...) test) (generator (stop-before k test) argument ...))))

(define-syntax stop-before
  (syntax-rules ()
    ((_ k test (_ outer variables enter? (_ inner prepare ...) go-on? steps))
     (test-on-entry k test inner () (outer variables enter? (prepare ...) go-on? steps)))))

;; The test needs the inner bindings, which come after the loop's own test. So they are made as
;; part of that, and each is handed to the body in an outer variable.
(define-syntax test-on-entry
  (syntax-rules ()
    ((_ k test ((name value) . more) (done ...) loop)
     (test-on-entry k test more (done ... (name value kept)) loop))
    ((_ k test () ((name value kept) ...)
        ((_ (outer ...) set-up ...) variables enter? (prepare ...) go-on? steps))
     (:do k (let (outer ... (kept #f) ...) set-up ...)
          variables
          (and enter? (let ((name value) ...) prepare ... (set! kept name) ... test))
          (let ((name kept) ...))
          go-on?
          steps))))
