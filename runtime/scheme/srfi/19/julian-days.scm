;;; Julian days and modified Julian days, which are exact, and count days of UTC.

;; Their values at the start of 1970.
(define julian-epoch 4881175/2)
(define modified-epoch 40587)

(define (time->days who epoch type time)
  (let ((utc (convert! who (blank-time) type time-utc time)))
    (+ epoch (/ (+ (time-second utc) (/ (time-nanosecond utc) billion)) seconds-per-day))))

(define (days->time who epoch type days)
  (unless (rational? days) (wrong-type who "a finite real number" days))
  (let ((utc (time-from time-utc (round (* (- (exact days) epoch) seconds-per-day billion)) 0)))
    (convert! who utc time-utc type utc)))

(define (date->days who epoch date) (time->days who epoch time-utc (date->time who time-utc date)))

(define-syntax days->date-lambda
  (syntax-rules ()
    ((_ who epoch)
     (zoned-lambda (days) (offset-at who)
       (time->date who time-utc (days->time who epoch time-utc days) offset-at)))))

(define (current-julian-day) (time-utc->julian-day (posix-time)))
(define (date->julian-day date) (date->days "date->julian-day" julian-epoch date))
(define julian-day->date (days->date-lambda "julian-day->date" julian-epoch))
(define (time-monotonic->julian-day time)
  (time->days "time-monotonic->julian-day" julian-epoch time-monotonic time))
(define (time-tai->julian-day time) (time->days "time-tai->julian-day" julian-epoch time-tai time))
(define (time-utc->julian-day time) (time->days "time-utc->julian-day" julian-epoch time-utc time))
(define (julian-day->time-monotonic days)
  (days->time "julian-day->time-monotonic" julian-epoch time-monotonic days))
(define (julian-day->time-tai days) (days->time "julian-day->time-tai" julian-epoch time-tai days))
(define (julian-day->time-utc days) (days->time "julian-day->time-utc" julian-epoch time-utc days))

(define (current-modified-julian-day) (time-utc->modified-julian-day (posix-time)))
(define (date->modified-julian-day date)
  (date->days "date->modified-julian-day" modified-epoch date))
(define modified-julian-day->date (days->date-lambda "modified-julian-day->date" modified-epoch))
(define (time-monotonic->modified-julian-day time)
  (time->days "time-monotonic->modified-julian-day" modified-epoch time-monotonic time))
(define (time-tai->modified-julian-day time)
  (time->days "time-tai->modified-julian-day" modified-epoch time-tai time))
(define (time-utc->modified-julian-day time)
  (time->days "time-utc->modified-julian-day" modified-epoch time-utc time))
(define (modified-julian-day->time-monotonic days)
  (days->time "modified-julian-day->time-monotonic" modified-epoch time-monotonic days))
(define (modified-julian-day->time-tai days)
  (days->time "modified-julian-day->time-tai" modified-epoch time-tai days))
(define (modified-julian-day->time-utc days)
  (days->time "modified-julian-day->time-utc" modified-epoch time-utc days))
