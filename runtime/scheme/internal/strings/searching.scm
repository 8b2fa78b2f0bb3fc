;;; Looking through strings.

(define (string-null? string) (eq? (string-size "string-null?" string) 0))

;;; Iteration

(define-optional (string-fold combine state string) (who "string-fold") ((start end string))
  (checked-procedure who combine)
  (do ((index start (fx+ index 1))
       (state state (combine (string-ref string index) state)))
      ((fx>=? index end) state)))

(define-optional (string-fold-right combine state string) (who "string-fold-right")
                 ((start end string))
  (checked-procedure who combine)
  (do ((index (fx- end 1) (fx- index 1))
       (state state (combine (string-ref string index) state)))
      ((fx<? index start) state)))

(define (for-each-index who procedure start end)
  (checked-procedure who procedure)
  (do-range (index start end) (procedure index)))

;;; Characters

;; The first index at which whether the character matches is `wanted?`, or else `end`.
(define (find-left who wanted? criterion string start end)
  (checked-criterion who criterion)
  (let loop ((index start))
    (if (and (fx<? index end) (eq? wanted? (not (matches? criterion (string-ref string index)))))
        (loop (fx+ index 1))
        index)))

;; The index after the last such, or else `start`.
(define (find-right who wanted? criterion string start end)
  (checked-criterion who criterion)
  (let loop ((index end))
    (if (and (fx>? index start)
             (eq? wanted? (not (matches? criterion (string-ref string (fx- index 1))))))
        (loop (fx- index 1))
        index)))

;; `connect` is `and` or `or`. The test of the last character is a tail call.
(define-syntax connect-matches
  (syntax-rules ()
    ((_ who connect criterion string start end)
     (let ((last (fx- end 1)))
       (checked-criterion who criterion)
       (let loop ((index start))
         (cond ((fx<? index last)
                (connect (matches? criterion (string-ref string index)) (loop (fx+ index 1))))
               ((eq? index last) (matches? criterion (string-ref string index)))
               (else (connect))))))))

(define-optional (string-any criterion string) (who "string-any") ((start end string))
  (connect-matches who or criterion string start end))

(define-optional (string-every criterion string) (who "string-every") ((start end string))
  (connect-matches who and criterion string start end))

(define-optional (string-count string criterion) (who "string-count") ((start end string))
  (checked-criterion who criterion)
  (do ((index start (fx+ index 1))
       (count 0 (if (matches? criterion (string-ref string index)) (fx+ count 1) count)))
      ((fx>=? index end) count)))

;;; Prefixes and suffixes, of characters that are the same after `key`

(define (common-prefix key a b start-a end-a start-b end-b)
  (common-run key a b start-a start-b 1 (fxmin (fx- end-a start-a) (fx- end-b start-b))))

(define (common-suffix key a b start-a end-a start-b end-b)
  (common-run key a b (fx- end-a 1) (fx- end-b 1) -1
              (fxmin (fx- end-a start-a) (fx- end-b start-b))))

(define (common-run key a b in-a in-b step most)
  (let loop ((in-a in-a) (in-b in-b) (count 0))
    (if (and (fx<? count most) (eq? (key (string-ref a in-a)) (key (string-ref b in-b))))
        (loop (fx+ in-a step) (fx+ in-b step) (fx+ count 1))
        count)))

(define-optional (string-prefix-length a b) (who "string-prefix-length")
                 ((start-a end-a a) (start-b end-b b))
  (common-prefix values a b start-a end-a start-b end-b))

(define-optional (string-suffix-length a b) (who "string-suffix-length")
                 ((start-a end-a a) (start-b end-b b))
  (common-suffix values a b start-a end-a start-b end-b))

(define-optional (string-prefix? a b) (who "string-prefix?") ((start-a end-a a) (start-b end-b b))
  (eq? (common-prefix values a b start-a end-a start-b end-b) (fx- end-a start-a)))

(define-optional (string-suffix? a b) (who "string-suffix?") ((start-a end-a a) (start-b end-b b))
  (eq? (common-suffix values a b start-a end-a start-b end-b) (fx- end-a start-a)))

;;; Substrings

(define-optional (string-contains text pattern) (who "string-contains")
                 ((start end text) (from to pattern))
  (search-forward text (slice pattern from to) start end))
