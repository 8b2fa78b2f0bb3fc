;;; Dates, and their conversion to and from times.

(define-record-type date
  (new-date nanosecond second minute hour day month year zone-offset)
  date?
  (nanosecond date-nanosecond)
  (second date-second)
  (minute date-minute)
  (hour date-hour)
  (day date-day)
  (month date-month)
  (year date-year)
  (zone-offset date-zone-offset))

(define (checked-date who value)
  (if (date? value) value (wrong-type who "a date" value)))

(define (checked-field who field value least most)
  (if (<= least (checked-integer who value) most)
      value
      (error (string-append who ": no such " field) value)))

(define (checked-offset who offset)
  (checked-field who "zone offset" offset (* -26 3600) (* 26 3600)))

(define (valid-date who nanosecond second minute hour day month year offset)
  (checked-integer who year)
  (checked-field who "month" month 1 12)
  (new-date (checked-field who "nanosecond" nanosecond 0 (- billion 1))
            (checked-field who "second" second 0 60)
            (checked-field who "minute" minute 0 59)
            (checked-field who "hour" hour 0 23)
            (checked-field who "day" day 1 (month-length year month))
            month
            year
            (checked-offset who offset)))

(define (make-date nanosecond second minute hour day month year offset)
  (valid-date "make-date" nanosecond second minute hour day month year offset))

;;; Days and weeks

(define (date->day date) (civil->day (date-year date) (date-month date) (date-day date)))

(define (date-year-day date)
  (checked-date "date-year-day" date)
  (- (date->day date) (civil->day (date-year date) 1 0)))

(define (date-week-day date) (day->week-day (date->day (checked-date "date-week-day" date))))

;; The days before the first whole week are in week 0.
(define (date-week-number date first-day)
  (checked-date "date-week-number" date)
  (checked-field "date-week-number" "day of the week" first-day 0 6)
  (quotient (+ (date-year-day date) 6 (- (modulo (- (date-week-day date) first-day) 7))) 7))

;; A week of ISO 8601 begins on Monday, and belongs to the year of its Thursday.
(define (date-iso-week date)
  (let ((thursday (+ (date->day date) 3 (- (modulo (- (date-week-day date) 1) 7)))))
    (+ 1 (quotient (- thursday (civil->day (day->year thursday) 1 1)) 7))))

;;; Times

;; The seconds from the start of 1970 on the date's own clock.
(define (wall-clock-second date)
  (+ (* (date->day date) seconds-per-day)
     (* (date-hour date) 3600)
     (* (date-minute date) 60)
     (date-second date)))

(define (date->utc-second date) (- (wall-clock-second date) (date-zone-offset date)))

(define (date->time who type date)
  (let* ((second (date->utc-second (checked-date who date)))
         (leap (if (= (date-second date) 60) 1 0)))
    (new-time type
              (date-nanosecond date)
              (+ (converted-second time-utc type (- second leap)) leap))))

(define (date->time-monotonic date) (date->time "date->time-monotonic" time-monotonic date))
(define (date->time-tai date) (date->time "date->time-tai" time-tai date))
(define (date->time-utc date) (date->time "date->time-utc" time-utc date))

;; `offset-at` gives the zone's offset at a second of UTC.
(define (time->date who type time offset-at)
  (let* ((second (time-second (checked-time-of who type time)))
         (leap (if (and (not (eq? type time-utc)) (leap-second? second)) 1 0))
         (utc (- (converted-second type time-utc second) leap))
         (offset (offset-at utc)))
    (let*-values (((days rest) (floor/ (+ utc offset) seconds-per-day))
                  ((year month day) (day->civil days)))
      (new-date (time-nanosecond time)
                (min (+ (remainder rest 60) leap) 60)
                (remainder (quotient rest 60) 60)
                (quotient rest 3600)
                day month year offset))))

;; A procedure whose last argument is an offset, and by default that of the local zone.
(define-syntax zoned-lambda
  (syntax-rules ()
    ((_ (argument ...) (offset-at who) body)
     (case-lambda
       ((argument ...) (let ((offset-at local-offset)) body))
       ((argument ... offset)
        (let ((offset-at (lambda (second) (checked-offset who offset)))) body))))))

(define-syntax time->date-lambda
  (syntax-rules ()
    ((_ who type) (zoned-lambda (time) (offset-at who) (time->date who type time offset-at)))))

(define time-monotonic->date (time->date-lambda "time-monotonic->date" time-monotonic))
(define time-tai->date (time->date-lambda "time-tai->date" time-tai))
(define time-utc->date (time->date-lambda "time-utc->date" time-utc))

(define current-date
  (zoned-lambda () (offset-at "current-date")
    (time->date "current-date" time-utc (posix-time) offset-at)))
