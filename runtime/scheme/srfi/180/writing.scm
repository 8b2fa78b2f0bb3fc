;;; Writing. A *sink* is a procedure that takes characters and strings.

(define (make-sink who target)
  (cond ((procedure? target) target)
        ((and (output-port? target) (textual-port? target) (output-port-open? target))
         (lambda (text) (if (char? text) (write-char text target) (write-string text target))))
        (else (wrong-type who "an open textual output port or an accumulator" target))))

(define (scalar? value)
  (or (string? value)
      (boolean? value)
      (json-null? value)
      (exact-integer? value)
      (and (real? value) (inexact? value) (finite? value))))

(define (put-scalar put value)
  (cond ((string? value) (put-quoted put value))
        ((boolean? value) (put (if value "true" "false")))
        ((json-null? value) (put "null"))
        (else (put (number->string value)))))

(define (put-quoted put text)
  (put #\")
  (let loop ((start 0) (at 0))
    (cond ((= at (string-length text)) (put (if (= start 0) text (substring text start at))))
          ((escaped (string-ref text at))
           => (lambda (escape)
                (put (substring text start at))
                (put escape)
                (loop (+ at 1) (+ at 1))))
          (else (loop start (+ at 1)))))
  (put #\"))

(define (escaped char)
  (case char
    ((#\") "\\\"")
    ((#\\) "\\\\")
    ((#\newline) "\\n")
    ((#\return) "\\r")
    ((#\tab) "\\t")
    ((#\backspace) "\\b")
    ((#\xc) "\\f")
    (else
     (and (char<? char #\space) (string-append "\\u" (four-hex-digits (char->integer char)))))))

;;; Whole values

(define json-write
  (case-lambda
    ((value) (json-write value (current-output-port)))
    ((value target)
     (let ((put (make-sink "json-write" target)))
       (check-value value #f 1 1)
       (put-value put value)))))

;; As in Brent's method, a cycle comes round to `ancestor`, which moves whenever `depth` doubles.
(define (check-value value ancestor depth next-move)
  (define (check-part part)
    (if (= depth next-move)
        (check-value part value (+ depth 1) (* 2 next-move))
        (check-value part ancestor (+ depth 1) next-move)))
  (define (check-member member)
    (unless (and (pair? member) (symbol? (car member)))
      (json-error "json-write" "not a pair of a symbol and a value" member))
    (check-part (cdr member)))
  (cond ((scalar? value))
        ((eq? value ancestor) (json-error "json-write" "the value contains itself"))
        ((vector? value) (vector-for-each check-part value))
        ((list? value) (for-each check-member value))
        (else (json-error "json-write" "JSON has no such value" value))))

(define (put-value put value)
  (cond ((vector? value)
         (put #\[)
         (do ((at 0 (+ at 1))) ((= at (vector-length value)))
           (when (> at 0) (put #\,))
           (put-value put (vector-ref value at)))
         (put #\]))
        ((or (pair? value) (null? value))
         (put #\{)
         (do ((members value (cdr members))) ((null? members))
           (unless (eq? members value) (put #\,))
           (put-quoted put (symbol->string (caar members)))
           (put #\:)
           (put-value put (cdar members)))
         (put #\}))
        (else (put-scalar put value))))

;;; Events

;; `open` lists the event that ends each open structure. `last` is what was written last: nothing,
;; the start of a structure, a key or a value.
(define (json-accumulator target)
  (define put (make-sink "json-accumulator" target))
  (define open '())
  (define last 'nothing)

  (define (out-of-place what event)
    (json-error "json-accumulator" (string-append "expected " what) event))

  (define (key! event)
    (unless (string? event) (out-of-place "a key or object-end" event))
    (when (eq? last 'value) (put #\,))
    (put-quoted put event)
    (put #\:)
    (set! last 'key))

  (define (value! event)
    (unless (or (scalar? event) (memq event '(array-start object-start)))
      (out-of-place "a value" event))
    (when (eq? last 'value) (put #\,))
    (case event
      ((array-start) (enter! #\[ 'array-end))
      ((object-start) (enter! #\{ 'object-end))
      (else
       (put-scalar put event)
       (set! last 'value))))

  (define (enter! bracket end)
    (put bracket)
    (set! open (cons end open))
    (set! last 'start))

  (define (leave! end)
    (put (if (eq? end 'array-end) #\] #\}))
    (set! open (cdr open))
    (set! last 'value))

  (lambda (event)
    (cond ((null? open)
           (cond ((eof-object? event) (when (procedure? target) (target event)))
                 ((eq? last 'nothing) (value! event))
                 (else (out-of-place "the end of the text" event))))
          ((eq? last 'key) (value! event))
          ((eq? event (car open)) (leave! event))
          ((eq? (car open) 'object-end) (key! event))
          (else (value! event)))))
