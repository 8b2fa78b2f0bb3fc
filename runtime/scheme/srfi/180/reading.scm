;;; Reading. One parser gives events, and all else is made of those. Neither it nor the fold
;;; recurs, so nesting costs only a pair for each level.

;; A generator of the events of the next text. `open` lists the event that ends each open structure.
(define (text-events scanner)
  (define most-depth (whole-limit (json-nesting-depth-limit)))
  (define open '())
  (define depth 0)
  (define awaited 'text)

  (define (value!)
    (set! awaited 'comma)
    (let ((char (skip-space! scanner)))
      (case char
        ((#\") (scan-string! scanner))
        ((#\[) (enter! 'array-start 'array-end 'element))
        ((#\{) (enter! 'object-start 'object-end 'member))
        ((#\t) (scan-word! scanner "true" #t))
        ((#\f) (scan-word! scanner "false" #f))
        ((#\n) (scan-word! scanner "null" 'null))
        (else
         (if (or (digit? char) (eqv? char #\-))
             (scan-number! scanner)
             (expected scanner "a value"))))))

  (define (key!)
    (set! awaited 'colon)
    (if (eqv? (skip-space! scanner) #\") (scan-string! scanner) (expected scanner "a string")))

  (define (enter! start end first)
    (when (eqv? depth most-depth)
      (refuse scanner "the nesting is deeper than json-nesting-depth-limit"))
    (advance! scanner)
    (set! open (cons end open))
    (set! depth (+ depth 1))
    (set! awaited first)
    start)

  (define (leave!)
    (let ((end (car open)))
      (set! open (cdr open))
      (set! depth (- depth 1))
      (set! awaited 'comma)
      end))

  (define (mark! char)
    (skip-space! scanner)
    (take-if! scanner char))

  (define (after-value!)
    (cond ((null? open) (eof-object))
          ((eq? (car open) 'array-end)
           (cond ((mark! #\,) (value!))
                 ((take-if! scanner #\]) (leave!))
                 (else (expected scanner "a comma or ]"))))
          ((mark! #\,) (key!))
          ((take-if! scanner #\}) (leave!))
          (else (expected scanner "a comma or }"))))

  (let ((most (whole-limit (json-number-of-character-limit))))
    (set-scanner-last-count! scanner (and most (+ (scanner-count scanner) most))))
  (lambda ()
    (case awaited
      ((comma) (after-value!))
      ((colon) (if (mark! #\:) (value!) (expected scanner "a colon")))
      ((element) (if (mark! #\]) (leave!) (value!)))
      ((member) (if (mark! #\}) (leave!) (key!)))
      (else (if (eof-object? (skip-space! scanner)) (eof-object) (value!))))))

(define (fold-events next add array-start array-end object-start object-end seed)
  (let loop ((seed seed) (outer '()))
    (let ((event (next)))
      (case event
        ((array-start) (loop (array-start seed) (cons seed outer)))
        ((object-start) (loop (object-start seed) (cons seed outer)))
        ((array-end) (loop (add (array-end seed) (car outer)) (cdr outer)))
        ((object-end) (loop (add (object-end seed) (car outer)) (cdr outer)))
        (else (if (eof-object? event) seed (loop (add event seed) outer)))))))

(define (read-text scanner)
  (define (begin-structure seed) '())
  (define (end-array items) (list->vector (reverse items)))
  (define (end-object items)
    (do ((items items (cddr items))
         (members '() (cons (cons (string->symbol (cadr items)) (car items)) members)))
        ((null? items) members)))
  (let ((texts (fold-events (text-events scanner)
                            cons begin-structure end-array begin-structure end-object '())))
    (if (null? texts) (eof-object) (car texts))))

;; The procedure `name`, whose last argument is a source that defaults to the current input port.
(define-syntax define-reader
  (syntax-rules ()
    ((_ (name argument ...) (scanner who) body ...)
     (define name
       (case-lambda
         ((argument ...) (name argument ... (current-input-port)))
         ((argument ... source) (let ((scanner (make-scanner who source))) body ...)))))))

(define-reader (json-generator) (scanner "json-generator")
  (text-events scanner))

(define-reader (json-fold add array-start array-end object-start object-end seed)
               (scanner "json-fold")
  (for-each (lambda (procedure) (checked-procedure "json-fold" procedure))
            (list add array-start array-end object-start object-end))
  (fold-events (text-events scanner) add array-start array-end object-start object-end seed))

(define-reader (json-read) (scanner "json-read")
  (read-text scanner))

;; A generator of what `read-record` gives. After an error it goes on from the next `separator`.
(define (record-generator scanner separator read-record)
  (define damaged? #f)
  (lambda ()
    (set-scanner-last-count! scanner #f)
    (when damaged?
      (do ((char (peek scanner) (peek scanner))) ((or (eof-object? char) (char=? char separator)))
        (advance-past! scanner char)))
    (set! damaged? #t)
    (let ((value (read-record)))
      (set! damaged? #f)
      value)))

(define-reader (json-lines-read) (scanner "json-lines-read")
  (record-generator scanner #\newline (lambda () (read-text scanner))))

(define record-separator #\x1e)

(define-reader (json-sequence-read) (scanner "json-sequence-read")
  (define (read-record)
    (let ((char (skip-space! scanner)))
      (unless (or (eof-object? char) (char=? char record-separator))
        (expected scanner "a record separator")))
    (do () ((not (take-if! scanner record-separator)))
      (skip-space! scanner))
    (let ((value (read-text scanner)))
      ;; By RFC 7464, a number that no space follows may have been cut short.
      (when (and (number? value) (not (space? (peek scanner))))
        (expected scanner "a line feed after the number"))
      value))
  (define next (record-generator scanner record-separator read-record))
  ;; The separators are there so that a reader can pass over a record that was cut short.
  (define (next-sound)
    (guard (problem ((json-error? problem) (next-sound))) (next)))
  next-sound)
