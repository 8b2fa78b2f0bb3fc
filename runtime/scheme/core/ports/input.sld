;;; Input ports.

(define-library (core ports input)
  (export char-ready? check-input close-input-port file-input-port input-file input-folds-case?
          input-open? input-port? input-text input-twin open-input-bytevector open-input-string
          peek-char peek-u8 read-bytevector read-bytevector! read-char read-line read-string read-u8
          reject-invalid-text! set-input-folds-case! two-way-port u8-ready?)
  (import (core builtins) (core bytevectors) (core checks) (core exceptions) (core lists)
          (core ports common) (core primitives) (core strings))
  (begin
    ;; A textual port has a string for `text`. One that gives bytes, as any file does, has a
    ;; bytevector for `bytes`. What is yet to be read is in one of the two, from `index` to the
    ;; limit for that kind. The other limit is 0, as both are once the port is closed, so one
    ;; comparison lets a read through. `ended?` keeps an end of file until a read yields it, since a
    ;; terminal tells of it only once. A port that is also for output has an output port
    ;; as its `twin`.
    (define-record-type input-port
      (make-input-port file twin text bytes index text-limit byte-limit open? ended? folds-case?)
      input-port?
      (file input-file)
      (twin input-twin)
      (text input-text set-input-text!)
      (bytes input-bytes set-input-bytes!)
      (index input-index set-input-index!)
      (text-limit input-text-limit set-input-text-limit!)
      (byte-limit input-byte-limit set-input-byte-limit!)
      (open? input-open? set-input-open!)
      (ended? input-ended? set-input-ended!)
      (folds-case? input-folds-case? set-input-folds-case!))

    (define input-buffer-size 8192)

    ;; Each of its buffers is made by the first read that needs it.
    (define (file-input-port file textual?)
      (make-input-port file #f (and textual? "") #u8() 0 0 0 #t #f #f))

    (define (two-way-port file twin) (make-input-port file twin #f #u8() 0 0 0 #t #f #f))

    (define (open-input-string string)
      (let ((copy (string-copy (checked-string "open-input-string" string))))
        (make-input-port #f #f copy #f 0 (string-length copy) 0 #t #f #f)))

    (define (open-input-bytevector bytes)
      (let ((size (bytevector-size "open-input-bytevector" bytes)))
        (make-input-port #f #f #f (%slice-bytes bytes 0 size) 0 0 size #t #f #f)))

    (define (close-input-port port)
      (when (input-open? (checked-input "close-input-port" port))
        (set-input-open! port #f)
        (empty! port)
        (let ((failure (and (input-file port) (%close-file (input-file port)))))
          (when failure (raise-file-error failure)))))

    (define (check-input who port textual?)
      (unless (and (input-port? port)
                   (input-open? port)
                   (if textual? (input-text port) (input-bytes port)))
        (wrong-type who
                    (if textual? "an open textual input port" "an open binary input port")
                    port)))

    ;;; Buffers

    (define (empty! port)
      (set-input-index! port 0)
      (set-input-text-limit! port 0)
      (set-input-byte-limit! port 0))

    ;; Empties the buffers of a file's port, and leaves with the runtime what was yet to be read.
    (define (give-back! port)
      (let ((file (input-file port)) (index (input-index port)))
        (cond ((%fx< index (input-text-limit port)) (%unget! file (input-text port) index))
              ((%fx< index (input-byte-limit port)) (%unget! file (input-bytes port) index)))
        (empty! port)))

    (define (text-buffer port)
      (when (eq? (string-length (input-text port)) 0)
        (set-input-text! port (make-string input-buffer-size)))
      (input-text port))

    (define (byte-buffer port)
      (when (eq? (bytevector-length (input-bytes port)) 0)
        (set-input-bytes! port (make-bytevector input-buffer-size)))
      (input-bytes port))

    ;; Says whether there is more to read, in a port whose buffer of that kind has run out.
    (define (refill! who port textual?)
      (check-input who port textual?)
      (and (input-file port)
           (not (input-ended? port))
           (let ((buffer (if textual? (text-buffer port) (byte-buffer port))))
             (give-back! port)
             (let ((count (%get! (input-file port) buffer)))
               (unless (%fixnum? count) (raise-file-error count))
               (if textual? (set-input-text-limit! port count) (set-input-byte-limit! port count))
               (set-input-ended! port (eq? count 0))
               (%fx> count 0)))))

    (define (has-text? who port)
      (if (%unlikely (not (and (input-port? port)
                               (%fx< (input-index port) (input-text-limit port)))))
          (refill! who port #t)
          #t))

    (define (has-bytes? who port)
      (if (%unlikely (not (and (input-port? port)
                               (%fx< (input-index port) (input-byte-limit port)))))
          (refill! who port #f)
          #t))

    (define (input-ready? who port textual?)
      (check-input who port textual?)
      (or (%fx< (input-index port) (if textual? (input-text-limit port) (input-byte-limit port)))
          (not (input-file port))
          (input-ended? port)
          (begin
            (give-back! port)
            (if textual? (%text-ready? (input-file port)) (%file-ready? (input-file port))))))

    (define (take-end! port)
      (set-input-ended! port #f)
      the-eof)

    ;; Yields the index that the port had.
    (define (advance-input! port count)
      (let ((index (input-index port)))
        (set-input-index! port (%fx+ index count))
        index))

    ;;; Text

    (define read-char
      (port-lambda (read-char) (port input-cell)
        (if (has-text? "read-char" port)
            (%string-ref (input-text port) (advance-input! port 1))
            (take-end! port))))

    (define peek-char
      (port-lambda (peek-char) (port input-cell)
        (if (has-text? "peek-char" port)
            (%string-ref (input-text port) (input-index port))
            the-eof)))

    (define char-ready?
      (port-lambda (char-ready?) (port input-cell)
        (input-ready? "char-ready?" port #t)))

    (define reject-invalid-text!
      (port-lambda (reject-invalid-text!) (port input-cell)
        (check-input "reject-invalid-text!" port #t)
        (when (input-file port)
          (give-back! port)
          (%reject-invalid-text! (input-file port))
          (%void))))

    (define (take-text! port end)
      (%slice-string (input-text port) (advance-input! port (%fx- end (input-index port))) end))

    ;; A line ends with a line feed, a carriage return, or both.
    (define read-line
      (port-lambda (read-line) (port input-cell)
        (let gather ((pieces '()))
          (if (has-text? "read-line" port)
              (let* ((end (line-end port)) (piece (take-text! port end)))
                (cond ((eq? end (input-text-limit port)) (gather (cons piece pieces)))
                      (else
                       (when (and (eq? (read-char port) #\return)
                                  (eq? (peek-char port) #\newline))
                         (read-char port))
                       (if (null? pieces)
                           piece
                           (join-pieces string-append (cons piece pieces) port)))))
              (join-pieces string-append pieces port)))))

    (define (line-end port)
      (let ((buffer (input-text port)) (limit (input-text-limit port)))
        (let scan ((index (input-index port)))
          (if (or (eq? index limit) (ends-line? (%string-ref buffer index)))
              index
              (scan (%fx+ index 1))))))

    (define (ends-line? char)
      (and (%fx< (char->integer char) (char->integer #\space))
           (or (eq? char #\newline) (eq? char #\return))))

    ;; `pieces` are in reverse order. If there are none, the input has ended.
    (define (join-pieces join pieces port)
      (cond ((null? pieces) (take-end! port))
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
              (join-pieces string-append pieces port)))))

    ;;; Bytes

    (define read-u8
      (port-lambda (read-u8) (port input-cell)
        (if (has-bytes? "read-u8" port)
            (%bytevector-ref (input-bytes port) (advance-input! port 1))
            (take-end! port))))

    (define peek-u8
      (port-lambda (peek-u8) (port input-cell)
        (if (has-bytes? "peek-u8" port)
            (%bytevector-ref (input-bytes port) (input-index port))
            the-eof)))

    (define u8-ready?
      (port-lambda (u8-ready?) (port input-cell)
        (input-ready? "u8-ready?" port #f)))

    (define read-bytevector
      (port-lambda (read-bytevector count) (port input-cell)
        (check-count "read-bytevector" count)
        (check-input "read-bytevector" port #f)
        (let gather ((pieces (if (eq? count 0) (list (bytevector)) '())) (left count))
          (if (and (%fx> left 0) (has-bytes? "read-bytevector" port))
              (let* ((size (smaller left (%fx- (input-byte-limit port) (input-index port))))
                     (start (advance-input! port size)))
                (gather (cons (%slice-bytes (input-bytes port) start (%fx+ start size)) pieces)
                        (%fx- left size)))
              (join-pieces bytevector-append pieces port)))))

    (define read-bytevector!
      (ranged-port-lambda (read-bytevector! to) (port input-cell) (start end)
                          ("read-bytevector!" (bytevector-size "read-bytevector!" to))
        (let ((bytes (read-bytevector (%fx- end start) port)))
          (cond ((bytevector? bytes)
                 (%place! to start bytes)
                 (bytevector-length bytes))
                (else bytes)))))))
