;;; Making strings. Every result is new, except that of `slice`.

(define (slice string start end)
  (if (eq? (fx- end start) (string-length string)) string (substring string start end)))

;;; From characters

(define (tabulate who char-at size)
  (let ((result (make-string size)))
    (do-range (index 0 size) (string-set! result index (checked-char who (char-at index))))
    result))

(define (string-tabulate char-at size)
  (check-count "string-tabulate" size)
  (tabulate "string-tabulate" (checked-procedure "string-tabulate" char-at) size))

(define (backwards who chars)
  (let ((result (make-string (length (checked-list who chars)))))
    (do ((chars chars (cdr chars))
         (index (fx- (string-length result) 1) (fx- index 1)))
        ((null? chars) result)
      (string-set! result index (checked-char who (car chars))))))

(define (reverse-list->string chars) (backwards "reverse-list->string" chars))

;; Calls `finish` with the characters, the last first, and the final string.
(define (unfold who stop? mapper successor seed make-final finish)
  (checked-procedure who stop?)
  (checked-procedure who mapper)
  (checked-procedure who successor)
  (checked-procedure who make-final)
  (let loop ((seed seed) (chars '()))
    (if (stop? seed)
        (finish chars (make-final seed))
        (let ((char (checked-char who (mapper seed))))
          (loop (successor seed) (cons char chars))))))

(define (no-final seed) "")

(define-optional (string-unfold stop? mapper successor seed) (who "string-unfold")
                 ((base "") (make-final no-final))
  (unfold who stop? mapper successor seed make-final
          (lambda (chars final) (concatenate who (list base (backwards who chars) final)))))

(define-optional (string-unfold-right stop? mapper successor seed) (who "string-unfold-right")
                 ((base "") (make-final no-final))
  (unfold who stop? mapper successor seed make-final
          (lambda (chars final) (concatenate who (list final (list->string chars) base)))))

;;; From part of a string

(define (checked-size who string count)
  (let ((size (string-size who string)))
    (check-range who 0 count size)
    size))

(define (string-take string count)
  (checked-size "string-take" string count)
  (substring string 0 count))

(define (string-drop string count)
  (substring string count (checked-size "string-drop" string count)))

(define (string-take-right string count)
  (let ((size (checked-size "string-take-right" string count)))
    (substring string (fx- size count) size)))

(define (string-drop-right string count)
  (substring string 0 (fx- (checked-size "string-drop-right" string count) count)))

(define (blank who size fill)
  (check-count who size)
  (make-string size (checked-char who fill)))

(define-optional (string-pad string size) (who "string-pad") ((fill #\space) (start end string))
  (let* ((result (blank who size fill)) (kept (fxmin size (fx- end start))))
    (string-copy! result (fx- size kept) string (fx- end kept) end)
    result))

(define-optional (string-pad-right string size) (who "string-pad-right")
                 ((fill #\space) (start end string))
  (let* ((result (blank who size fill)) (kept (fxmin size (fx- end start))))
    (string-copy! result 0 string start (fx+ start kept))
    result))

(define-optional (string-trim string) (who "string-trim")
                 ((criterion char-whitespace?) (start end string))
  (substring string (find-left who #f criterion string start end) end))

(define-optional (string-trim-right string) (who "string-trim-right")
                 ((criterion char-whitespace?) (start end string))
  (substring string start (find-right who #f criterion string start end)))

(define-optional (string-trim-both string) (who "string-trim-both")
                 ((criterion char-whitespace?) (start end string))
  (let ((start (find-left who #f criterion string start end)))
    (substring string start (find-right who #f criterion string start end))))

;; The characters for which whether they match is `wanted?`.
(define (sift who wanted? criterion string start end)
  (checked-criterion who criterion)
  (let ((result (make-string (fx- end start))))
    (let loop ((index start) (count 0))
      (if (fx<? index end)
          (let ((char (string-ref string index)))
            (string-set! result count char)
            (loop (fx+ index 1)
                  (if (eq? wanted? (not (matches? criterion char))) count (fx+ count 1))))
          (substring result 0 count)))))

(define-optional (string-filter criterion string) (who "string-filter") ((start end string))
  (sift who #t criterion string start end))

(define-optional (string-reverse string) (who "string-reverse") ((start end string))
  (let ((result (make-string (fx- end start))))
    (do-range (index start end)
      (string-set! result (fx- (fx- end index) 1) (string-ref string index)))
    result))

;; The part from `from` to `to` of the range repeated without end. `to` may be #f, for one period.
(define (replicate who string from to start end)
  (define (checked value)
    (if (exact-integer? value) value (wrong-type who "an exact integer" value)))
  (checked from)
  (let* ((period (fx- end start))
         (size (if to (- (checked to) from) period)))
    (unless (and (fixnum? size) (fx>=? size 0) (or (eq? size 0) (fx>? period 0)))
      (out-of-range who to))
    (let ((offset (if (eq? size 0) 0 (modulo from period))))
      (tabulate who
                (lambda (index)
                  (string-ref string (fx+ start (fxremainder (fx+ offset index) period))))
                size))))

;;; From several strings

(define (concatenate who strings)
  (for-each (lambda (string) (checked-string who string)) (checked-list who strings))
  (apply string-append strings))

(define (string-concatenate strings) (concatenate "string-concatenate" strings))

(define (concatenate-reverse who strings final end)
  (checked-size who final end)
  (concatenate who (reverse (cons (slice final 0 end) (checked-list who strings)))))

(define-optional (string-concatenate-reverse strings) (who "string-concatenate-reverse")
                 ((final "") (end (string-size "string-concatenate-reverse" final)))
  (concatenate-reverse who strings final end))

(define (check-grammar who grammar empty?)
  (case grammar
    ((infix prefix suffix) #t)
    ((strict-infix)
     (when empty? (error (string-append who ": strict-infix allows no empty input"))))
    (else (wrong-type who "infix, strict-infix, prefix or suffix" grammar))))

(define-optional (string-join strings) (who "string-join") ((delimiter " ") (grammar 'infix))
  (checked-string who delimiter)
  (check-grammar who grammar (null? (checked-list who strings)))
  (do ((left (reverse strings) (cdr left))
       (parts (if (eq? grammar 'suffix) (list delimiter) '())
              (cons delimiter (cons (car left) parts))))
      ((null? left)
       (concatenate who (if (or (null? parts) (eq? grammar 'prefix)) parts (cdr parts))))))

(define-optional (string-replace string insert start end) (who "string-replace") ((from to insert))
  (check-range who start end (string-size who string))
  (string-append (substring string 0 start) (slice insert from to) (string-copy string end)))
