;;; From an SRE to a tree, which is a character, a set, or one of these records.

(define-record-type sequence (make-sequence parts) sequence? (parts sequence-parts))
(define-record-type choice (make-choice branches) choice? (branches choice-branches))
(define-record-type group (make-group number body) group? (number group-number) (body group-body))

;; `most` is #f if there is no limit.
(define-record-type repetition
  (make-repetition least most greedy? body)
  repetition?
  (least repetition-least)
  (most repetition-most)
  (greedy? repetition-greedy?)
  (body repetition-body))

;; `singles` are what it asks about the characters on either side, or #f if it needs to know more.
;; `look` is the look-around that it makes, if that has submatches to give.
(define-record-type assertion
  (make-assertion predicate singles look)
  assertion?
  (predicate assertion-predicate)
  (singles assertion-singles)
  (look assertion-look))

(define (asserting predicate singles) (make-assertion predicate singles #f))

(define (subtrees tree)
  (cond ((sequence? tree) (sequence-parts tree))
        ((choice? tree) (choice-branches tree))
        ((group? tree) (list (group-body tree)))
        ((repetition? tree) (list (repetition-body tree)))
        (else '())))

;;; Parsing

;; What lasts for a whole SRE. `names` pairs each submatch's name with its number, last first.
;; `size` is how many nodes the NFA has so far, which also stops the parsing of a circular SRE.
(define-record-type parser
  (make-parser who groups names size)
  #f
  (who parser-who)
  (groups parser-groups set-parser-groups!)
  (names parser-names set-parser-names!)
  (size parser-size set-parser-size!))

;; What the forms around an SRE have made of its meaning.
(define-record-type context
  (make-context parser any-case? ascii-only? capture?)
  #f
  (parser context-parser)
  (any-case? context-any-case?)
  (ascii-only? context-ascii-only?)
  (capture? context-capture?))

(define size-limit 1000000)

(define (grow! context nodes)
  (let ((parser (context-parser context)))
    (set-parser-size! parser (+ (parser-size parser) nodes))
    (when (> (parser-size parser) size-limit)
      (error (string-append (parser-who parser) ": the regular expression is too large")))))

(define (refuse context expected sre)
  (wrong-type (parser-who (context-parser context)) expected sre))

(define (invalid context sre)
  (refuse context "a valid SRE" sre))

(define (parse sre context)
  (grow! context 1)
  (cond ((char? sre) (terminal sre context))
        ((string? sre) (parse-sequence (string->list sre) context))
        ((symbol? sre) (parse-name sre context))
        ((char-set? sre)
         (terminal (set-where (lambda (char) (char-set-contains? sre char))) context))
        ((regexp? sre) (parse (regexp-sre sre) context))
        ((not (and (pair? sre) (list? sre))) (invalid context sre))
        ((string? (car sre)) (parse-members sre sre context))
        (else (parse-form sre (cdr sre) context))))

(define (parse-each sres context)
  (map (lambda (sre) (parse sre context)) sres))

(define (parse-sequence sres context)
  (let ((parts (parse-each sres context)))
    (if (and (pair? parts) (null? (cdr parts))) (car parts) (make-sequence parts))))

(define (parse-name name context)
  (let ((ascii-only? (context-ascii-only? context)))
    (define (about-words assertion)
      (let ((word (word-set ascii-only?)))
        (asserting (assertion word) (list word))))
    (case name
      ((bos) (asserting at-start? '()))
      ((eos) (asserting at-end? '()))
      ((bol) (asserting line-start? '(#\newline #\return)))
      ((eol) (asserting line-end? '(#\newline #\return)))
      ((bow) (about-words word-start))
      ((eow) (about-words word-end))
      ((nwb) (about-words no-word-edge))
      ((word) (parse '(word+ any) context))
      ((bog eog) (if ascii-only? (make-sequence '()) (asserting grapheme-edge? #f)))
      ((grapheme) (if ascii-only? (everything context) (grapheme (everything context))))
      ((lower-case lower upper-case upper) (terminal (named-set name ascii-only?) context))
      (else (or (named-set name ascii-only?) (invalid context name))))))

(define (parse-form sre operands context)
  (define (after count)
    (if (< (length operands) count) (invalid context sre) (list-tail operands count)))
  (define (bound index)
    (let ((count (begin (after (+ index 1)) (list-ref operands index))))
      (if (and (exact-integer? count) (>= count 0)) count (invalid context sre))))
  (define (between greedy?)
    (let* ((body (after 2)) (least (bound 0)) (most (and (cadr operands) (bound 1))))
      (when (and most (< most least)) (invalid context sre))
      (parse-repetition least most greedy? body context)))
  (define (within any-case? ascii-only? capture?)
    (parse-sequence operands
                    (make-context (context-parser context) any-case? ascii-only? capture?)))
  (let ((any-case? (context-any-case? context))
        (ascii-only? (context-ascii-only? context))
        (capture? (context-capture? context)))
    (case (car sre)
      ((: seq) (parse-sequence operands context))
      ((or |\||) (either (parse-each operands context)))
      ((* zero-or-more) (parse-repetition 0 #f #t operands context))
      ((+ one-or-more) (parse-repetition 1 #f #t operands context))
      ((? optional) (parse-repetition 0 1 #t operands context))
      ((= exactly) (parse-repetition (bound 0) (bound 0) #t (after 1) context))
      ((>= at-least) (parse-repetition (bound 0) #f #t (after 1) context))
      ((** repeated) (between #t))
      ((*? non-greedy-zero-or-more) (parse-repetition 0 #f #f operands context))
      ((?? non-greedy-optional) (parse-repetition 0 1 #f operands context))
      ((**? non-greedy-repeated) (between #f))
      (($ submatch) (parse-group #f operands context))
      ((-> => submatch-named)
       (let ((body (after 1)))
         (unless (symbol? (car operands)) (invalid context sre))
         (parse-group (car operands) body context)))
      ((w/case) (within #f ascii-only? capture?))
      ((w/nocase) (within #t ascii-only? capture?))
      ((w/unicode) (within any-case? #f capture?))
      ((w/ascii) (within any-case? #t capture?))
      ((w/nocapture) (within any-case? ascii-only? #f))
      ((word) (parse-sequence (append '(bow) operands '(eow)) context))
      ((word+) (parse `(word (+ (and (or alnum "_") (or . ,operands)))) context))
      ((look-ahead) (parse-look #t #t operands context))
      ((look-behind) (parse-look #f #t operands context))
      ((neg-look-ahead) (parse-look #t #f operands context))
      ((neg-look-behind) (parse-look #f #f operands context))
      ((backref) (refuse context "supported, as it cannot be matched in linear time" sre))
      ((char-set) (parse-members sre operands context))
      ((/ char-range) (parse-ranges sre operands context))
      ((and &)
       (let ((singles (parse-singles operands context)))
         (if (null? singles) (everything context) (intersection singles))))
      ((~ complement) (difference (everything context) (parse-singles operands context)))
      ((- difference)
       (let ((others (after 1)))
         (difference (parse-single (car operands) context) (parse-singles others context))))
      (else (invalid context sre)))))

(define (parse-repetition least most greedy? sres context)
  (let* ((before (parser-size (context-parser context)))
         (body (parse-sequence sres context))
         (size (+ (- (parser-size (context-parser context)) before) 1)))
    (grow! context (* size (max 0 (- (or most least) 1))))
    (make-repetition least most greedy? body)))

(define (parse-group name sres context)
  (if (context-capture? context)
      (let* ((parser (context-parser context)) (number (+ (parser-groups parser) 1)))
        (set-parser-groups! parser number)
        (when name (set-parser-names! parser (cons (cons name number) (parser-names parser))))
        (make-group number (parse-sequence sres context)))
      (parse-sequence sres context)))

(define (parse-look ahead? wanted? sres context)
  (let* ((before (parser-groups (context-parser context)))
         (look (make-look ahead? (tree->engine (parse-sequence sres context)))))
    (make-assertion (lambda (subject at) (eq? (look-finds? look subject at) wanted?))
                    #f
                    (and wanted? (> (parser-groups (context-parser context)) before) look))))

(define (grapheme anything)
  (let ((edge (asserting grapheme-edge? #f))
        (more (make-sequence (list (asserting within-grapheme? #f) anything))))
    (make-sequence (list edge anything (make-repetition 0 #f #t more) edge))))

;;; Sets

(define (everything context)
  (named-set 'any (context-ascii-only? context)))

(define (terminal single context)
  (if (context-any-case? context) (in-any-case single (context-ascii-only? context)) single))

(define (parse-single sre context)
  (let ((tree (parse sre context)))
    (if (single? tree) tree (refuse context "the SRE of a character set" sre))))

(define (parse-singles sres context)
  (map (lambda (sre) (parse-single sre context)) sres))

(define (parse-members sre operands context)
  (unless (and (pair? operands) (string? (car operands)) (null? (cdr operands)))
    (invalid context sre))
  (terminal (union (string->list (car operands))) context))

(define (parse-ranges sre operands context)
  (let ((ends (let flatten ((parts operands))
                (cond ((null? parts) '())
                      ((char? (car parts)) (cons (car parts) (flatten (cdr parts))))
                      ((string? (car parts))
                       (append (string->list (car parts)) (flatten (cdr parts))))
                      (else (invalid context sre))))))
    (if (even? (length ends)) (terminal (ranges ends) context) (invalid context sre))))

;;; Choices

(define (either branches)
  (if (every single? branches)
      (union branches)
      (make-choice (share-prefixes branches))))

(define (leading-char tree)
  (and (sequence? tree)
       (pair? (sequence-parts tree))
       (char? (car (sequence-parts tree)))
       (car (sequence-parts tree))))

;; Makes a trie of a list of words, so that few threads run at once. A branch may be moved past
;; those that begin with another character, since no text matches both.
(define (share-prefixes branches)
  (cond ((null? branches) '())
        ((leading-char (car branches))
         => (lambda (char)
              (let gather ((rest branches) (tails '()) (passed '()))
                (let ((next (and (pair? rest) (leading-char (car rest)))))
                  (cond ((eq? next char)
                         (gather (cdr rest)
                                 (cons (make-sequence (cdr (sequence-parts (car rest)))) tails)
                                 passed))
                        (next (gather (cdr rest) tails (cons (car rest) passed)))
                        (else (cons (if (null? (cdr tails))
                                        (car branches)
                                        (make-sequence (list char (either (reverse tails)))))
                                    (share-prefixes (append (reverse passed) rest)))))))))
        (else (cons (car branches) (share-prefixes (cdr branches))))))
