;;; Checks on arguments, and the forms that procedures over ranges of a sequence share.
;;;
;;; `who` is the name of the procedure that the program called, as a string.

(define-library (core checks)
  (export bad-index bytevector-size chained-lambda chained? check-count check-range check-room
          checked-byte checked-char checked-list checked-procedure checked-string checked-symbol
          do-range list-over-range out-of-range ranged-lambda string-size unlikely vector-size
          wrong-type)
  (import (core builtins) (core exceptions) (core failures) (core lists) (core primitives)
          (core strings))
  (begin
    ;; A test that seldom holds. What it alone leads to is not optimised, which shortens builds.
    (define-syntax unlikely
      (syntax-rules ()
        ((_ test) (%unlikely test))))

    (define (wrong-type who expected value)
      (error (string-append (string-append who ": not ") expected) value))

    (define (out-of-range who value)
      (out-of-range-because who value #f))

    (define (out-of-range-because who value cause)
      (raise-with-cause #f (string-append who ": out of range") value cause))

    (define (bad-index who index size)
      (out-of-range-because who index (length-is size)))

    (define (bad-start who start end size)
      (out-of-range-because who start
                            (if (eq? end size)
                                (length-is size)
                                (%join-strings (length-is size)
                                               (numbered ", and the range ends at " end)))))

    (define (bad-room who at size count)
      (out-of-range-because who at
                            (if (%fx< count 2)
                                (length-is size)
                                (%join-strings (length-is size)
                                               (numbered ", and the copy needs room for " count)))))

    (define (checked-char who value)
      (if (char? value) value (wrong-type who "a character" value)))

    (define (checked-string who value)
      (if (string? value) value (wrong-type who "a string" value)))

    (define (string-size who value)
      (string-length (checked-string who value)))

    (define (checked-symbol who value)
      (if (symbol? value) value (wrong-type who "a symbol" value)))

    (define (vector-size who value)
      (if (vector? value) (vector-length value) (wrong-type who "a vector" value)))

    (define (bytevector-size who value)
      (if (bytevector? value) (bytevector-length value) (wrong-type who "a bytevector" value)))

    (define (checked-byte who value)
      (if (and (%fixnum? value) (eq? value (%fxand value 255)))
          value
          (wrong-type who "a byte" value)))

    (define (checked-procedure who value)
      (if (procedure? value) value (wrong-type who "a procedure" value)))

    (define (checked-list who value)
      (if (list? value) value (wrong-type who "a list" value)))

    (define (check-count who count)
      (unless (and (%fixnum? count) (%fx>= count 0))
        (wrong-type who "an exact integer from zero up" count)))

    (define (check-range who start end size)
      (unless (and (%fixnum? end) (%fx<= 0 end) (%fx<= end size))
        (bad-index who end size))
      (unless (and (%fixnum? start) (%fx<= 0 start) (%fx<= start end))
        (bad-start who start end size)))

    ;; The range from `start` to `end` must fit at `at` in a sequence of `size` elements.
    (define (check-room who at size start end)
      (unless (and (%fixnum? at) (%fx<= 0 at) (%fx<= at (%fx- size (%fx- end start))))
        (bad-room who at size (%fx- end start))))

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
            (loop (car rest) (cdr rest) (and (related? first (car rest)) so-far)))))))
