(import (scheme base) (scheme file) (srfi 19) (support check)
        (only (srfi 170) create-temp-file set-environment-variable!))

(define (utc second) (make-time time-utc 0 second))
(define (parts time) (list (time-type time) (time-second time) (time-nanosecond time)))
(define (iso date) (date->string date "~4"))

;;; Times

(check (parts (time-difference (utc 1) (make-time time-utc 250 3))) '(time-duration -3 999999750))
(check (parts (add-duration (make-time time-tai 999999999 1) (make-time time-duration 2 0)))
       '(time-tai 2 1))
(let* ((time (utc 5)) (copy (copy-time time)))
  (subtract-duration! time (make-time time-duration 0 7))
  (set-time-nanosecond! copy 1)
  (check (map parts (list time copy)) '((time-utc -2 0) (time-utc 5 1)))
  (check (map (lambda (order?) (order? time copy)) (list time<? time<=? time=? time>=? time>?))
         '(#t #t #f #f #f)))
(check (time<=? (current-time time-monotonic) (current-time time-monotonic)))
(check (> (date-year (time-monotonic->date (current-time time-monotonic) 0)) 2000))
(check (time-type (current-time time-process)) time-process)
(check (positive? (time-resolution)))
(check-error (time<? (utc 0) (make-time time-tai 0 0)) "time<?: not of type time-utc")
(check-error (make-time 'time-other 0 0) "make-time: not a type of time")
(check-error (current-time time-duration) "current-time: not a type of time that has a clock")

;;; Leap seconds and Julian days

(check (map (lambda (second) (iso (time-tai->date (make-time time-tai 0 second) 0)))
            '(1483228835 1483228836 1483228837))
       '("2016-12-31T23:59:59Z" "2016-12-31T23:59:60Z" "2017-01-01T00:00:00Z"))
(check (time-second (date->time-tai (make-date 0 60 59 23 31 12 2016 0))) 1483228836)
(check (time-second (time-utc->time-tai (utc 915148800))) 915148832)
(check (date->julian-day (make-date 0 0 0 12 24 11 -4713 0)) 0)
(check (date->modified-julian-day (make-date 0 0 0 7 17 11 1858 3600)) 1/4)
(check (iso (julian-day->date 2451545.25 0)) "2000-01-01T18:00:00Z")

;;; Text

(define sample (make-date 200000000 5 8 15 3 1 2021 -16200))

(check (date->string sample) "Sun Jan 03 15:08:05-0430 2021")
(check (date->string sample "~A ~B|~e|~f|~I|~j|~l|~N|~r|~s|~U ~V ~W ~w|~D|~~")
       "Sunday January| 3|5.2|03|003| 3|200000000|03:08:05 PM|1609702685|01 53 00 0|01/03/21|~")
(check (iso (string->date "sun, 3 JAN 2021 15:08:05 -04:30" "~a, ~d ~b ~Y ~H:~M:~S ~z"))
       (iso sample))
(check (iso (string->date "20210103 12:30 am Z" "~Y~m~d ~I:~M ~p ~z")) "2021-01-03T00:30:00Z")
(check-error (string->date "2023-02-29" "~Y-~m-~d") "string->date: no such day")
(check-error (string->date "2023/02/28" "~Y-~m-~d") "string->date: expected \"-\" at index 4")
(check-error (string->date "2023-02-281" "~Y-~m-~d") "string->date: expected the end")
(check-error (string->date "10:30" "~H:~M") "string->date: the template lacks a day")
(check-error (date->string sample "~q") "date->string: no such directive")
(check-error (make-date 0 0 0 0 1 13 2000 0) "make-date: no such month")

(for-seeds 300
  (lambda ()
    (let* ((second (* (- (pick-below 2000000) 1000000) 100003))
           (date (time-utc->date (utc second) (* 900 (- (pick-below 97) 48))))
           (next (time-utc->date (utc (+ second 86400)) (date-zone-offset date))))
      (check (time-second (date->time-utc (string->date (iso date) "~4"))) second)
      (check (time-second (time-tai->time-utc (date->time-tai date))) second)
      (check (time-second (julian-day->time-utc (date->julian-day date))) second)
      (check (date-week-day next) (modulo (+ (date-week-day date) 1) 7))
      (check (date-year-day next)
             (if (= (date-year next) (date-year date)) (+ (date-year-day date) 1) 1)))))

;;; The local zone

(define (local zone . seconds)
  (set-environment-variable! "TZ" zone)
  (map (lambda (second) (date->string (time-utc->date (utc second)) "~H:~M ~Z")) seconds))

(check (local "CET-1CEST,M3.5.0,M10.5.0/3" 1711846799 1711846800 1729990799 1729990800)
       '("01:59 CET" "03:00 CEST" "02:59 CEST" "02:00 CET"))
(check (map (lambda (text) (date-zone-offset (string->date text "~1 ~H:~M")))
            '("2024-03-31 02:30" "2024-03-31 03:00" "2024-10-27 02:30" "2024-10-27 03:00"))
       '(3600 7200 7200 3600))
(check (local "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0" 1704067200 1719792000)
       '("11:00 +11" "10:30 +1030"))
(check (local "AAA3BBB,J60/-1,300" 1709258399 1709258400) '("22:59 AAA" "00:00 BBB"))
(check (local "AAA5BBB,0/0,J365/25" 1704085199 1704085200) '("00:59 BBB" "01:00 BBB"))
(for-each (lambda (zone) (check (local zone 0) '("00:00 UTC")))
          '("" ":" "/" "No/Where" "AAA" "AAA1BBB,M13.1.0,M1.1.0" "<AAA1"))

(define (header changes regimes characters)
  (bytevector-append (string->utf8 "TZif2") (make-bytevector 27 0)
                     (bytevector 0 0 0 changes 0 0 0 regimes 0 0 0 characters)))

;; OLD is an hour behind until second 256, and NEW two ahead until second 512, when the rule begins.
(define zone-file
  (bytevector-append (header 0 1 1) (make-bytevector 7 0)
                     (header 2 2 8) #u8(0 0 0 0 0 0 1 0 0 0 0 0 0 0 2 0) #u8(1 0)
                     #u8(255 255 241 240 0 0 0 0 28 32 0 4)
                     (string->utf8 "OLD\x0;NEW\x0;\nEND-3\n")))

(define (in-file bytes . seconds)
  (let ((path (create-temp-file)))
    (call-with-port (open-binary-output-file path) (lambda (port) (write-bytevector bytes port)))
    (let ((times (apply local (string-append ":" path) seconds)))
      (delete-file path)
      times)))

(check (in-file zone-file 255 256 512) '("23:04 OLD" "02:04 NEW" "03:08 END"))
(check (in-file (bytevector-copy zone-file 0 120) 0) '("00:00 UTC"))
(for-seeds 200
  (lambda ()
    (let ((damaged (bytevector-copy zone-file)))
      (bytevector-u8-set! damaged (pick-below (bytevector-length damaged)) (pick-below 256))
      (check (length (in-file damaged 0 300 600)) 3))))

(finish)
