;;; The time objects of SRFIs 19 and 170, and the leap seconds between UTC and TAI.

(define-library (internal times)
  (export billion checked-time checked-time-of checked-type leap-second? monotonic-time new-time
          posix-time set-time! set-type! tai->utc time-from time-nanosecond time-second time-type
          time? utc->tai)
  (import (scheme base) (core checks) (core posix clocks))
  (begin
    ;; The nanoseconds are from zero up, also in a time before the epoch or a negative duration.
    (define-record-type time
      (new-time type nanosecond second)
      time?
      (type time-type set-type!)
      (nanosecond time-nanosecond set-nanosecond!)
      (second time-second set-second!))

    (define billion 1000000000)

    ;; These two carry any excess of nanoseconds into the seconds.
    (define (set-time! time type nanosecond second)
      (set-type! time type)
      (set-nanosecond! time (floor-remainder nanosecond billion))
      (set-second! time (+ second (floor-quotient nanosecond billion)))
      time)

    (define (time-from type nanosecond second)
      (set-time! (new-time type 0 0) type nanosecond second))

    (define (checked-type who type)
      (if (memq type '(time-duration time-monotonic time-process time-tai time-thread time-utc))
          type
          (wrong-type who "a type of time" type)))

    (define (checked-time who value)
      (if (time? value) value (wrong-type who "a time" value)))

    (define (checked-time-of who type value)
      (if (eq? (time-type (checked-time who value)) type)
          value
          (wrong-type who (string-append "of type " (symbol->string type)) (time-type value))))

    ;;; Leap seconds

    ;; The seconds of UTC from which TAI has been 37, 36 and so on down to 10 seconds ahead.
    (define leaps
      '(1483228800 1435708800 1341100800 1230768000 1136073600 915148800 867715200 820454400
        773020800 741484800 709948800 662688000 631152000 567993600 489024000 425865600 394329600
        362793600 315532800 283996800 252460800 220924800 189302400 157766400 126230400 94694400
        78796800 63072000))

    ;; How far TAI is ahead after the latest leap of which `reached?` holds.
    (define (lead reached?)
      (let search ((leaps leaps) (lead 37))
        (cond ((null? leaps) 0)
              ((reached? (car leaps) lead) lead)
              (else (search (cdr leaps) (- lead 1))))))

    (define (utc->tai second) (+ second (lead (lambda (leap lead) (>= second leap)))))

    ;; A leap second has the same UTC as the second after it.
    (define (tai->utc second) (- second (lead (lambda (leap lead) (>= second (+ leap lead))))))

    (define (leap-second? tai) (= (tai->utc tai) (tai->utc (+ tai 1))))

    ;;; Clocks

    (define (posix-time) (time-from 'time-utc (clock-nanoseconds 'real) 0))

    ;; Monotonic time agrees with TAI as the program starts, which gives its conversions a meaning.
    (define monotonic-epoch
      (let ((now (posix-time)))
        (- (+ (* (utc->tai (time-second now)) billion) (time-nanosecond now))
           (clock-nanoseconds 'monotonic))))

    (define (monotonic-time)
      (time-from 'time-monotonic (+ monotonic-epoch (clock-nanoseconds 'monotonic)) 0))))
