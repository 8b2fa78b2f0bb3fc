;;; `format`, with the directives of SRFI 48 and the more common ones of Common Lisp.
;;;
;;; Text gathers as a list of strings that are not empty, the last first, and goes to the port only
;;; when it is all there.

(define-library (internal format)
  (export format format-to-port)
  (import (scheme base) (scheme write) (core checks) (only (core ports output) check-text-output)
          (internal format numbers) (internal format templates) (internal pretty-printing)
          (srfi 143))
  (begin
    (define (format first . rest)
      (cond ((string? first) (format-to-string first rest))
            ((null? rest) (wrong-type "format" "a string" first))
            ((not first) (format-to-string (car rest) (cdr rest)))
            (else (format-to-port "format" (if (eq? first #t) (current-output-port) first)
                                  (car rest) (cdr rest)))))

    (define (format-to-string template arguments)
      (let ((port (open-output-string)))
        (format-to-port "format" port template arguments)
        (get-output-string port)))

    (define (format-to-port who port template arguments)
      (check-text-output who port)
      (for-each (lambda (piece) (write-string piece port))
                (reverse (fill-template who template arguments '()))))

    (define (fill-template who template arguments pieces)
      (let ((job (make-job who template (list->vector arguments) 0 pieces)))
        (when (and (run! job (read-template who template)) (fx>? (arguments-left job) 0))
          (fail job "too many arguments for the template"))
        (job-pieces job)))

    ;;; A template at work on its arguments

    (define-record-type job
      (make-job who template arguments index pieces)
      job?
      (who job-who)
      (template job-template)
      (arguments job-arguments)
      (index job-index set-job-index!)
      (pieces job-pieces set-job-pieces!))

    (define (fail job problem) (bad-template (job-who job) problem (job-template job)))

    (define (emit! job text)
      (unless (eq? (string-length text) 0)
        (set-job-pieces! job (cons text (job-pieces job)))))

    (define (at-line-start? job)
      (let ((pieces (job-pieces job)))
        (and (pair? pieces)
             (eq? (string-ref (car pieces) (fx- (string-length (car pieces)) 1)) #\newline))))

    (define (arguments-left job) (fx- (vector-length (job-arguments job)) (job-index job)))

    (define (skip! job count)
      (let ((index (fx+ (job-index job) count)))
        (when (or (fx<? index 0) (fx>? count (arguments-left job)))
          (fail job "too few arguments for the template"))
        (set-job-index! job index)))

    (define (next! job)
      (skip! job 1)
      (vector-ref (job-arguments job) (fx- (job-index job) 1)))

    (define (next-number! job)
      (let ((value (next! job)))
        (if (number? value) value (wrong-type (job-who job) "a number" value))))

    (define (next-list! job) (checked-list (job-who job) (next! job)))

    ;; Says whether it got to the end without a `~^` that found no arguments left.
    (define (run! job items)
      (or (null? items)
          (let ((item (car items)))
            (cond ((string? item) (emit! job item) (run! job (cdr items)))
                  (else (and (obey! job item (resolve! job (directive-parameters item)))
                             (run! job (cdr items))))))))

    ;;; Parameters

    (define (resolve! job parameters)
      (if (null? parameters)
          '()
          (let ((first (case (car parameters)
                         ((argument) (next! job))
                         ((count) (arguments-left job))
                         (else (car parameters)))))
            (cons first (resolve! job (cdr parameters))))))

    (define (parameter parameters index)
      (and (pair? parameters)
           (if (eq? index 0) (car parameters) (parameter (cdr parameters) (fx- index 1)))))

    (define (count-parameter job parameters index default)
      (let ((value (parameter parameters index)))
        (when value (check-count (job-who job) value))
        (or value default)))

    (define (char-parameter job parameters index default)
      (checked-char (job-who job) (or (parameter parameters index) default)))

    ;;; Directives

    ;; Says whether to go on.
    (define (obey! job directive parameters)
      (if (unlikely (not (memq (directive-letter directive) '(#\a #\s #\d #\f #\%))))
          (obey-other! job directive parameters)
          (begin (emit! job (common-text! job directive parameters)) #t)))

    (define (obey-other! job directive parameters)
      (case (directive-letter directive)
        ((#\^) (fx>? (arguments-left job) 0))
        ((#\[) (run! job (choose-clause! job directive (parameter parameters 0))))
        ((#\{) (iterate! job directive (count-parameter job parameters 0 fx-greatest)) #t)
        ((#\*)
         (let ((count (count-parameter job parameters 0 (if (directive-at? directive) 0 1))))
           (skip! job (cond ((directive-at? directive) (fx- count (job-index job)))
                            ((directive-colon? directive) (fxneg count))
                            (else count)))
           #t))
        ((#\? #\k)
         (let* ((template (next! job)) (arguments (next-list! job)))
           (set-job-pieces! job (fill-template (job-who job) template arguments (job-pieces job)))
           #t))
        (else (emit! job (other-text! job directive parameters)) #t)))

    (define (choose-clause! job directive given)
      (let ((clauses (directive-clauses directive)) (value (or given (next! job))))
        (cond ((directive-colon? directive) (clause-at clauses (if value 1 0)))
              ((not (directive-at? directive))
               (if (fixnum? value)
                   (clause-at clauses value)
                   (wrong-type (job-who job) "an exact integer" value)))
              (value (skip! job -1) (clause-at clauses 0))
              (else '()))))

    ;; The clause after a `~:;` serves for every index that has none before it.
    (define (clause-at clauses index)
      (cond ((eq? index 0) (cdr (car clauses)))
            ((null? (cdr clauses)) '())
            (else (clause-at (cdr clauses)
                             (if (directive-colon? (car (car clauses))) 0 (fx- index 1))))))

    (define (iterate! job directive most)
      (let ((items (cdr (car (directive-clauses directive)))))
        (define (within! outer work)
          (let ((inner (make-job (job-who job) (job-template job)
                                 (list->vector (next-list! outer)) 0 (job-pieces outer))))
            (work inner)
            (set-job-pieces! outer (job-pieces inner))))
        (define (repeat! job)
          (let loop ((most most) (left (arguments-left job)))
            (when (and (fx>? most 0)
                       (fx>? left 0)
                       (if (directive-colon? directive)
                           (begin (within! job (lambda (row) (run! row items))) #t)
                           (run! job items)))
              (unless (fx<? (arguments-left job) left) (fail job "an iteration uses no argument"))
              (loop (fx- most 1) (arguments-left job)))))
        (if (directive-at? directive) (repeat! job) (within! job repeat!))))

    (define (common-text! job directive parameters)
      (define at? (directive-at? directive))
      (define (datum print) (datum-field job parameters at? (printed print (next! job))))
      (case (directive-letter directive)
        ((#\a) (datum display))
        ((#\s) (datum write))
        ((#\d) (integer-field! job directive parameters 10))
        ((#\f) (fixed-field! job parameters at? 0 (count-parameter job parameters 1 #f)))
        (else (make-string (count-parameter job parameters 0 1) #\newline))))

    (define (other-text! job directive parameters)
      (define at? (directive-at? directive))
      (define (repeated char) (make-string (count-parameter job parameters 0 1) char))
      (define (integer radix) (integer-field! job directive parameters radix))
      (case (directive-letter directive)
        ((#\w) (datum-field job parameters at? (printed write-shared (next! job))))
        ((#\y) (string-append (pretty-text (next! job)) "\n"))
        ((#\c) (printed (if at? write display) (checked-char (job-who job) (next! job))))
        ((#\x) (integer 16))
        ((#\o) (integer 8))
        ((#\b) (integer 2))
        ((#\r)
         (let ((radix (count-parameter job parameters 0 0)))
           (unless (and (fx>=? radix 2) (fx<=? radix 36))
             (fail job "~r needs a radix from 2 to 36"))
           (integer-field! job directive (cdr parameters) radix)))
        ((#\$) (fixed-field! job parameters at? 2 (count-parameter job parameters 0 2)))
        ((#\p)
         (when (directive-colon? directive) (skip! job -1))
         (if (eq? (next! job) 1) (if at? "y" "") (if at? "ies" "s")))
        ((#\n) (repeated #\newline))
        ((#\&) (if (at-line-start? job) "" "\n"))
        ((#\~) (repeated #\~))
        ((#\_) (repeated #\space))
        ((#\t) (if (parameter parameters 0) (fail job "~t takes no column") "\t"))
        ((#\newline) (if at? "\n" ""))
        ((#\h) help)
        (else (fail job "the template has an unknown directive"))))

    ;;; Fields

    (define (padded text count char left?)
      (cond ((fx<=? count 0) text)
            (left? (string-append (make-string count char) text))
            (else (string-append text (make-string count char)))))

    (define (flush-right text width char)
      (padded text (fx- width (string-length text)) char #t))

    ;; The parameters are the width, then the step, the least size and the character of the padding.
    (define (datum-field job parameters left? text)
      (let ((lacking (fx- (count-parameter job parameters 0 0) (string-length text)))
            (step (fxmax 1 (count-parameter job parameters 1 1))))
        (do ((count (count-parameter job parameters 2 0) (fx+ count step)))
            ((fx>=? count lacking)
             (padded text count (char-parameter job parameters 3 #\space) left?)))))

    ;; They are the width, the padding character, the separator of groups and the size of those.
    (define (integer-field! job directive parameters radix)
      (let* ((number (next-number! job))
             (digits (number->string number radix))
             (text (if (unlikely (and (directive-colon? directive) (exact-integer? number)))
                       (grouped digits
                                (char-parameter job parameters 2 #\,)
                                (fxmax 1 (count-parameter job parameters 3 3)))
                       digits)))
        (flush-right (if (directive-at? directive) (with-plus text) text)
                     (count-parameter job parameters 0 0)
                     (char-parameter job parameters 1 #\space))))

    ;; The width is the parameter at `width-index`.
    (define (fixed-field! job parameters plus? width-index places)
      (let ((value (next! job)))
        (flush-right (cond ((string? value) value)
                           ((number? value)
                            (let ((text (if places
                                            (fixed-point value places)
                                            (number->string value))))
                              (if plus? (with-plus text) text)))
                           (else (wrong-type (job-who job) "a number or a string" value)))
                     (count-parameter job parameters width-index 0)
                     (char-parameter job parameters (if (eq? width-index 0) 4 3) #\space))))

    (define help
      "(format [port] template argument ...), where port may be #t or #f\n\
       Text is Unicode, and UTF-8 in a file. A directive may be in either case.\n\
       ~a    display\n~s    write\n~w    write-shared\n~y    pretty-print\n~c    character\n\
       ~d    decimal\n~x    hexadecimal\n~o    octal\n~b    binary\n~nr   radix n\n\
       ~w,df width w, d decimals\n~$    two decimals\n~p    plural\n\
       ~?    template and list\n~k    as ~?\n~{~}  repeat over a list\n~^    stop if done\n\
       ~[~]  choose\n~*    skip\n~%    newline\n~n    as ~%\n~&    fresh line\n~t    tab\n\
       ~_    space\n~~    tilde\n~h    this help\n")))
