;;; Counts the words of some files, or of standard input, and lists the commonest.
;;;
;;; usage: word-frequency [-n COUNT] [FILE...]

(import (scheme base) (scheme char) (scheme file) (scheme process-context) (scheme write)
        (srfi 1) (srfi 69) (exprsc match))

(define (in-word? char)
  (and (char? char) (or (char-alphabetic? char) (char-numeric? char))))

(define (count-words! counts port)
  (let scan ((letters '()))
    (let ((char (read-char port)))
      (cond ((in-word? char) (scan (cons char letters)))
            ((and (eqv? char #\') (pair? letters) (in-word? (peek-char port)))
             (scan (cons char letters)))
            (else
             (when (pair? letters)
               (hash-table-update!/default counts (string-downcase (list->string (reverse letters)))
                                           (lambda (n) (+ n 1)) 0))
             (unless (eof-object? char) (scan '())))))))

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
    (when (null? paths) (count-words! counts (current-input-port)))
    (for-each (lambda (path) (call-with-input-file path (lambda (port) (count-words! counts port))))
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
