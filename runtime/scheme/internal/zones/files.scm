;;; The system's zone files, in the format of RFC 8536.

(define largest-zone-file 1000000)
(define header-size 44)

;; The zone in a file, or #f if there is no such file or it is damaged.
(define (file->zone path)
  (let ((bytes (guard (problem ((file-error? problem) #f))
                 (call-with-port (open-binary-input-file path)
                   (lambda (port) (read-bytevector largest-zone-file port))))))
    (and (bytevector? bytes)
         (let ((end (block-end bytes 0 4)))
           (cond ((not end) #f)
                 ((zero? (bytevector-u8-ref bytes 4)) (block->zone bytes 0 4 #f))
                 (else
                  (let ((last (block-end bytes end 8)))
                    (and last (block->zone bytes end 8 (footer->zone bytes last))))))))))

(define (unsigned-at bytes start size)
  (do ((at start (+ at 1)) (value 0 (+ (* value 256) (bytevector-u8-ref bytes at))))
      ((= at (+ start size)) value)))

(define (signed-at bytes start size)
  (do ((at (+ start 1) (+ at 1))
       (value (- (modulo (+ (bytevector-u8-ref bytes start) 128) 256) 128)
              (+ (* value 256) (bytevector-u8-ref bytes at))))
      ((= at (+ start size)) value)))

;; The text from `start` up to the byte `stop` or the end.
(define (text-at bytes start stop)
  (do ((at start (+ at 1)) (chars '() (cons (integer->char (bytevector-u8-ref bytes at)) chars)))
      ((or (>= at (bytevector-length bytes)) (= (bytevector-u8-ref bytes at) stop))
       (list->string (reverse chars)))))

;; A header ends with six counts: of two kinds of indicator, leap seconds, changes, regimes, and the
;; characters of abbreviations.
(define (header-count bytes start which) (unsigned-at bytes (+ start 20 (* 4 which)) 4))

;; The end of the header at `start` and its data, whose times have `width` bytes, if all is there.
(define (block-end bytes start width)
  (define (count which) (header-count bytes start which))
  (and (<= (+ start header-size) (bytevector-length bytes))
       (equal? (bytevector-copy bytes start (+ start 4)) (string->utf8 "TZif"))
       (let ((end (+ start header-size (count 0) (count 1) (* (count 2) (+ width 4))
                     (* (count 3) (+ width 1)) (* (count 4) 6) (count 5))))
         (and (<= end (bytevector-length bytes)) (> (count 4) 0) end))))

(define (footer->zone bytes start)
  (rule->zone (text-at bytes (+ start 1) (char->integer #\newline))))

;; `future` is the zone from the last change on, or #f.
(define (block->zone bytes start width future)
  (let* ((changes (header-count bytes start 3))
         (regimes (header-count bytes start 4))
         (times-start (+ start header-size))
         (choices-start (+ times-start (* changes width)))
         (regimes-start (+ choices-start changes))
         (names-start (+ regimes-start (* regimes 6))))
    (define (choice change) (bytevector-u8-ref bytes (+ choices-start change)))
    (define (regime index)
      (let ((at (+ regimes-start (* index 6))))
        (cons (signed-at bytes at 4)
              (text-at bytes (+ names-start (bytevector-u8-ref bytes (+ at 5))) 0))))
    (define (changes-by second)
      (let search ((low 0) (high changes))
        (let ((middle (quotient (+ low high) 2)))
          (cond ((= low high) low)
                ((<= (signed-at bytes (+ times-start (* middle width)) width) second)
                 (search (+ middle 1) high))
                (else (search low middle))))))
    (define (sound-from? change)
      (or (= change changes) (and (< (choice change) regimes) (sound-from? (+ change 1)))))
    (and (sound-from? 0)
         (lambda (second)
           (let ((past (changes-by second)))
             (cond ((and future (= past changes)) (future second))
                   ((= past 0) (regime 0))
                   (else (regime (choice (- past 1))))))))))
