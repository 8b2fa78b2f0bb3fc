;;; Lays data out over lines, as Scheme code is. What fits on its line is written as `write` would.

(define-library (internal pretty-printing)
  (export pretty-text printed)
  (import (scheme base) (scheme write) (only (core strings) search-forward) (srfi 143))
  (begin
    (define page-width 79)

    ;; What `print` writes of `datum`.
    (define (printed print datum)
      (let ((port (open-output-string)))
        (print datum port)
        (get-output-string port)))

    ;; A datum with labels is circular, and stays on one line.
    (define (pretty-text datum)
      (let ((text (printed write datum)))
        (if (search-forward text "#0=" 0 (string-length text))
            text
            (printed (lambda (datum port) (lay-out datum 0 0 port)) datum))))

    (define (compound? datum) (or (pair? datum) (vector? datum)))

    ;; Starts at `column`, leaves room for `closers` brackets, and yields the column where it ends.
    (define (lay-out datum column closers port)
      (let ((text (printed write datum)))
        (cond ((or (not (compound? datum)) (fits? text column closers)) (put text column port))
              ((vector? datum)
               (lay-out-list (vector->list datum) #f (put "#(" column port) closers port))
              (else
               (lay-out-list datum (symbol? (car datum)) (put "(" column port) closers port)))))

    ;; The operands of a `form?` line up under the first, unless the rest are a body.
    (define (lay-out-list items form? start closers port)
      (define indent
        (cond ((not form?) start)
              ((has-body? (car items)) (fx+ start 1))
              (else (fx+ (fx+ start 1) (string-length (printed write (car items)))))))
      ;; Atoms fill their lines, and anything else has lines of its own.
      (define (stays? before items column)
        (or (and form? (null? (cdr before)))
            (and (not (compound? (car before)))
                 (not (compound? (car items)))
                 (fits? (printed write (car items)) (fx+ column 1) (closers-after items)))))
      (define (closers-after items) (if (null? (cdr items)) (fx+ closers 1) 0))
      (let loop ((before '()) (items items) (column start))
        (cond ((null? items) (put ")" column port))
              ((not (pair? items))
               (loop before '() (lay-out items (put " . " column port) (fx+ closers 1) port)))
              (else
               (let ((column (cond ((null? before) column)
                                   ((stays? before items column) (put " " column port))
                                   (else (newline port)
                                         (put (make-string indent #\space) 0 port)))))
                 (loop (cons (car items) before)
                       (cdr items)
                       (lay-out (car items) column (closers-after items) port)))))))

    (define (has-body? keyword)
      (memq keyword '(case define define-record-type define-syntax do guard lambda let let*
                      let-values letrec letrec* parameterize syntax-rules unless when)))

    (define (fits? text column closers)
      (fx<=? (fx+ (fx+ column closers) (string-length text)) page-width))

    (define (put text column port)
      (write-string text port)
      (fx+ column (string-length text)))))
