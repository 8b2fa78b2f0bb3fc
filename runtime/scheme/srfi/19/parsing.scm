;;; From text to dates.

(define (string->date text template)
  (define who "string->date")
  (define end (string-size who text))
  (define at 0)
  (define-values (nanosecond second minute hour) (values 0 0 0 0))
  (define-values (day month year offset afternoon?) (values #f #f #f #f 'unstated))

  (define (expected what)
    (error (string-append who ": expected " what " at index " (number->string at)) text))

  (define (next? belongs?) (and (< at end) (belongs? (string-ref text at))))
  (define (take? char)
    (and (next? (lambda (next) (char=? next char))) (begin (set! at (+ at 1)) #t)))
  (define (digit? char) (char<=? #\0 char #\9))

  (define (skip-to! belongs?)
    (do () ((or (= at end) (next? belongs?)))
      (set! at (+ at 1))))

  (define (digits! most)
    (unless (next? digit?) (expected "a digit"))
    (do ((left most (- left 1))
         (value 0 (+ (* value 10) (- (char->integer (string-ref text (- at 1))) 48))))
        ((or (= left 0) (not (next? digit?))) value)
      (set! at (+ at 1))))

  (define (later-digits! most)
    (skip-to! digit?)
    (digits! most))

  (define (padded-digits!) (digits! (if (take? #\space) 1 2)))

  (define (year! most) (if (take? #\-) (- (digits! most)) (later-digits! most)))

  (define (fraction!)
    (let* ((start at) (value (digits! 9)) (width (- at start)))
      (skip-to! (lambda (char) (not (digit? char))))
      (* value (expt 10 (- 9 width)))))

  ;; The index of the one of `names` that comes next, in either case, as `spelling` has it.
  (define (name! names spelling what)
    (skip-to! char-alphabetic?)
    (let search ((index 0))
      (when (= index (vector-length names)) (expected what))
      (let* ((name (spelling (vector-ref names index))) (stop (+ at (string-length name))))
        (cond ((and (<= stop end) (same-letters? name (substring text at stop)))
               (set! at stop)
               index)
              (else (search (+ index 1)))))))

  (define (offset!)
    (if (or (take? #\Z) (take? #\z))
        0
        (let* ((sign (cond ((take? #\+) 1) ((take? #\-) -1) (else (expected "a time zone"))))
               (hours (digits! 2))
               (minutes (if (or (take? #\:) (next? digit?)) (digits! 2) 0)))
          (* sign (+ (* hours 3600) (* (checked-field who "minute" minutes 0 59) 60))))))

  ;; A year has any number of digits, unless another field follows it at once.
  (define (field! directive crowded?)
    (case directive
      ((#\a) (name! week-day-names abbreviated "a day of the week"))
      ((#\A) (name! week-day-names values "a day of the week"))
      ((#\b) (set! month (+ (name! month-names abbreviated "a month") 1)))
      ((#\B) (set! month (+ (name! month-names values "a month") 1)))
      ((#\d) (set! day (later-digits! 2)))
      ((#\e) (set! day (padded-digits!)))
      ((#\f)
       (set! second (later-digits! 2))
       (when (take? #\.) (set! nanosecond (fraction!))))
      ((#\H #\I) (set! hour (later-digits! 2)))
      ((#\k #\l) (set! hour (padded-digits!)))
      ((#\m) (set! month (later-digits! 2)))
      ((#\M) (set! minute (later-digits! 2)))
      ((#\N) (set! nanosecond (fraction!)))
      ((#\p) (set! afternoon? (= (name! '#("AM" "PM") values "AM or PM") 1)))
      ((#\S) (set! second (later-digits! 2)))
      ((#\y) (set! year (nearest-year (digits! 2))))
      ((#\Y) (set! year (year! (if crowded? 4 end))))
      ((#\z) (set! offset (offset!)))
      ((#\1) (follow! (template-parts who "~Y-~m-~d")))
      (else (no-such-directive who directive))))

  (define (follow! parts)
    (unless (null? parts)
      (cond ((pair? (car parts))
             (field! (caar parts) (and (pair? (cdr parts)) (pair? (cadr parts)))))
            ((not (take? (car parts))) (expected (string #\" (car parts) #\"))))
      (follow! (cdr parts))))

  (define (date-at offset) (valid-date who nanosecond second minute hour day month year offset))

  (follow! (template-parts who template))
  (unless (= at end) (expected "the end of the text"))
  (unless (and day month year)
    (error "string->date: the template lacks a day, a month or a year" template))
  (when (boolean? afternoon?)
    (set! hour (+ (remainder (checked-field who "hour" hour 1 12) 12) (if afternoon? 12 0))))
  (date-at (or offset (wall-clock-offset (wall-clock-second (date-at 0))))))

(define (same-letters? a b) (string=? (string-map char-downcase a) (string-map char-downcase b)))

(define (nearest-year last-digits)
  (let ((earliest (- (date-year (current-date 0)) 49)))
    (+ earliest (modulo (- last-digits earliest) 100))))
