;;; Strings, characters and symbols.

(define (string-head text end)
  (check-range "string-head" 0 end (string-size "string-head" text))
  (substring text 0 end))

(define (string-tail text start)
  (let ((end (string-size "string-tail" text)))
    (check-range "string-tail" start end end)
    (substring text start end)))

(define (string-pad-left text size . fill)
  (check-count "string-pad-left" size)
  (apply string-pad (checked-string "string-pad-left" text) size fill))

;; SRFI 13's trims only the left, and alone takes further arguments.
(define string-trim
  (case-lambda
    ((text) (string-trim-both (checked-string "string-trim" text)))
    ((text . options) (apply string-trim-left text options))))

;;; Searching

(define (search-forward who pattern text start)
  (let ((end (string-size who text)))
    (check-range who start end end)
    (string-contains text (checked-string who pattern) start)))

(define string-search-forward
  (case-lambda
    ((pattern text) (string-search-forward pattern text 0))
    ((pattern text start) (search-forward "string-search-forward" pattern text start))))

(define (substring? pattern text) (and (search-forward "substring?" pattern text 0) #t))

(define (string-search-all pattern text)
  (let loop ((start 0))
    (let ((found (search-forward "string-search-all" pattern text start)))
      (cond ((not found) '())
            ((= found (string-length text)) (list found))
            (else (cons found (loop (+ found 1))))))))

;; Gives the index at which the last match ends.
(define (string-search-backward pattern text end)
  (check-range "string-search-backward" 0 end (string-size "string-search-backward" text))
  (checked-string "string-search-backward" pattern)
  (let ((found (string-contains (string-reverse text 0 end) (string-reverse pattern))))
    (and found (- end found))))

;; With no separator, splits into words. SRFI 130's takes a string, and further arguments.
(define string-split
  (case-lambda
    ((text)
     (remove-if string-null? (string-split text char-whitespace?)))
    ((text separator)
     (if (string? separator)
         (split-at-string text separator)
         (let loop ((start 0) (text (checked-string "string-split" text)))
           (let ((end (string-index text separator start)))
             (if end
                 (cons (substring text start end) (loop (+ end 1) text))
                 (list (string-tail text start)))))))
    ((text separator . options) (apply split-at-string text separator options))))

;;; Characters

(define (char-ascii? char) (char<? (checked-char "char-ascii?" char) #\x80))

(define (char-alphanumeric? char)
  (or (char-alphabetic? (checked-char "char-alphanumeric?" char)) (char-numeric? char)))

(define char->digit
  (case-lambda
    ((char) (char->digit char 10))
    ((char radix)
     (check-radix "char->digit" radix)
     (let* ((lower (char-downcase (checked-char "char->digit" char)))
            (digit (if (char<=? #\a lower #\z)
                       (+ (- (char->integer lower) (char->integer #\a)) 10)
                       (digit-value lower))))
       (and digit (< digit radix) digit)))))

(define digit->char
  (case-lambda
    ((digit) (digit->char digit 10))
    ((digit radix)
     (check-radix "digit->char" radix)
     (and (< -1 (checked-integer "digit->char" digit) radix)
          (string-ref "0123456789abcdefghijklmnopqrstuvwxyz" digit)))))

;;; Symbols

(define (symbol-name who symbol) (symbol->string (checked-symbol who symbol)))

(define (symbol-append . symbols)
  (string->symbol
   (apply string-append (map (lambda (symbol) (symbol-name "symbol-append" symbol)) symbols))))

(define (symbol . parts) (string->symbol (apply string-append (map displayed parts))))

(define symbol<?
  (chained-lambda (a b) (string<? (symbol-name "symbol<?" a) (symbol-name "symbol<?" b))))
