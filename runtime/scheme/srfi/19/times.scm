;;; Times: the clocks, comparison, arithmetic, and conversion between the kinds.

(define time-duration 'time-duration)
(define time-monotonic 'time-monotonic)
(define time-process 'time-process)
(define time-tai 'time-tai)
(define time-thread 'time-thread)
(define time-utc 'time-utc)

(define (checked-integer who value)
  (if (exact-integer? value) value (wrong-type who "an exact integer" value)))

(define (make-time type nanosecond second)
  (time-from (checked-type "make-time" type)
             (checked-integer "make-time" nanosecond)
             (checked-integer "make-time" second)))

(define (copy-time time)
  (checked-time "copy-time" time)
  (new-time (time-type time) (time-nanosecond time) (time-second time)))

(define (set-time-type! time type)
  (set-type! (checked-time "set-time-type!" time) (checked-type "set-time-type!" type)))

(define (set-time-nanosecond! time nanosecond)
  (checked-time "set-time-nanosecond!" time)
  (checked-integer "set-time-nanosecond!" nanosecond)
  (set-time! time (time-type time) nanosecond (time-second time))
  (if #f #f))

(define (set-time-second! time second)
  (checked-time "set-time-second!" time)
  (checked-integer "set-time-second!" second)
  (set-time! time (time-type time) (time-nanosecond time) second)
  (if #f #f))

;;; Clocks

(define (clock-of who type)
  (case type
    ((time-utc time-tai) 'real)
    ((time-monotonic) 'monotonic)
    ((time-process time-thread) 'processor)
    (else (wrong-type who "a type of time that has a clock" type))))

(define current-time
  (case-lambda
    (() (posix-time))
    ((type)
     (case type
       ((time-tai) (time-utc->time-tai! (posix-time)))
       ((time-monotonic) (monotonic-time))
       (else (time-from type (clock-nanoseconds (clock-of "current-time" type)) 0))))))

(define time-resolution
  (case-lambda
    (() (time-resolution time-utc))
    ((type) (clock-resolution (clock-of "time-resolution" type)))))

;;; Comparison and arithmetic

(define (check-alike who a b)
  (checked-time-of who (time-type (checked-time who a)) b))

;; A number with the sign of the difference.
(define (time-order who a b)
  (check-alike who a b)
  (if (= (time-second a) (time-second b))
      (- (time-nanosecond a) (time-nanosecond b))
      (- (time-second a) (time-second b))))

(define (time<=? a b) (<= (time-order "time<=?" a b) 0))
(define (time<? a b) (< (time-order "time<?" a b) 0))
(define (time=? a b) (= (time-order "time=?" a b) 0))
(define (time>=? a b) (>= (time-order "time>=?" a b) 0))
(define (time>? a b) (> (time-order "time>?" a b) 0))

(define (blank-time) (new-time time-duration 0 0))

(define (combine! result type sign a b)
  (set-time! result
             type
             (+ (time-nanosecond a) (* sign (time-nanosecond b)))
             (+ (time-second a) (* sign (time-second b)))))

(define (difference! who result a b)
  (check-alike who a b)
  (combine! result time-duration -1 a b))

(define (shift! who result sign time duration)
  (checked-time-of who time-duration duration)
  (combine! result (time-type (checked-time who time)) sign time duration))

(define (time-difference a b) (difference! "time-difference" (blank-time) a b))
(define (time-difference! a b) (difference! "time-difference!" a a b))
(define (add-duration time duration) (shift! "add-duration" (blank-time) 1 time duration))
(define (add-duration! time duration) (shift! "add-duration!" time 1 time duration))
(define (subtract-duration time duration)
  (shift! "subtract-duration" (blank-time) -1 time duration))
(define (subtract-duration! time duration) (shift! "subtract-duration!" time -1 time duration))

;;; Conversion. Monotonic time has the scale of TAI.

(define (converted-second from to second)
  (cond ((eq? from to) second)
        ((eq? from time-utc) (utc->tai second))
        ((eq? to time-utc) (tai->utc second))
        (else second)))

(define (convert! who result from to time)
  (checked-time-of who from time)
  (set-time! result to (time-nanosecond time) (converted-second from to (time-second time))))

(define-syntax define-conversion
  (syntax-rules ()
    ((_ from to (name who) (name! who!))
     (begin
       (define (name time) (convert! who (blank-time) from to time))
       (define (name! time) (convert! who! time from to time))))))

(define-conversion time-monotonic time-tai
  (time-monotonic->time-tai "time-monotonic->time-tai")
  (time-monotonic->time-tai! "time-monotonic->time-tai!"))
(define-conversion time-monotonic time-utc
  (time-monotonic->time-utc "time-monotonic->time-utc")
  (time-monotonic->time-utc! "time-monotonic->time-utc!"))
(define-conversion time-tai time-monotonic
  (time-tai->time-monotonic "time-tai->time-monotonic")
  (time-tai->time-monotonic! "time-tai->time-monotonic!"))
(define-conversion time-tai time-utc
  (time-tai->time-utc "time-tai->time-utc")
  (time-tai->time-utc! "time-tai->time-utc!"))
(define-conversion time-utc time-monotonic
  (time-utc->time-monotonic "time-utc->time-monotonic")
  (time-utc->time-monotonic! "time-utc->time-monotonic!"))
(define-conversion time-utc time-tai
  (time-utc->time-tai "time-utc->time-tai")
  (time-utc->time-tai! "time-utc->time-tai!"))
