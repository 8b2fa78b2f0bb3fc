;;; Clocks, and watching a program run. Every clock measures elapsed time.

(define first-jiffy (current-jiffy))

(define (runtime) (inexact (/ (- (current-jiffy) first-jiffy) (jiffies-per-second))))

(define (real-time) (* 1000 (runtime)))
(define (real-time-clock) (floor->exact (real-time)))
(define (internal-time/ticks->seconds ticks) (/ ticks 1000.))
(define internal-time-units-per-second 1000)

(define seconds-from-1900-to-1970 2208988800)

;; SRFI 19's takes the type of time, and gives an object.
(define current-time
  (case-lambda
    (() (floor->exact (current-second)))
    ((type) (current-time-of-type type))))

(define (get-universal-time) (+ (current-time) seconds-from-1900-to-1970))
(define (current-inexact-milliseconds) (* 1000 (current-second)))
(define (current-milliseconds) (floor->exact (current-inexact-milliseconds)))

;; The receiver is given the run time, the collector's share, which is not known, and the real time.
(define (with-timings thunk receiver)
  (let ((start (real-time-clock)))
    (begin0 (thunk)
            (let ((elapsed (- (real-time-clock) start)))
              (receiver elapsed 0 elapsed)))))

(define-syntax time
  (syntax-rules ()
    ((_ body more ...) (timed (lambda () body more ...)))))

(define (timed thunk)
  (with-timings thunk
                (lambda (run collector real)
                  (let ((port (current-error-port)))
                    (write-string (string-append "time: " (number->string real) " ms\n") port)))))

;;; Tracing

(define trace-depth 0)

;; For each procedure that traces, the one that it calls.
(define traced-procedures (make-table eq?))

(define-syntax trace
  (syntax-rules ()
    ((_ name ...) (begin (set! name (traced 'name name)) ... '(name ...)))))

(define-syntax untrace
  (syntax-rules ()
    ((_ name ...) (begin (set! name (untraced name)) ... '(name ...)))))

(define-syntax trace-lambda
  (syntax-rules ()
    ((_ name formals body more ...) (tracer 'name (lambda formals body more ...)))))

(define-syntax trace-let
  (syntax-rules ()
    ((_ name ((variable value) ...) body more ...)
     ((letrec ((name (trace-lambda name (variable ...) body more ...))) name) value ...))))

(define (untraced procedure) (hash-table-ref/default traced-procedures procedure procedure))

(define (traced name procedure)
  (let* ((original (untraced (checked-procedure "trace" procedure)))
         (replacement (tracer name original)))
    (hash-table-set! traced-procedures replacement original)
    replacement))

(define (tracer name procedure)
  (lambda arguments
    (write-trace (list (cons name arguments)))
    (let-values ((results (fluid-let ((trace-depth (+ trace-depth 1)))
                            (apply procedure arguments))))
      (write-trace results)
      (apply values results))))

(define (write-trace data)
  (do ((column 0 (+ column 1)))
      ((> column trace-depth))
    (write-char (if (even? column) #\| #\space)))
  (write-string (string-join (map write-to-string data)))
  (newline))
