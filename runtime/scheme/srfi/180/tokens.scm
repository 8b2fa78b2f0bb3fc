;;; The characters of JSON text, and its strings, numbers and words.

;; `source` is a port or a generator, and `ahead` is what a generator has given too early, or #f.
;; `count` is of the characters taken, `line-start` is that count where the line began, and
;; `last-count` is the most that it may reach. `text` holds the token that is being gathered.
(define-record-type json-scanner
  (new-scanner who source ahead count line line-start last-count text size)
  scanner?
  (who scanner-who)
  (source scanner-source)
  (ahead scanner-ahead set-scanner-ahead!)
  (count scanner-count set-scanner-count!)
  (line scanner-line set-scanner-line!)
  (line-start scanner-line-start set-scanner-line-start!)
  (last-count scanner-last-count set-scanner-last-count!)
  (text scanner-text set-scanner-text!)
  (size scanner-size set-scanner-size!))

(define (make-scanner who source)
  (unless (or (procedure? source)
              (and (input-port? source) (textual-port? source) (input-port-open? source)))
    (wrong-type who "an open textual input port or a generator" source))
  (new-scanner who source #f 0 1 0 #f (make-string 32) 0))

;; A limit as an exact integer, or #f if there is none.
(define (whole-limit limit)
  (and (finite? limit) (exact (floor limit))))

(define (peek scanner)
  (let ((source (scanner-source scanner)))
    (cond ((not (procedure? source)) (peek-char source))
          ((scanner-ahead scanner))
          (else
           (let ((char (source)))
             (unless (or (char? char) (eof-object? char))
               (wrong-type (scanner-who scanner) "a character" char))
             (set-scanner-ahead! scanner char)
             char)))))

;; Takes the character that `peek` has just given.
(define (advance! scanner)
  (let ((source (scanner-source scanner)) (count (scanner-count scanner)))
    (when (eq? count (scanner-last-count scanner))
      (refuse scanner "the text is longer than json-number-of-character-limit"))
    (set-scanner-count! scanner (+ count 1))
    (if (procedure? source) (set-scanner-ahead! scanner #f) (read-char source))))

(define (advance-past! scanner char)
  (advance! scanner)
  (when (eqv? char #\newline)
    (set-scanner-line! scanner (+ (scanner-line scanner) 1))
    (set-scanner-line-start! scanner (scanner-count scanner))))

(define (take-if! scanner char)
  (and (eqv? (peek scanner) char) (begin (advance! scanner) #t)))

(define (space? char) (memv char '(#\space #\newline #\return #\tab)))

;; Yields the character that comes after the space.
(define (skip-space! scanner)
  (let ((char (peek scanner)))
    (cond ((space? char)
           (advance-past! scanner char)
           (skip-space! scanner))
          (else char))))

;;; Errors

;; `count` is of the characters before the fault, which is on the current line.
(define (refuse-at scanner count reason)
  (json-error (scanner-who scanner)
              (string-append "line " (number->string (scanner-line scanner)) ", column "
                             (number->string (+ (- count (scanner-line-start scanner)) 1))
                             ": " reason)))

(define (refuse scanner reason) (refuse-at scanner (scanner-count scanner) reason))

(define (expected scanner what)
  (let ((char (peek scanner)))
    (refuse scanner
            (string-append "expected " what ", but found "
                           (cond ((eof-object? char) "the end of the input")
                                 ((char<=? #\! char #\~) (string char))
                                 (else
                                  (string-append "U+" (four-hex-digits (char->integer char)))))))))

;;; Tokens

(define (gather! scanner char)
  (let ((size (scanner-size scanner)) (text (scanner-text scanner)))
    (when (= size (string-length text)) (set-scanner-text! scanner (string-append text text)))
    (string-set! (scanner-text scanner) size char)
    (set-scanner-size! scanner (+ size 1))))

(define (gathered scanner) (substring (scanner-text scanner) 0 (scanner-size scanner)))

(define (scan-word! scanner word value)
  (string-for-each (lambda (char) (unless (take-if! scanner char) (expected scanner word))) word)
  value)

(define (scan-string! scanner)
  (advance! scanner)
  (set-scanner-size! scanner 0)
  (let loop ()
    (let ((char (peek scanner)))
      (when (or (eof-object? char) (char<? char #\space))
        (expected scanner "the end of the string"))
      (advance! scanner)
      (cond ((char=? char #\") (gathered scanner))
            (else
             (gather! scanner (if (char=? char #\\) (scan-escape! scanner) char))
             (loop))))))

(define escapes
  '((#\" . #\") (#\\ . #\\) (#\/ . #\/) (#\b . #\backspace) (#\f . #\xc) (#\n . #\newline)
    (#\r . #\return) (#\t . #\tab)))

(define (scan-escape! scanner)
  (cond ((take-if! scanner #\u) (scan-code-point! scanner))
        ((assv (peek scanner) escapes) => (lambda (escape) (advance! scanner) (cdr escape)))
        (else (expected scanner "an escape"))))

(define (scan-code-point! scanner)
  (let* ((start (- (scanner-count scanner) 2))
         (high (scan-code-unit! scanner))
         (low (and (<= #xd800 high #xdbff)
                   (take-if! scanner #\\)
                   (take-if! scanner #\u)
                   (scan-code-unit! scanner))))
    (cond ((not (<= #xd800 high #xdfff)) (integer->char high))
          ((and low (<= #xdc00 low #xdfff))
           (integer->char (+ #x10000 (* (- high #xd800) #x400) (- low #xdc00))))
          (else (refuse-at scanner start "half of a surrogate pair is no character")))))

(define (scan-code-unit! scanner)
  (do ((left 4 (- left 1))
       (unit 0 (let ((weight (or (hex-weight (peek scanner))
                                 (expected scanner "a hexadecimal digit"))))
                 (advance! scanner)
                 (+ (* unit 16) weight))))
      ((= left 0) unit)))

(define (digit? char) (and (char? char) (char<=? #\0 char #\9)))

(define (hex-weight char)
  (define (from first weight) (+ weight (- (char->integer char) (char->integer first))))
  (cond ((digit? char) (from #\0 0))
        ((eof-object? char) #f)
        ((char<=? #\a char #\f) (from #\a 10))
        ((char<=? #\A char #\F) (from #\A 10))
        (else #f)))

(define (scan-number! scanner)
  (define (keep-if! char)
    (and (take-if! scanner char) (begin (gather! scanner char) #t)))
  (define (keep-digits!)
    (unless (digit? (peek scanner)) (expected scanner "a digit"))
    (do ((char (peek scanner) (peek scanner))) ((not (digit? char)))
      (advance! scanner)
      (gather! scanner char)))
  (let ((start (scanner-count scanner)))
    (set-scanner-size! scanner 0)
    (keep-if! #\-)
    (unless (keep-if! #\0) (keep-digits!))
    (when (keep-if! #\.) (keep-digits!))
    (when (or (keep-if! #\e) (keep-if! #\E))
      (or (keep-if! #\+) (keep-if! #\-))
      (keep-digits!))
    ;; Otherwise `012` would be two texts, and `0x1` would begin with one.
    (let ((char (peek scanner)))
      (unless (or (memv char '(#\, #\] #\})) (space? char) (eof-object? char))
        (expected scanner "the end of the number")))
    (let ((number (string->number (gathered scanner))))
      (if (finite? number) number (refuse-at scanner start "the number is too large")))))
