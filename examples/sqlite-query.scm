;;; Runs SQL on an SQLite database, and writes the rows as CSV under a line of column names. Each
;;; VALUE is bound as text to the next `?`. With no SQL it reads that from standard input. The
;;; database is only read, and must exist, unless -w is given. Build it with `-l sqlite3`.
;;;
;;; usage: sqlite-query [-w] DATABASE [SQL [VALUE...]]

(import (scheme base) (scheme process-context) (exprsc foreign) (exprsc match) (exprsc ports))

(define open-database (foreign-procedure "sqlite3_open_v2" (string void* int string) int))
(define close-database (foreign-procedure "sqlite3_close_v2" (void*) int))
(define wait-when-busy (foreign-procedure "sqlite3_busy_timeout" (void* int) int))
(define last-complaint (foreign-procedure "sqlite3_errmsg" (void*) string))
(define prepare (foreign-procedure "sqlite3_prepare_v2" (void* void* int void* void*) int))
(define parameter-count (foreign-procedure "sqlite3_bind_parameter_count" (void*) int))
(define bind-text (foreign-procedure "sqlite3_bind_text" (void* int string int iptr) int))
(define step (foreign-procedure "sqlite3_step" (void*) int))
(define finalize (foreign-procedure "sqlite3_finalize" (void*) int))
(define column-count (foreign-procedure "sqlite3_column_count" (void*) int))
(define column-name (foreign-procedure "sqlite3_column_name" (void* int) u8*))
(define column-type (foreign-procedure "sqlite3_column_type" (void* int) int))
(define column-address (foreign-procedure "sqlite3_column_blob" (void* int) void*))
(define column-size (foreign-procedure "sqlite3_column_bytes" (void* int) int))
(define copy-from-c! (foreign-procedure "memcpy" (u8* void* size_t) void))
(define copy-to-c (foreign-procedure "strdup" (string) void*))

;; From sqlite3.h.
(define-values (ok row done) (values 0 100 101))
(define-values (blob null) (values 4 5))
(define-values (read-only read-write create) (values 1 2 4))
;; Tells SQLite to copy a value. It must, since the collector may move a string after the call.
(define transient -1)

(define (fail status . parts)
  (write-bytevector (name->bytevector (apply string-append parts)) (current-error-port))
  (newline (current-error-port))
  (exit status))

(define (check database wanted code)
  (unless (= code wanted) (fail 1 "sqlite-query: " (last-complaint database))))

;; Two places for C to leave an address in.
(define word (foreign-sizeof 'void*))
(define first-result (foreign-alloc (* 2 word)))
(define second-result (+ first-result word))
(define (address-in place) (foreign-ref 'void* place 0))

;;; Writing CSV

(define (needs-quotes? bytes)
  (let search ((index 0))
    (and (< index (bytevector-length bytes))
         (or (memv (integer->char (bytevector-u8-ref bytes index)) '(#\, #\" #\newline #\return))
             (search (+ index 1))))))

(define (for-each-byte action bytes)
  (do ((index 0 (+ index 1))) ((= index (bytevector-length bytes)))
    (action (bytevector-u8-ref bytes index))))

;; Empty text is quoted, which tells it from NULL.
(define (write-text bytes)
  (cond ((or (zero? (bytevector-length bytes)) (needs-quotes? bytes))
         (write-char #\")
         (for-each-byte (lambda (byte)
                          (when (= byte (char->integer #\")) (write-u8 byte))
                          (write-u8 byte))
                        bytes)
         (write-char #\"))
        (else (write-bytevector bytes))))

(define (write-hexadecimal bytes)
  (for-each-byte (lambda (byte)
                   (when (< byte 16) (write-char #\0))
                   (write-string (number->string byte 16)))
                 bytes))

(define (write-line statement write-column)
  (do ((column 0 (+ column 1))) ((= column (column-count statement)) (newline))
    (unless (zero? column) (write-char #\,))
    (write-column statement column)))

(define (write-name statement column)
  (write-text (column-name statement column)))

;; SQLite spells a number itself, when it is asked for the bytes of one.
(define (write-value statement column)
  (let ((type (column-type statement column)))
    (unless (= type null)
      (let* ((address (column-address statement column))
             (bytes (make-bytevector (column-size statement column))))
        (copy-from-c! bytes address (bytevector-length bytes))
        (if (= type blob) (write-hexadecimal bytes) (write-text bytes))))))

;;; Running SQL

;; Gives a statement as many of `texts` as it takes, and yields the rest.
(define (bind! database statement texts)
  (do ((number 1 (+ number 1)) (texts texts (cdr texts)))
      ((> number (parameter-count statement)) texts)
    (when (null? texts) (fail 2 "sqlite-query: there are more parameters than values"))
    (check database ok (bind-text statement number (car texts) -1 transient))))

(define (run-statement database statement)
  (let next ((code (step statement)) (first? #t))
    (unless (= code row) (check database done code))
    (when (and first? (positive? (column-count statement))) (write-line statement write-name))
    (when (= code row)
      (write-line statement write-value)
      (next (step statement) #f)))
  (finalize statement))

;; `sql` is the address of a C string. SQLite takes one statement, and says where the next begins.
(define (run-script database sql texts)
  (cond ((positive? (foreign-ref 'unsigned-8 sql 0))
         (check database ok (prepare database sql -1 first-result second-result))
         (let* ((statement (address-in first-result))
                (rest (address-in second-result))
                (texts (if (zero? statement) texts (bind! database statement texts))))
           (unless (zero? statement) (run-statement database statement))
           (run-script database rest texts)))
        ((pair? texts) (fail 2 "sqlite-query: there are more values than parameters"))))

(define (standard-input)
  (let ((all (open-output-string)))
    (do ((part (read-string 65536) (read-string 65536)))
        ((eof-object? part) (get-output-string all))
      (write-string part all))))

(define (main mode path words)
  (let* ((code (open-database path first-result mode #f)) (database (address-in first-result)))
    (unless (= code ok) (fail 1 "sqlite-query: " path ": " (last-complaint database)))
    (wait-when-busy database 5000)
    (match words
      (() (run-script database (copy-to-c (standard-input)) '()))
      ((sql . texts) (run-script database (copy-to-c sql) texts)))
    (check database ok (close-database database))))

(define (operand? word) (not (and (> (string-length word) 0) (char=? (string-ref word 0) #\-))))

(match (cdr (command-line))
  (("-w" (? operand? path) . words) (main (+ read-write create) path words))
  (((? operand? path) . words) (main read-only path words))
  (_ (fail 2 "usage: sqlite-query [-w] DATABASE [SQL [VALUE...]]")))
