;;; Case, which this SRFI maps one character to one.

(define (fold-case char) (char-downcase (char-upcase char)))

(define (title-case? char) (char-set-contains? char-set:title-case char))
(define (cased? char) (or (char-lower-case? char) (char-upper-case? char) (title-case? char)))

;; Title case is upper case, but for two groups. Each digraph such as "dz" has its upper, title and
;; lower case in a row, and Georgian does not begin words with capitals.
(define (char-titlecase char)
  (let* ((upper (char-upcase char)) (code (char->integer upper)))
    (cond ((and (fx<? code #x200) (title-case? (integer->char (fx+ code 1))))
           (integer->char (fx+ code 1)))
          ((char<=? #\x10d0 char #\x10ff) char)
          (else upper))))

(define (titlecased who string start end)
  (tabulate who
            (lambda (offset)
              (let ((index (fx+ start offset)))
                (if (and (fx>? offset 0) (cased? (string-ref string (fx- index 1))))
                    (char-downcase (string-ref string index))
                    (char-titlecase (string-ref string index)))))
            (fx- end start)))

(define-optional (string-titlecase string) (who "string-titlecase") ((start end string))
  (titlecased who string start end))

(define-optional (string-titlecase! string) (who "string-titlecase!") ((start end string))
  (string-copy! string start (titlecased who string start end)))

(define-optional (string-upcase string) (who "string-upcase") ((start end string))
  (mapped who char-upcase string start end))

(define-optional (string-upcase! string) (who "string-upcase!") ((start end string))
  (string-copy! string start (mapped who char-upcase string start end)))

(define-optional (string-downcase string) (who "string-downcase") ((start end string))
  (mapped who char-downcase string start end))

(define-optional (string-downcase! string) (who "string-downcase!") ((start end string))
  (string-copy! string start (mapped who char-downcase string start end)))

;;; Ignoring case

(define-optional (string-hash-ci string) (who "string-hash-ci") ((bound 0) (start end string))
  (unless (and (exact-integer? bound) (>= bound 0))
    (wrong-type who "an exact integer from zero up" bound))
  (string-hash (mapped who fold-case string start end) bound))

(define-optional (string-prefix-length-ci a b) (who "string-prefix-length-ci")
                 ((start-a end-a a) (start-b end-b b))
  (common-prefix fold-case a b start-a end-a start-b end-b))

(define-optional (string-suffix-length-ci a b) (who "string-suffix-length-ci")
                 ((start-a end-a a) (start-b end-b b))
  (common-suffix fold-case a b start-a end-a start-b end-b))

(define-optional (string-prefix-ci? a b) (who "string-prefix-ci?")
                 ((start-a end-a a) (start-b end-b b))
  (eq? (common-prefix fold-case a b start-a end-a start-b end-b) (fx- end-a start-a)))

(define-optional (string-suffix-ci? a b) (who "string-suffix-ci?")
                 ((start-a end-a a) (start-b end-b b))
  (eq? (common-suffix fold-case a b start-a end-a start-b end-b) (fx- end-a start-a)))

;; The text is folded only as far as it is searched.
(define-optional (string-contains-ci text pattern) (who "string-contains-ci")
                 ((start end text) (from to pattern))
  (let* ((folded (mapped who fold-case pattern from to))
         (size (string-length folded))
         (restarts (make-kmp-restart-vector folded eq?)))
    (let loop ((index start) (matched 0))
      (cond ((eq? matched size) (fx- index size))
            ((eq? index end) #f)
            (else (loop (fx+ index 1)
                        (advance folded restarts (fold-case (string-ref text index)) matched
                                 eq? 0)))))))
