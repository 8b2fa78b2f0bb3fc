;;; Input ports.

(define-library (core ports input)
  (export char-ready? check-input close-input-port file-input-port input-buffer input-folds-case?
          input-open? input-port? open-input-bytevector open-input-string peek-char peek-u8
          read-bytevector read-bytevector! read-char read-line read-string read-u8
          set-input-folds-case! u8-ready?)
  (import (core builtins) (core bytevectors) (core checks) (core exceptions) (core lists)
          (core ports common) (core primitives) (core strings))
  (begin
    ;; `buffer` is a string or a bytevector, and so tells the port's kind. What is yet to be read of
    ;; it runs from `index` to the limit for that kind. The other limit is 0, as both are once the
    ;; port is closed, so one comparison lets a read through.
    (define-record-type input-port
      (make-input-port file buffer index text-limit byte-limit open? folds-case?)
      input-port?
      (file input-file)
      (buffer input-buffer set-input-buffer!)
      (index input-index set-input-index!)
      (text-limit input-text-limit set-input-text-limit!)
      (byte-limit input-byte-limit set-input-byte-limit!)
      (open? input-open? set-input-open!)
      (folds-case? input-folds-case? set-input-folds-case!))

    (define input-buffer-size 8192)

    ;; Its buffer is made by the first read.
    (define (file-input-port file textual?)
      (make-input-port file (if textual? "" #u8()) 0 0 0 #t #f))

    (define (open-input-string string)
      (let ((copy (string-copy (checked-string "open-input-string" string))))
        (make-input-port #f copy 0 (string-length copy) 0 #t #f)))

    (define (open-input-bytevector bytes)
      (let ((size (bytevector-size "open-input-bytevector" bytes)))
        (make-input-port #f (%slice-bytes bytes 0 size) 0 0 size #t #f)))

    (define (close-input-port port)
      (when (input-open? (checked-input "close-input-port" port))
        (set-input-open! port #f)
        (set-input-text-limit! port 0)
        (set-input-byte-limit! port 0)
        (when (input-file port) (%close-file (input-file port)))
        (%void)))

    (define (check-input who port textual?)
      (unless (and (input-port? port) (input-open? port) (eq? textual? (string? (input-buffer port))))
        (wrong-type who (if textual? "an open textual input port" "an open binary input port") port)))

    ;; Says whether there is more to read, in a port whose buffer has run out.
    (define (refill! who port textual?)
      (check-input who port textual?)
      (and (input-file port)
           (begin
             (when (eq? 0
                        (if textual?
                            (string-length (input-buffer port))
                            (bytevector-length (input-buffer port))))
               (set-input-buffer! port
                                  (if textual?
                                      (make-string input-buffer-size)
                                      (make-bytevector input-buffer-size))))
             (let ((count (%get! (input-file port) (input-buffer port))))
               (unless (%fixnum? count) (raise-file-error count))
               (set-input-index! port 0)
               (if textual? (set-input-text-limit! port count) (set-input-byte-limit! port count))
               (%fx> count 0)))))

    (define (has-text? who port)
      (if (%unlikely (not (and (input-port? port) (%fx< (input-index port) (input-text-limit port)))))
          (refill! who port #t)
          #t))

    (define (has-bytes? who port)
      (if (%unlikely (not (and (input-port? port) (%fx< (input-index port) (input-byte-limit port)))))
          (refill! who port #f)
          #t))

    ;; Yields the index that the port had.
    (define (advance-input! port count)
      (let ((index (input-index port)))
        (set-input-index! port (%fx+ index count))
        index))

    ;;; Text

    (define read-char
      (port-lambda (read-char) (port input-cell)
        (if (has-text? "read-char" port)
            (%string-ref (input-buffer port) (advance-input! port 1))
            the-eof)))

    (define peek-char
      (port-lambda (peek-char) (port input-cell)
        (if (has-text? "peek-char" port) (%string-ref (input-buffer port) (input-index port)) the-eof)))

    (define char-ready?
      (port-lambda (char-ready?) (port input-cell)
        (check-input "char-ready?" port #t)
        (input-ready? port (input-text-limit port))))

    (define (input-ready? port limit)
      (or (%fx< (input-index port) limit) (not (input-file port)) (%file-ready? (input-file port))))

    (define (take-text! port end)
      (%slice-string (input-buffer port) (advance-input! port (%fx- end (input-index port))) end))

    ;; A line ends with a line feed, a carriage return, or both.
    (define read-line
      (port-lambda (read-line) (port input-cell)
        (let gather ((pieces '()))
          (if (has-text? "read-line" port)
              (let* ((end (line-end port)) (piece (take-text! port end)))
                (cond ((eq? end (input-text-limit port)) (gather (cons piece pieces)))
                      (else
                       (when (and (eq? (read-char port) #\return) (eq? (peek-char port) #\newline))
                         (read-char port))
                       (if (null? pieces) piece (join-pieces string-append (cons piece pieces))))))
              (join-pieces string-append pieces)))))

    (define (line-end port)
      (let ((buffer (input-buffer port)) (limit (input-text-limit port)))
        (let scan ((index (input-index port)))
          (if (or (eq? index limit)
                  (eq? (%string-ref buffer index) #\newline)
                  (eq? (%string-ref buffer index) #\return))
              index
              (scan (%fx+ index 1))))))

    ;; `pieces` are in reverse order. If there are none, the input has ended.
    (define (join-pieces join pieces)
      (cond ((null? pieces) the-eof)
            ((null? (cdr pieces)) (car pieces))
            (else (%apply join (reverse pieces)))))

    (define (smaller a b) (if (%fx< a b) a b))

    (define read-string
      (port-lambda (read-string count) (port input-cell)
        (check-count "read-string" count)
        (check-input "read-string" port #t)
        (let gather ((pieces (if (eq? count 0) (list (string)) '())) (left count))
          (if (and (%fx> left 0) (has-text? "read-string" port))
              (let ((size (smaller left (%fx- (input-text-limit port) (input-index port)))))
                (gather (cons (take-text! port (%fx+ (input-index port) size)) pieces)
                        (%fx- left size)))
              (join-pieces string-append pieces)))))

    ;;; Bytes

    (define read-u8
      (port-lambda (read-u8) (port input-cell)
        (if (has-bytes? "read-u8" port)
            (%bytevector-ref (input-buffer port) (advance-input! port 1))
            the-eof)))

    (define peek-u8
      (port-lambda (peek-u8) (port input-cell)
        (if (has-bytes? "peek-u8" port)
            (%bytevector-ref (input-buffer port) (input-index port))
            the-eof)))

    (define u8-ready?
      (port-lambda (u8-ready?) (port input-cell)
        (check-input "u8-ready?" port #f)
        (input-ready? port (input-byte-limit port))))

    (define read-bytevector
      (port-lambda (read-bytevector count) (port input-cell)
        (check-count "read-bytevector" count)
        (check-input "read-bytevector" port #f)
        (let gather ((pieces (if (eq? count 0) (list (bytevector)) '())) (left count))
          (if (and (%fx> left 0) (has-bytes? "read-bytevector" port))
              (let* ((size (smaller left (%fx- (input-byte-limit port) (input-index port))))
                     (start (advance-input! port size)))
                (gather (cons (%slice-bytes (input-buffer port) start (%fx+ start size)) pieces)
                        (%fx- left size)))
              (join-pieces bytevector-append pieces)))))

    (define read-bytevector!
      (ranged-port-lambda (read-bytevector! to) (port input-cell) (start end)
                          ("read-bytevector!" (bytevector-size "read-bytevector!" to))
        (let ((bytes (read-bytevector (%fx- end start) port)))
          (cond ((bytevector? bytes)
                 (%place! to start bytes)
                 (bytevector-length bytes))
                (else bytes)))))))
