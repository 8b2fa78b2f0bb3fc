;;; Reads a template for `format` into a list of strings and directives.

(define-library (internal format templates)
  (export bad-template directive-at? directive-clauses directive-colon? directive-letter
          directive-parameters read-template)
  (import (scheme base) (only (core characters) ascii-downcase between?) (core checks) (srfi 143))
  (begin
    ;; A parameter is an integer, a character, #f if left out, `argument` for `v` or `count` for
    ;; `#`. Each clause of a `~{` or a `~[` is a list of the directive that ends it, then its items.
    (define-record-type directive
      (make-directive letter parameters colon? at? clauses)
      directive?
      (letter directive-letter)
      (parameters directive-parameters)
      (colon? directive-colon?)
      (at? directive-at?)
      (clauses directive-clauses))

    (define (bad-template who problem template)
      (error (string-append (string-append who ": ") problem) template))

    (define (read-template who template)
      (define size (string-size who template))
      (define index 0)

      (define (peek)
        (if (fx<? index size)
            (string-ref template index)
            (bad-template who "the template ends within a directive" template)))

      (define (next!)
        (let ((char (peek)))
          (set! index (fx+ index 1))
          char))

      (define (take? char)
        (and (eq? (peek) char) (next!) #t))

      (define (skip-while! skip?)
        (when (and (fx<? index size) (skip? (string-ref template index)))
          (next!)
          (skip-while! skip?)))

      (define (read-number so-far)
        (let ((code (char->integer (peek))))
          (cond ((not (between? code #\0 #\9)) so-far)
                ((fx>? (or so-far 0) 99999999)
                 (bad-template who "a parameter is too large" template))
                (else (next!)
                      (read-number (fx+ (fx* (or so-far 0) 10) (fx- code 48)))))))

      (define (read-parameters)
        (let ((first (cond ((take? #\') (next!))
                           ((or (take? #\v) (take? #\V)) 'argument)
                           ((take? #\#) 'count)
                           (else (read-number #f)))))
          (cons first (if (take? #\,) (read-parameters) '()))))

      (define (read-directive parameters colon? at?)
        (let ((letter (ascii-downcase (char->integer (next!)))))
          (case letter
            ((#\:) (read-directive parameters #t at?))
            ((#\@) (read-directive parameters colon? #t))
            (else
             (when (and (eq? letter #\newline) (not colon?))
               (skip-while! (lambda (char) (or (eq? char #\space) (eq? char #\tab)))))
             (make-directive letter parameters colon? at?
                             (case letter
                               ((#\{) (read-clauses #\}))
                               ((#\[) (read-clauses #\]))
                               (else '())))))))

      ;; The directive that ends a clause, or #f for the end of the template, and then the items.
      (define (read-clause items)
        (cond ((eq? index size) (cons #f (reverse items)))
              ((take? #\~)
               (let ((directive (read-directive (read-parameters) #f #f)))
                 (case (directive-letter directive)
                   ((#\} #\] #\;) (cons directive (reverse items)))
                   (else (read-clause (cons directive items))))))
              (else
               (let ((start index))
                 (skip-while! (lambda (char) (not (eq? char #\~))))
                 (read-clause (cons (substring template start index) items))))))

      (define (read-clauses closer)
        (let* ((clause (read-clause '()))
               (end (and (car clause) (directive-letter (car clause)))))
          (cond ((eq? end closer) (list clause))
                ((and (eq? end #\;) (eq? closer #\])) (cons clause (read-clauses closer)))
                (else (bad-template who "the brackets of the template do not match" template)))))

      (cdr (car (read-clauses #f))))))
