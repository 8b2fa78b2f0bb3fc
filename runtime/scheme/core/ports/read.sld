;;; Reading data.

(define-library (core ports read)
  (export read)
  (import (core builtins) (core bytevectors) (core characters) (core checks) (core equivalence)
          (core exceptions) (core identity-tables) (core lists) (core numbers parsing)
          (core ports common) (core ports input) (core ports write) (core primitives)
          (core strings) (core symbols) (core uniform) (core vectors))
  (begin
    (define read
      (port-lambda (read) (port input-cell)
        (check-input "read" port #t)
        (let* ((labels (make-read-labels '() #f))
               (item (read-item port labels)))
          (cond ((punctuation? item) (raise-read-error "read: unexpected" (punctuation-text item)))
                ((%unlikely (read-labels-unfinished? labels))
                 (resolve-labels! item (make-identity-table)))
                (else item)))))

    ;; What `read-item` yields for a closing bracket or a dot.
    (define-record-type punctuation (make-punctuation text) punctuation? (text punctuation-text))

    (define closing-parenthesis (make-punctuation ")"))
    (define closing-bracket (make-punctuation "]"))
    (define closing-brace (make-punctuation "}"))
    (define dot (make-punctuation "."))

    ;; A datum, some punctuation, or the end of the input.
    (define (read-item port labels)
      (let ((char (read-char port)))
        (case char
          ((#\() (read-list port labels closing-parenthesis))
          ((#\[) (read-list port labels closing-bracket))
          ((#\{) (read-list port labels closing-brace))
          ((#\)) closing-parenthesis)
          ((#\]) closing-bracket)
          ((#\}) closing-brace)
          ((#\") (read-quoted port #\"))
          ((#\|) (string->symbol (read-quoted port #\|)))
          ((#\#) (read-after-hash port labels))
          ((#\') (list 'quote (read-datum port labels)))
          ((#\`) (list 'quasiquote (read-datum port labels)))
          ((#\,)
           (let ((keyword (if (skip-char? #\@ port) 'unquote-splicing 'unquote)))
             (list keyword (read-datum port labels))))
          ((#\;) (skip-line port) (read-item port labels))
          (else
           (cond ((not (char? char)) char)
                 ((or (char-whitespace? char) (eq? char #\xfeff)) (read-item port labels))
                 (else (word->item (read-word char port) port)))))))

    (define (read-datum port labels)
      (let ((item (read-item port labels)))
        (if (or (punctuation? item) (eof-object? item)) (misplaced item) item)))

    (define (misplaced item)
      (if (punctuation? item)
          (raise-read-error "read: unexpected" (punctuation-text item))
          (raise-read-error "read: the input ends inside a datum")))

    (define (next-char port)
      (let ((char (read-char port)))
        (if (char? char) char (misplaced char))))

    (define (skip-char? char port)
      (and (eq? (peek-char port) char) (read-char port) #t))

    ;; It leaves the end of the line, or of the input, to be read.
    (define (skip-line port)
      (let ((char (peek-char port)))
        (when (and (char? char) (not (eq? char #\newline)) (not (eq? char #\return)))
          (read-char port)
          (skip-line port))))

    (define (read-list port labels closer)
      (let loop ((first? #t))
        (let ((item (read-item port labels)))
          (cond ((eq? item closer) '())
                ((and (eq? item dot) (not first?))
                 (let* ((tail (read-datum port labels)) (end (read-item port labels)))
                   (cond ((eq? end closer) tail)
                         ((or (punctuation? end) (eof-object? end)) (misplaced end))
                         (else (raise-read-error "read: a second datum after a dot" end)))))
                ((or (punctuation? item) (eof-object? item)) (misplaced item))
                (else (cons item (loop #f)))))))

    (define (read-elements port labels)
      (let ((elements (read-list port labels closing-parenthesis)))
        (if (list? elements) elements (misplaced dot))))

    ;;; Words

    (define (delimiter? char)
      (case char
        ((#\( #\) #\[ #\] #\{ #\} #\" #\; #\|) #t)
        (else (or (not (char? char)) (char-whitespace? char)))))

    ;; The characters from `first`, which has been read, up to a delimiter.
    (define (read-word first port)
      (let loop ((count 1) (reversed (list first)))
        (if (delimiter? (peek-char port))
            (reversed->string reversed count)
            (loop (%fx+ count 1) (cons (read-char port) reversed)))))

    (define (reversed->string reversed count)
      (let ((result (%make-characters count #\null)))
        (let loop ((index (%fx- count 1)) (rest reversed))
          (when (pair? rest)
            (string-set! result index (car rest))
            (loop (%fx- index 1) (cdr rest))))
        result))

    (define (word->item word port)
      (let ((first (string-ref word 0)))
        (cond ((and (eq? first #\.) (eq? (string-length word) 1)) dot)
              ((and (between? (char->integer first) #\+ #\9) (string->number word)))
              (else (string->symbol (folded word port))))))

    (define (folded word port)
      (if (%unlikely (input-folds-case? port)) (string-foldcase word) word))

    ;; In a string any line ending stands for a line feed, but a symbol keeps its characters.
    (define (read-quoted port quote-mark)
      (let loop ((count 0) (reversed '()))
        (let ((char (next-char port)))
          (cond ((eq? char quote-mark) (reversed->string reversed count))
                ((cond ((%unlikely (eq? char #\\)) (read-escape port))
                       ((%unlikely (and (eq? char #\return) (eq? quote-mark #\")))
                        (skip-char? #\newline port)
                        #\newline)
                       (else char))
                 => (lambda (char) (loop (%fx+ count 1) (cons char reversed))))
                (else (loop count reversed))))))

    ;; The character that an escape stands for, or #f if it only continues the line.
    (define (read-escape port)
      (define (skip-blanks)
        (when (or (skip-char? #\space port) (skip-char? #\tab port)) (skip-blanks)))
      (let ((char (next-char port)))
        (case char
          ((#\" #\\ #\|) char)
          ((#\x #\X)
           (let ((digits (if (delimiter? (peek-char port)) "" (read-word (read-char port) port))))
             (or (and (skip-char? #\; port) (hexadecimal->char digits))
                 (raise-read-error "read: a bad escape" digits))))
          ((#\space #\tab)
           (skip-blanks)
           (if (memq (peek-char port) '(#\newline #\return)) (read-escape port) (bad-escape char)))
          ((#\newline #\return)
           (when (eq? char #\return) (skip-char? #\newline port))
           (skip-blanks)
           #f)
          (else (or (key-of char mnemonic-escapes) (bad-escape char))))))

    (define (bad-escape char) (raise-read-error "read: an unknown escape" char))

    (define (key-of value entries)
      (cond ((null? entries) #f)
            ((equal? (cdr (car entries)) value) (car (car entries)))
            (else (key-of value (cdr entries)))))

    (define (hexadecimal->char digits)
      (let ((code (string->number digits 16)))
        (and (scalar-value? code) (%integer->char code))))

    ;;; What follows a `#`

    (define (read-after-hash port labels)
      (let ((char (next-char port)))
        (cond ((eq? char #\() (list->vector (read-elements port labels)))
              ((%unlikely (not (and (memq char '(#\t #\f)) (delimiter? (peek-char port)))))
               (read-other-hash char port labels))
              (else (eq? char #\t)))))

    (define (read-other-hash char port labels)
      (case char
        ((#\\) (read-character port))
        ((#\;) (read-datum port labels) (read-item port labels))
        ((#\|) (skip-block-comment port) (read-item port labels))
        ((#\0 #\1 #\2 #\3 #\4 #\5 #\6 #\7 #\8 #\9) (read-label (digit-value char) port labels))
        (else (read-hash-word (string-foldcase (read-word char port)) port labels))))

    (define (read-hash-word word port labels)
      (cond ((member word '("t" "true")) #t)
            ((member word '("f" "false")) #f)
            ((member word '("!fold-case" "!no-fold-case"))
             (set-input-folds-case! port (string=? word "!fold-case"))
             (read-item port labels))
            ((and (string=? word "u8") (skip-char? #\( port))
             (let ((bytes (read-elements port labels)))
               (for-each (lambda (byte)
                           (unless (and (%fixnum? byte) (eq? byte (%fxand byte 255)))
                             (raise-read-error "read: not a byte" byte)))
                         bytes)
               (list->bytevector bytes)))
            ((and (uniform-tag? word) (skip-char? #\( port))
             (or (list->uniform word (read-elements port labels))
                 (raise-read-error "read: an element does not fit" word)))
            ((string->number (string-append "#" word)))
            (else (raise-read-error "read: unknown syntax" (string-append "#" word)))))

    ;; Those that are read, but never written.
    (define other-character-names
      '((#\linefeed . "linefeed") (#\nul . "nul") (#\page . "page") (#\rubout . "rubout")
        (#\vtab . "vtab")))

    (define (read-character port)
      (let* ((first (next-char port))
             (word (if (delimiter? first) (string first) (read-word first port))))
        (cond ((eq? (string-length word) 1) first)
              ((let ((name (string-foldcase word)))
                 (or (key-of name character-names) (key-of name other-character-names))))
              ((and (memq first '(#\x #\X)) (hexadecimal->char (substring word 1))))
              (else (raise-read-error "read: an unknown character" word)))))

    (define (skip-block-comment port)
      (let ((char (next-char port)))
        (unless (and (eq? char #\|) (skip-char? #\# port))
          (when (and (eq? char #\#) (skip-char? #\| port)) (skip-block-comment port))
          (skip-block-comment port))))

    ;;; Labels

    ;; `unfinished?` says that a label was used within its own datum, where its placeholder now
    ;; stands.
    (define-record-type read-labels
      (make-read-labels entries unfinished?)
      read-labels?
      (entries read-labels-entries set-read-labels-entries!)
      (unfinished? read-labels-unfinished? set-read-labels-unfinished!))

    (define-record-type placeholder
      (make-placeholder finished? datum)
      placeholder?
      (finished? placeholder-finished? set-placeholder-finished!)
      (datum placeholder-datum set-placeholder-datum!))

    (define (read-label number port labels)
      (let ((char (next-char port)))
        (cond ((eq? char #\=) (read-labelled number port labels))
              ((and (eq? char #\#) (assq number (read-labels-entries labels)))
               => (lambda (entry) (labelled-datum (cdr entry) labels)))
              ((and (digit-value char) (%fx< number 1000000000))
               (read-label (%fx+ (%fx* number 10) (digit-value char)) port labels))
              (else (raise-read-error "read: a bad label" number)))))

    (define (read-labelled number port labels)
      (let ((placeholder (make-placeholder #f #f)))
        (set-read-labels-entries! labels
                                  (cons (cons number placeholder) (read-labels-entries labels)))
        (let ((datum (read-datum port labels)))
          (when (eq? datum placeholder) (raise-read-error "read: a label stands for itself" number))
          (set-placeholder-datum! placeholder datum)
          (set-placeholder-finished! placeholder #t)
          datum)))

    (define (labelled-datum placeholder labels)
      (cond ((placeholder-finished? placeholder) (placeholder-datum placeholder))
            (else (set-read-labels-unfinished! labels #t) placeholder)))

    (define (resolve-labels! datum seen)
      (cond ((placeholder? datum) (resolve-labels! (placeholder-datum datum) seen))
            ((and (or (pair? datum) (vector? datum)) (not (note-value (identity-note! seen datum))))
             (set-note-value! (identity-note! seen datum) #t)
             (if (pair? datum)
                 (begin (set-car! datum (resolve-labels! (car datum) seen))
                        (set-cdr! datum (resolve-labels! (cdr datum) seen)))
                 (do-range (index 0 (vector-length datum))
                   (vector-set! datum index (resolve-labels! (vector-ref datum index) seen))))
             datum)
            (else datum)))))
