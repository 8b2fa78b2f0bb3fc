;;; Sums up each column of a table whose first row names the columns. The fields may be separated
;;; by commas, semicolons, tabs or bars. With -c, numbers have a decimal comma.
;;;
;;; usage: csv-summary [-c] [FILE]

(import (scheme base) (scheme char) (scheme file) (scheme process-context) (scheme write)
        (srfi 1) (srfi 69) (exprsc match) (exprsc ports) (exprsc unicode))

(define file-name "<stdin>")
(define line-number 0)

(define (say . parts)
  (for-each (lambda (part) (display part (current-error-port))) parts)
  (newline (current-error-port)))

(define (note line . parts) (apply say "csv-summary: " file-name ":" line ": " parts))

(define (refuse line . parts)
  (apply note line parts)
  (exit 1))

;;; Lines

;; Those that were read early, to find the separator.
(define sample '())

(define (read-text-line port line)
  (let ((text (guard (problem ((file-error? problem) (refuse line (error-object-message problem))))
                (read-line port))))
    (when (and (string? text) (memv #\null (string->list text)))
      (refuse line "a null character: this is not text, or is UTF-16 with no byte-order mark"))
    text))

(define (take-sample! port)
  (let loop ((lines '()) (count 1))
    (let ((line (read-text-line port count)))
      (if (and (string? line) (< count 20))
          (loop (cons line lines) (+ count 1))
          (set! sample (reverse (cons line lines)))))))

(define (next-line! port)
  (set! line-number (+ line-number 1))
  (match sample
    (() (read-text-line port line-number))
    ((line . rest) (set! sample rest) line)))

;; The one that stands outside quotes in the most lines of the sample, or #f. Excel may state it.
(define (find-separator! port)
  (define (separates? separator line)
    (let scan ((chars (if (string? line) (string->list line) '())) (quoted? #f))
      (and (pair? chars)
           (or (and (not quoted?) (char=? (car chars) separator))
               (scan (cdr chars) (if (char=? (car chars) #\") (not quoted?) quoted?))))))
  (define (score separator) (count (lambda (line) (separates? separator line)) sample))
  (match (and (string? (car sample)) (string->list (car sample)))
    ((#\s #\e #\p #\= separator) (next-line! port) separator)
    (_ (fold (lambda (other best) (if (> (score other) (score (or best #\null))) other best))
             #f
             '(#\tab #\; #\, #\|)))))

;;; Records

(define (blank? char) (or (char-whitespace? char) (memv char '(#\x200b #\xfeff))))

(define (field-text reversed)
  (string-normalize-nfc (list->string (drop-while blank? (reverse (drop-while blank? reversed))))))

;; The fields of the next record that has anything in it, or #f.
(define (next-record! port separator)
  (define start (+ line-number 1))
  (define (plain chars field fields)
    (cond ((null? chars) (reverse (cons (field-text field) fields)))
          ((eqv? (car chars) separator) (plain (cdr chars) '() (cons (field-text field) fields)))
          ((and (char=? (car chars) #\") (every blank? field)) (quoted (cdr chars) '() fields))
          (else (plain (cdr chars) (cons (car chars) field) fields))))
  (define (quoted chars field fields)
    (match chars
      (()
       (let ((line (next-line! port)))
         (when (eof-object? line) (refuse start "a quotation mark is never closed"))
         (quoted (string->list line) (cons #\newline field) fields)))
      ((#\" #\" . rest) (quoted rest (cons #\" field) fields))
      ((#\" . rest) (plain rest field fields))
      ((char . rest) (quoted rest (cons char field) fields))))
  (let* ((line (next-line! port)) (fields (and (string? line) (plain (string->list line) '() '()))))
    (if (and fields (every empty? fields)) (next-record! port separator) fields)))

(define (empty? field) (string=? field ""))

;; A row that fills only one of several columns is a title.
(define (read-header! port separator)
  (let ((fields (or (next-record! port separator) (refuse line-number "there is no table"))))
    (cond ((and separator (= (length (remove empty? fields)) 1))
           (note line-number "skipped as a title")
           (read-header! port separator))
          (else (reverse (drop-while empty? (reverse fields)))))))

;;; Columns

;; `numbers` is how many of the `filled` fields are numbers. `stray` is the first that is not, with
;; its line, and `seen` holds each different one.
(define-record-type column
  (make-column name filled numbers sum least greatest stray seen)
  column?
  (name column-name)
  (filled filled set-filled!)
  (numbers numbers set-numbers!)
  (sum sum set-sum!)
  (least least set-least!)
  (greatest greatest set-greatest!)
  (stray stray set-stray!)
  (seen seen))

(define (new-column name) (make-column name 0 0 0 #f #f #f (make-hash-table string=? string-hash)))

(define (digit? char) (char<=? #\0 char #\9))

;; Exact, so that a sum of prices is.
(define (field->number field point)
  (let ((chars (map (lambda (char)
                      (cond ((char=? char point) #\.)
                            ((char=? char #\−) #\-)
                            ((or (digit? char) (memv char '(#\+ #\- #\e #\E))) char)
                            (else #\?)))
                    (string->list field))))
    (and (<= (length (or (memv #\e chars) (memv #\E chars) '())) 5)
         (string->number (list->string (cons* #\# #\e chars))))))

(define (add-field! column field point)
  (unless (empty? field)
    (let ((number (field->number field point)))
      (set-filled! column (+ (filled column) 1))
      (hash-table-set! (seen column) (if number (number->string number) field) #t)
      (cond (number
             (set-numbers! column (+ (numbers column) 1))
             (set-sum! column (+ (sum column) number))
             (set-least! column (min number (or (least column) number)))
             (set-greatest! column (max number (or (greatest column) number))))
            ((not (stray column)) (set-stray! column (cons line-number field)))))))

;; Such as 1,234 or $5, which mean different amounts in different places.
(define (amount? field)
  (let ((chars (string->list field)) (marks (string->list ".,'’$€£%()")))
    (and (any digit? chars)
         (every (lambda (char) (or (digit? char) (blank? char) (memv char marks)))
                (if (char=? (car chars) #\-) (cdr chars) chars)))))

(define (column->row column rows)
  (define (shown number) (number->string (if (integer? number) number (inexact number))))
  (match (stray column)
    ((line . field)
     (when (or (positive? (numbers column)) (amount? field))
       (note line "\"" field "\" is not a plain number, so \"" (column-name column) "\" is text"
             (if (and (amount? field) (memv #\, (string->list field)))
                 "; -c reads a decimal comma"
                 ""))))
    (#f #f))
  (cons (column-name column)
        (map shown
             (cons* (- rows (filled column))
                    (hash-table-size (seen column))
                    (if (or (stray column) (zero? (filled column)))
                        '()
                        (list (least column) (greatest column) (sum column)
                              (/ (sum column) (filled column))))))))

;;; The summary

(define (print-table rows)
  (define (width index)
    (fold max 0 (filter-map (lambda (row)
                              (and (< index (length row)) (string-length (list-ref row index))))
                            rows)))
  (define widths (map width (iota (length (car rows)))))
  (define (padding cell width) (make-string (- width (string-length cell)) #\space))
  (for-each (lambda (row)
              (for-each display (list (car row) (padding (car row) (car widths))))
              (for-each (lambda (cell width)
                          (for-each display (list "  " (padding cell width) cell)))
                        (cdr row)
                        (cdr widths))
              (newline))
            rows))

;; Tables with semicolons mostly come from where 1.200 is more than a thousand.
(define (warn-of-doubts fields separator point)
  (define (grouped? field)
    (match (reverse (string->list field))
      (((? digit?) (? digit?) (? digit?) #\. (? digit?) . _) (field->number field point))
      (_ #f)))
  (when (member (string-downcase (car fields)) '("total" "totals" "total:" "grand total" "sum"))
    (note line-number "this row is counted, though it looks like a total"))
  (when (and (eqv? separator #\;) (not doubted-point?) (any grouped? fields))
    (set! doubted-point? #t)
    (note line-number "the point in \"" (find grouped? fields) "\" is taken to be a decimal one")))

(define doubted-point? #f)

(define (summarize port point)
  (reject-invalid-text! port)
  (take-sample! port)
  (let* ((separator (find-separator! port))
         (columns (map new-column (read-header! port separator)))
         (width (length columns)))
    (let loop ((rows 0))
      (let ((fields (next-record! port separator)))
        (cond ((not fields)
               (print-table (cons '("column" "empty" "distinct" "least" "greatest" "sum" "mean")
                                  (map (lambda (column) (column->row column rows)) columns)))
               (for-each display (list rows (if (= rows 1) " row\n" " rows\n"))))
              ((and (>= (length fields) width) (every empty? (drop fields width)))
               (warn-of-doubts fields separator point)
               (for-each (lambda (column field) (add-field! column field point)) columns fields)
               (loop (+ rows 1)))
              (else
               (refuse line-number "the header has " width " fields, but this row has "
                       (length fields))))))))

(define (option? word) (and (> (string-length word) 0) (char=? (string-ref word 0) #\-)))

(let main ((arguments (cdr (command-line))) (point #\.))
  (match arguments
    (() (summarize (current-input-port) point))
    (("-c" . rest) (main rest #\,))
    (((and path (not (? option?))))
     (set! file-name path)
     (summarize (guard (problem ((file-error? problem)
                                 (say "csv-summary: " (error-object-message problem) ": " path)
                                 (exit 1)))
                  (open-input-file path))
                point))
    (_ (say "usage: csv-summary [-c] [FILE]") (exit 2))))
