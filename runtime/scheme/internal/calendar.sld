;;; The Gregorian calendar, extended to all years, of which that before 1 is 0. A *day* is counted
;;; from the first of January 1970.

(define-library (internal calendar)
  (export civil->day day->civil day->week-day day->year leap-year? month-length seconds-per-day)
  (import (scheme base))
  (begin
    (define seconds-per-day 86400)

    (define (leap-year? year)
      (and (zero? (remainder year 4))
           (or (not (zero? (remainder year 100))) (zero? (remainder year 400)))))

    (define (month-length year month)
      (case month
        ((2) (if (leap-year? year) 29 28))
        ((4 6 9 11) 30)
        (else 31)))

    (define (new-year year)
      (let ((before (- year 1)))
        (+ (* 365 before)
           (floor-quotient before 4)
           (- (floor-quotient before 100))
           (floor-quotient before 400)
           -719162)))

    (define (civil->day year month day-of-month)
      (+ (new-year year)
         (vector-ref '#(0 31 59 90 120 151 181 212 243 273 304 334) (- month 1))
         (if (and (> month 2) (leap-year? year)) 1 0)
         (- day-of-month 1)))

    ;; The mean length of a year gives a guess that is at most one out.
    (define (day->year day)
      (let ((guess (+ 1970 (floor-quotient (* day 400) 146097))))
        (cond ((< day (new-year guess)) (- guess 1))
              ((< day (new-year (+ guess 1))) guess)
              (else (+ guess 1)))))

    ;; The year, the month and the day of that.
    (define (day->civil day)
      (let ((year (day->year day)))
        (let search ((month 1) (left (- day (new-year year))))
          (if (< left (month-length year month))
              (values year month (+ left 1))
              (search (+ month 1) (- left (month-length year month)))))))

    ;; Sunday is 0.
    (define (day->week-day day) (floor-remainder (+ day 4) 7))))
