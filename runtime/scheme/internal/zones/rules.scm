;;; POSIX's rules for a zone, such as CET-1CEST,M3.5.0,M10.5.0/3, with the signed and long times of
;;; day that RFC 8536 adds.
;;;
;;; A *change* is a procedure from a year to the second, on the clocks until then, when they change.

;; The zone that `text` describes, or #f.
(define (rule->zone text)
  (define port (open-input-string text))

  (define (take? char) (and (eqv? (peek-char port) char) (read-char port)))
  (define (ended?) (eof-object? (peek-char port)))
  (define (digit? char) (char<=? #\0 char #\9))
  (define (letter? char) (or (char<=? #\a char #\z) (char<=? #\A char #\Z)))

  (define (run belongs?)
    (do ((chars '() (cons (read-char port) chars)))
        ((or (ended?) (not (belongs? (peek-char port)))) (list->string (reverse chars)))))

  (define (number least most)
    (let* ((digits (run digit?)) (value 0))
      (string-for-each (lambda (char) (set! value (+ (* value 10) (- (char->integer char) 48))))
                       digits)
      (and (<= 1 (string-length digits) 3) (<= least value most) value)))

  (define (abbreviation)
    (let ((name (if (take? #\<)
                    (let ((name (run (lambda (char) (not (char=? char #\>))))))
                      (and (take? #\>) name))
                    (run letter?))))
      (and name (>= (string-length name) 3) name)))

  (define (duration most-hours)
    (let* ((sign (cond ((take? #\-) -1) (else (take? #\+) 1)))
           (hours (number 0 most-hours))
           (minutes (if (take? #\:) (number 0 59) 0))
           (seconds (if (take? #\:) (number 0 59) 0)))
      (and hours minutes seconds (* sign (+ (* hours 3600) (* minutes 60) seconds)))))

  (define (day-rule)
    (cond ((take? #\M)
           (let* ((month (number 1 12))
                  (week (and (take? #\.) (number 1 5)))
                  (week-day (and (take? #\.) (number 0 6))))
             (and month week week-day (week-day-rule month week week-day))))
          ((take? #\J)
           (let ((count (number 1 365)))
             (and count
                  (lambda (year)
                    (civil->day year 1 (if (and (>= count 60) (leap-year? year))
                                           (+ count 1)
                                           count))))))
          (else
           (let ((count (number 0 365)))
             (and count (lambda (year) (civil->day year 1 (+ count 1))))))))

  (define (change)
    (let* ((day (and (take? #\,) (day-rule)))
           (time (if (take? #\/) (duration 167) usual-time)))
      (and day time (change-at day time))))

  (define (with-summer standard)
    (let* ((name (abbreviation))
           (west (if (or (ended?) (eqv? (peek-char port) #\,))
                     (- (+ (car standard) 3600))
                     (duration 24)))
           (stated? (not (ended?)))
           ;; A zone that states no changes has those of the United States.
           (start (if stated? (change) (change-at (week-day-rule 3 2 0) usual-time)))
           (end (if stated? (change) (change-at (week-day-rule 11 1 0) usual-time))))
      (and name west start end (ended?) (seasonal-zone standard (cons (- west) name) start end))))

  (let* ((name (abbreviation))
         (west (duration 24))
         (standard (and name west (cons (- west) name))))
    (and standard (if (ended?) (lambda (second) standard) (with-summer standard)))))

(define usual-time 7200)

(define (change-at day time) (lambda (year) (+ (* (day year) seconds-per-day) time)))

;; The fifth week is the last.
(define (week-day-rule month week week-day)
  (lambda (year)
    (let* ((first (civil->day year month 1))
           (later (+ (floor-remainder (- week-day (day->week-day first)) 7) (* 7 (- week 1)))))
      (+ first (if (< later (month-length year month)) later (- later 7))))))

;; The latest change decides, which may belong to a year on either side.
(define (seasonal-zone standard summer start end)
  (lambda (second)
    (define (latest change regime)
      (let search ((year (+ (day->year (floor-quotient second seconds-per-day)) 1)))
        (let ((moment (- (change year) (car regime))))
          (if (<= moment second) moment (search (- year 1))))))
    (if (>= (latest start standard) (latest end summer)) summer standard)))
