;;; Counts the words of some files, or of standard input, and lists the commonest.
;;;
;;; usage: word-frequency [-n COUNT] [FILE...]

(import (scheme base) (scheme char) (scheme file) (scheme process-context) (scheme write)
        (srfi 1) (srfi 69) (exprsc match) (exprsc ports) (exprsc unicode))

(define (starts-word? char)
  (and (char? char) (or (char-alphabetic? char) (char-numeric? char))))

;; One word may be typed in either case, and with its accents apart from their letters or not.
(define (spelling reversed ascii?)
  (let ((word (string-downcase (list->string (reverse reversed)))))
    (if ascii? word (string-normalize-nfc word))))

(define (count-words! counts port name)
  (define line 1)
  (define (refuse cause) (fail 1 "word-frequency: " name ":" line ": " cause))
  (reject-invalid-text! port)
  (guard (problem ((file-error? problem) (refuse (error-object-message problem))))
    (let scan ((letters '()) (ascii? #t))
      (let* ((char (read-char port)) (wide? (and (char? char) (char>? char #\delete))))
        (cond ((or (starts-word? char) (and wide? (pair? letters) (char-mark? char)))
               (scan (cons char letters) (and ascii? (not wide?))))
              ((and (memv char '(#\' #\’)) (pair? letters) (starts-word? (peek-char port)))
               (scan (cons #\' letters) ascii?))
              ;; A soft hyphen and the joiners only change how a word is drawn.
              ((memv char '(#\xad #\x200c #\x200d #\x2060)) (scan letters ascii?))
              ((eqv? char #\null)
               (refuse "a null character: this is not text, or is UTF-16 with no byte-order mark"))
              (else
               (when (pair? letters)
                 (hash-table-update!/default counts (spelling letters ascii?)
                                             (lambda (n) (+ n 1)) 0))
               (when (eqv? char #\newline) (set! line (+ line 1)))
               (unless (eof-object? char) (scan '() #t))))))))

(define (merge before? as bs)
  (cond ((null? as) bs)
        ((null? bs) as)
        ((before? (car bs) (car as)) (cons (car bs) (merge before? as (cdr bs))))
        (else (cons (car as) (merge before? (cdr as) bs)))))

(define (sort before? items)
  (let ((half (quotient (length items) 2)))
    (if (zero? half)
        items
        (merge before? (sort before? (take items half)) (sort before? (drop items half))))))

(define (commoner? a b)
  (if (= (cdr a) (cdr b)) (string<? (car a) (car b)) (> (cdr a) (cdr b))))

(define (print-entry entry)
  (let ((digits (number->string (cdr entry))))
    (for-each display
              (list (make-string (max 0 (- 7 (string-length digits))) #\space)
                    digits " " (car entry) "\n"))))

(define (list-commonest limit paths)
  (let ((counts (make-hash-table string=? string-hash)))
    (when (null? paths) (count-words! counts (current-input-port) "<stdin>"))
    (for-each (lambda (path)
                (call-with-input-file path (lambda (port) (count-words! counts port path))))
              paths)
    (let ((entries (sort commoner? (hash-table->alist counts))))
      (for-each print-entry (take entries (min limit (length entries)))))))

(define (fail status . parts)
  (for-each (lambda (part) (display part (current-error-port))) parts)
  (newline (current-error-port))
  (exit status))

(guard (problem ((file-error? problem)
                 (apply fail 1 "word-frequency: " (error-object-message problem)
                        (append-map (lambda (path) (list ": " path))
                                    (error-object-irritants problem)))))
  (match (cdr (command-line))
    (("-n" (= string->number (? exact-integer? (? positive? limit))) . paths)
     (list-commonest limit paths))
    (("-n" . _) (fail 2 "usage: word-frequency [-n COUNT] [FILE...]"))
    (paths (list-commonest 10 paths))))
