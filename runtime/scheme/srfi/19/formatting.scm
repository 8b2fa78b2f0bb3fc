;;; From dates to text, in English.

(define week-day-names '#("Sunday" "Monday" "Tuesday" "Wednesday" "Thursday" "Friday" "Saturday"))

(define month-names
  '#("January" "February" "March" "April" "May" "June" "July" "August" "September" "October"
     "November" "December"))

(define (abbreviated name) (substring name 0 3))

;; The template that a directive is short for, or #f.
(define (shorthand directive)
  (case directive
    ((#\c) "~a ~b ~d ~H:~M:~S~z ~Y")
    ((#\D #\x) "~m/~d/~y")
    ((#\h) "~b")
    ((#\n) "\n")
    ((#\r) "~I:~M:~S ~p")
    ((#\t) "\t")
    ((#\T #\X #\3) "~H:~M:~S")
    ((#\2) "~3~z")
    ((#\4) "~1T~2")
    ((#\5) "~1T~3")
    (else #f)))

;; The characters of a template, with each directive as a list of its letter.
(define (template-parts who template)
  (let loop ((chars (string->list (checked-string who template))))
    (cond ((null? chars) '())
          ((not (char=? (car chars) #\~)) (cons (car chars) (loop (cdr chars))))
          ((null? (cdr chars)) (error (string-append who ": the template ends with ~") template))
          ((char=? (cadr chars) #\~) (cons #\~ (loop (cddr chars))))
          ((shorthand (cadr chars))
           => (lambda (long) (loop (append (string->list long) (cddr chars)))))
          (else (cons (list (cadr chars)) (loop (cddr chars)))))))

(define (no-such-directive who directive)
  (error (string-append who ": no such directive") (string #\~ directive)))

(define date->string
  (case-lambda
    ((date) (date->string date "~c"))
    ((date template)
     (checked-date "date->string" date)
     (let ((port (open-output-string)))
       (for-each (lambda (part)
                   (if (char? part)
                       (write-char part port)
                       (write-string (field->string date (car part)) port)))
                 (template-parts "date->string" template))
       (get-output-string port)))))

(define (padded number width fill)
  (let ((digits (number->string number)))
    (string-append (make-string (max 0 (- width (string-length digits))) fill) digits)))

(define (two-digits number) (padded number 2 #\0))

(define (field->string date directive)
  (define (hour-of-twelve) (+ (modulo (- (date-hour date) 1) 12) 1))
  (case directive
    ((#\a) (abbreviated (field->string date #\A)))
    ((#\A) (vector-ref week-day-names (date-week-day date)))
    ((#\b) (abbreviated (field->string date #\B)))
    ((#\B) (vector-ref month-names (- (date-month date) 1)))
    ((#\d) (two-digits (date-day date)))
    ((#\e) (padded (date-day date) 2 #\space))
    ((#\f) (string-append (number->string (date-second date)) "." (fraction date)))
    ((#\H) (two-digits (date-hour date)))
    ((#\I) (two-digits (hour-of-twelve)))
    ((#\j) (padded (date-year-day date) 3 #\0))
    ((#\k) (padded (date-hour date) 2 #\space))
    ((#\l) (padded (hour-of-twelve) 2 #\space))
    ((#\m) (two-digits (date-month date)))
    ((#\M) (two-digits (date-minute date)))
    ((#\N) (padded (date-nanosecond date) 9 #\0))
    ((#\p) (if (< (date-hour date) 12) "AM" "PM"))
    ((#\s) (number->string (date->utc-second date)))
    ((#\S) (two-digits (date-second date)))
    ((#\U) (two-digits (date-week-number date 0)))
    ((#\V) (two-digits (date-iso-week date)))
    ((#\w) (number->string (date-week-day date)))
    ((#\W) (two-digits (date-week-number date 1)))
    ((#\y) (two-digits (modulo (date-year date) 100)))
    ((#\Y) (number->string (date-year date)))
    ((#\z) (offset->string (date-zone-offset date)))
    ((#\Z) (zone-name date))
    ((#\1)
     (string-append (if (negative? (date-year date)) "-" "") (padded (abs (date-year date)) 4 #\0)
                    "-" (two-digits (date-month date)) "-" (two-digits (date-day date))))
    (else (no-such-directive "date->string" directive))))

(define (fraction date)
  (let trim ((digits (date-nanosecond date)) (width 9))
    (if (and (> width 1) (zero? (remainder digits 10)))
        (trim (quotient digits 10) (- width 1))
        (padded digits width #\0))))

(define (offset->string offset)
  (if (zero? offset)
      "Z"
      (string-append (if (negative? offset) "-" "+")
                     (two-digits (quotient (abs offset) 3600))
                     (two-digits (remainder (quotient (abs offset) 60) 60)))))

;; A date keeps only an offset, so it has a name only if that is the local one.
(define (zone-name date)
  (let ((second (date->utc-second date)) (offset (date-zone-offset date)))
    (cond ((= offset (local-offset second)) (local-abbreviation second))
          ((zero? offset) "UTC")
          (else (offset->string offset)))))
