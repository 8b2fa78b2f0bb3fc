;;; The procedures that SRFI 130 lacks, or gives another name or meaning.

;;; Searching

(define (index-left who wanted? criterion string start end)
  (let ((index (find-left who wanted? criterion string start end)))
    (and (fx<? index end) index)))

(define (index-right who wanted? criterion string start end)
  (let ((after (find-right who wanted? criterion string start end)))
    (and (fx>? after start) (fx- after 1))))

(define-optional (string-index string criterion) (who "string-index") ((start end string))
  (index-left who #t criterion string start end))

(define-optional (string-skip string criterion) (who "string-skip") ((start end string))
  (index-left who #f criterion string start end))

(define-optional (string-index-right string criterion) (who "string-index-right")
                 ((start end string))
  (index-right who #t criterion string start end))

(define-optional (string-skip-right string criterion) (who "string-skip-right")
                 ((start end string))
  (index-right who #f criterion string start end))

(define-optional (string-delete criterion string) (who "string-delete") ((start end string))
  (sift who #f criterion string start end))

(define-optional (string-tokenize string) (who "string-tokenize")
                 ((criterion char-set:graphic) (start end string))
  (let loop ((end end) (tokens '()))
    (let* ((to (find-right who #t criterion string start end))
           (from (find-right who #f criterion string start to)))
      (if (eq? to start) tokens (loop from (cons (substring string from to) tokens))))))

;;; Mapping

(define (mapped who procedure string start end)
  (checked-procedure who procedure)
  (tabulate who (lambda (index) (procedure (string-ref string (fx+ start index)))) (fx- end start)))

(define-optional (string-map procedure string) (who "string-map") ((start end string))
  (mapped who procedure string start end))

(define-optional (string-map! procedure string) (who "string-map!") ((start end string))
  (string-copy! string start (mapped who procedure string start end)))

(define-optional (string-for-each procedure string) (who "string-for-each") ((start end string))
  (checked-procedure who procedure)
  (do-range (index start end) (procedure (string-ref string index))))

(define-optional (string-for-each-index procedure string) (who "string-for-each-index")
                 ((start end string))
  (for-each-index who procedure start end))

;;; Copying

(define-optional (string-reverse! string) (who "string-reverse!") ((start end string))
  (string-copy! string start (string-reverse string start end)))

(define-optional (xsubstring string from) (who "xsubstring") ((to #f) (start end string))
  (replicate who string from to start end))

(define-optional (string-xcopy! target at string from) (who "string-xcopy!")
                 ((to #f) (start end string))
  (let ((copy (replicate who string from to start end)))
    (check-room who at (string-size who target) 0 (string-length copy))
    (string-copy! target at copy)))

(define-optional (substring/shared string) (who "substring/shared") ((start end string))
  (slice string start end))

(define (string-append/shared . strings) (concatenate "string-append/shared" strings))
(define (string-concatenate/shared strings) (concatenate "string-concatenate/shared" strings))

(define-optional (string-concatenate-reverse/shared strings)
                 (who "string-concatenate-reverse/shared")
                 ((final "") (end (string-size "string-concatenate-reverse/shared" final)))
  (concatenate-reverse who strings final end))
