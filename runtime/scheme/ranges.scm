;;; Checks on counts, and on the optional `start` and `end` of a sequence.

(define (check-count who count)
  (unless (and (%fixnum? count) (%fx>= count 0))
    (wrong-type who "an exact integer from zero up" count)))

(define (check-range who start end size)
  (unless (and (%fixnum? end) (%fx<= 0 end) (%fx<= end size))
    (out-of-range who end))
  (unless (and (%fixnum? start) (%fx<= 0 start) (%fx<= start end))
    (out-of-range who start)))

;; The range from `start` to `end` must fit at `at` in a sequence of `size` elements.
(define (check-room who at size start end)
  (unless (and (%fixnum? at) (%fx<= 0 at) (%fx<= at (%fx- size (%fx- end start))))
    (out-of-range who at)))

;; The procedure `name`, whose last two arguments are optional and lie within `size`.
(define-syntax ranged-lambda
  (syntax-rules ()
    ((_ (name argument ...) (start end) (who size) body ...)
     (case-lambda
       ((argument ...) (name argument ... 0 size))
       ((argument ... start) (name argument ... start size))
       ((argument ... start end)
        (check-range who start end size)
        body ...)))))

(define-syntax do-range
  (syntax-rules ()
    ((_ (index start end) body ...)
     (let ((limit end))
       (let loop ((index start))
         (when (%fx< index limit)
           body ...
           (loop (%fx+ index 1))))))))

;; The list of `element` for each index, which is evaluated from the last to the first.
(define-syntax list-over-range
  (syntax-rules ()
    ((_ (index start end) element)
     (let loop ((index (%fx- end 1)) (result '()))
       (if (%fx< index start)
           result
           (loop (%fx- index 1) (cons element result)))))))

;; A procedure that says whether `related?` holds of each argument and the next.
(define-syntax chained-lambda
  (syntax-rules ()
    ((_ (a b) related?)
     (case-lambda
       ((a b) related?)
       ((first . rest) (chained? (lambda (a b) related?) first rest))))))

;; Goes on to the end after a pair has failed, so that every argument is checked.
(define (chained? related? first rest)
  (when (null? rest) (related? first first))
  (let loop ((first first) (rest rest) (so-far #t))
    (if (null? rest)
        so-far
        (loop (car rest) (cdr rest) (and (related? first (car rest)) so-far)))))
