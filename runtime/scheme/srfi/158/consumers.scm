;;; SRFI 158: consuming generators.

(define generator-fold
  (case-lambda
    ((combine seed source)
     (check-procedures "generator-fold" combine source)
     (let loop ((seed seed))
       (let ((item (source)))
         (if (eof-object? item) seed (loop (combine item seed))))))
    ((combine seed source . others)
     (generator-fold (on-row-and-seed "generator-fold" combine) seed
                     (rows-of "generator-fold" (cons source others))))))

(define generator-for-each
  (case-lambda
    ((procedure source)
     (check-procedures "generator-for-each" procedure source)
     (generator-fold (lambda (item nothing) (procedure item) nothing) (if #f #f) source))
    ((procedure source . others)
     (checked-procedure "generator-for-each" procedure)
     (generator-for-each (lambda (row) (apply procedure row))
                         (rows-of "generator-for-each" (cons source others))))))

;; An end-of-file object that `procedure` returns is a result like any other.
(define generator-map->list
  (case-lambda
    ((procedure source)
     (check-procedures "generator-map->list" procedure source)
     (reverse (generator-fold (lambda (item results) (cons (procedure item) results)) '() source)))
    ((procedure source . others)
     (checked-procedure "generator-map->list" procedure)
     (generator-map->list (lambda (row) (apply procedure row))
                          (rows-of "generator-map->list" (cons source others))))))

(define (generator-count counts? source)
  (check-procedures "generator-count" counts? source)
  (generator-fold (lambda (item total) (if (counts? item) (+ total 1) total)) 0 source))

(define (generator-unfold source unfold . arguments)
  (check-procedures "generator-unfold" source unfold)
  (apply unfold eof-object? values (lambda (previous) (source)) (source) arguments))

;;; Collecting

;; A procedure that gives `finish` the reversed list of all the items, or of at most so many.
(define-syntax collecting-lambda
  (syntax-rules ()
    ((_ who finish)
     (case-lambda
       ((source) (finish (generator-fold cons '() (checked-procedure who source))))
       ((source count)
        (checked-procedure who source)
        (check-count who count)
        (finish (generator-fold cons '() (gtake source count))))))))

(define (reversed->vector items)
  (list->vector (reverse items)))

(define generator->reverse-list (collecting-lambda "generator->reverse-list" values))
(define generator->list (collecting-lambda "generator->list" reverse))
(define generator->vector (collecting-lambda "generator->vector" reversed->vector))

(define generator->string
  (collecting-lambda "generator->string"
                     (lambda (items)
                       (for-each (lambda (item) (checked-char "generator->string" item)) items)
                       (list->string (reverse items)))))

(define (generator->vector! target at source)
  (checked-procedure "generator->vector!" source)
  (let ((size (vector-size "generator->vector!" target)))
    (check-room "generator->vector!" at size 0 0)
    (generator-fold (lambda (item count) (vector-set! target (+ at count) item) (+ count 1))
                    0
                    (gtake source (- size at)))))

;;; Searching

(define (generator-any test source)
  (check-procedures "generator-any" test source)
  (let loop ()
    (let ((item (source)))
      (and (not (eof-object? item)) (or (test item) (loop))))))

(define (generator-every test source)
  (check-procedures "generator-every" test source)
  (let loop ((result #t))
    (and result
         (let ((item (source)))
           (if (eof-object? item) result (loop (test item)))))))

(define (generator-find found? source)
  (check-procedures "generator-find" found? source)
  (let ((item ((gfilter found? source))))
    (and (not (eof-object? item)) item)))
