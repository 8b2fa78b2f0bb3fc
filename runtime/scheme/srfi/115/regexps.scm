;;; Regexps and their matches.

;; `sre` is a private copy. `names` pairs the name of a submatch with its number, in order.
(define-record-type regexp
  (make-regexp sre engine groups names)
  regexp?
  (sre regexp-sre)
  (engine regexp-engine)
  (groups regexp-groups)
  (names regexp-names))

(define (compile who sre)
  (let* ((parser (make-parser who 0 '() 0))
         (tree (parse sre (make-context parser #f #f #t))))
    (make-regexp (copy-sre sre) (tree->engine tree) (parser-groups parser)
                 (reverse (parser-names parser)))))

(define (copy-sre sre)
  (cond ((pair? sre) (map copy-sre sre))
        ((string? sre) (string-copy sre))
        (else sre)))

(define (same-sre? a b)
  (cond ((pair? a) (and (pair? b) (same-sre? (car a) (car b)) (same-sre? (cdr a) (cdr b))))
        ((string? a) (and (string? b) (string=? a b)))
        (else (eq? a b))))

;; The latest regexps, newest first, so that an SRE in a loop is compiled once and keeps its states.
(define recent '())
(define recent-limit 64)

(define (as-regexp who re)
  (if (regexp? re)
      re
      (let search ((rest recent))
        (cond ((unlikely (null? rest)) (remember! (compile who re)))
              ((same-sre? (regexp-sre (car rest)) re) (car rest))
              (else (search (cdr rest)))))))

(define (remember! regexp)
  (set! recent (cons regexp recent))
  (when (> (length recent) recent-limit)
    (set-cdr! (list-tail recent (- recent-limit 1)) '()))
  regexp)

(define (regexp re) (as-regexp "regexp" re))

(define-syntax rx
  (syntax-rules ()
    ((_ sre ...) (as-regexp "rx" `(: sre ...)))))

(define (regexp->sre re)
  (copy-sre (regexp-sre (as-regexp "regexp->sre" re))))

(define (valid-sre? object)
  (guard (refusal (else #f))
    (regexp? (regexp object))))

(define (char-set->sre set)
  (cons 'char-range
        (map (lambda (range) (string (integer->char (car range)) (integer->char (- (cdr range) 1))))
             (char-set-ranges (checked-char-set "char-set->sre" set)))))

;;; Matching

;; `slots` has the start and the end of each submatch, once one has been asked for.
(define-record-type regexp-match
  (make-match regexp subject start end)
  regexp-match?
  (regexp match-regexp)
  (subject match-subject)
  (start match-start)
  (end match-end)
  (slots match-slots set-match-slots!))

;; A procedure of a regexp or SRE, a string and an optional range, whose body sees a regexp and a
;; subject.
(define-syntax matcher
  (syntax-rules ()
    ((_ (name who) (regexp subject) body ...)
     (ranged-lambda (name re text) (start end) (who (string-size who text))
       (let ((regexp (as-regexp who re)) (subject (make-subject text start end)))
         body ...)))))

(define regexp-matches?
  (matcher (regexp-matches? "regexp-matches?") (regexp subject)
    (matches-whole? (regexp-engine regexp) subject)))

(define regexp-matches
  (matcher (regexp-matches "regexp-matches") (regexp subject)
    (and (matches-whole? (regexp-engine regexp) subject)
         (make-match regexp subject (subject-start subject) (subject-end subject)))))

(define regexp-search
  (matcher (regexp-search "regexp-search") (regexp subject)
    (search regexp subject (subject-start subject))))

(define (search regexp subject from)
  (let-values (((start end) (find (regexp-engine regexp) subject from)))
    (and start (make-match regexp subject start end))))

;;; Submatches

(define (checked-match who value)
  (if (regexp-match? value) value (wrong-type who "a regexp match" value)))

(define (regexp-match-count match)
  (regexp-groups (match-regexp (checked-match "regexp-match-count" match))))

(define (traced-slots match)
  (unless (match-slots match)
    (let* ((regexp (match-regexp match))
           (slots (make-vector (* 2 (+ (regexp-groups regexp) 1)) #f)))
      (trace! (regexp-engine regexp) (match-subject match) (match-start match) (match-end match)
              slots)
      (set-match-slots! match slots)))
  (match-slots match))

(define (submatch-start match number)
  (if (eq? number 0) (match-start match) (vector-ref (traced-slots match) (* 2 number))))

(define (submatch-end match number)
  (if (eq? number 0) (match-end match) (vector-ref (traced-slots match) (+ (* 2 number) 1))))

(define (submatch-text match number)
  (let ((start (submatch-start match number)))
    (and start (substring (subject-text (match-subject match)) start (submatch-end match number)))))

(define (submatch-number who match field)
  (let ((regexp (match-regexp (checked-match who match))))
    (if (symbol? field)
        (let search ((names (regexp-names regexp)) (unmatched #f))
          (cond ((null? names) (or unmatched (wrong-type who "the name of a submatch" field)))
                ((not (eq? (caar names) field)) (search (cdr names) unmatched))
                ((submatch-start match (cdar names)) (cdar names))
                (else (search (cdr names) (cdar names)))))
        (if (and (exact-integer? field) (<= 0 field) (<= field (regexp-groups regexp)))
            field
            (out-of-range who field)))))

(define (regexp-match-submatch match field)
  (submatch-text match (submatch-number "regexp-match-submatch" match field)))

(define (regexp-match-submatch-start match field)
  (submatch-start match (submatch-number "regexp-match-submatch-start" match field)))

(define (regexp-match-submatch-end match field)
  (submatch-end match (submatch-number "regexp-match-submatch-end" match field)))

(define (regexp-match->list match)
  (checked-match "regexp-match->list" match)
  (do ((number (regexp-groups (match-regexp match)) (- number 1))
       (texts '() (cons (submatch-text match number) texts)))
      ((< number 0) texts)))
