;;; SRFI 14: character sets.
;;;
;;; Sets never change, so a procedure that may update its argument differs from its twin only in the
;;; name that its errors give.

(define-library (srfi 14)
  (export ->char-set char-set char-set->list char-set->string char-set-adjoin char-set-adjoin!
          char-set-any char-set-complement char-set-complement! char-set-contains? char-set-copy
          char-set-count char-set-cursor char-set-cursor-next char-set-delete char-set-delete!
          char-set-diff+intersection char-set-diff+intersection! char-set-difference
          char-set-difference! char-set-every char-set-filter char-set-filter! char-set-fold
          char-set-for-each char-set-hash char-set-intersection char-set-intersection!
          char-set-map char-set-ref char-set-size char-set-unfold char-set-unfold! char-set-union
          char-set-union! char-set-xor char-set-xor! char-set:ascii char-set:blank char-set:digit
          char-set:empty char-set:full char-set:graphic char-set:hex-digit char-set:iso-control
          char-set:letter char-set:letter+digit char-set:lower-case char-set:printing
          char-set:punctuation char-set:symbol char-set:title-case char-set:upper-case
          char-set:whitespace char-set<= char-set= char-set? end-of-char-set? list->char-set
          list->char-set! string->char-set string->char-set! ucs-range->char-set
          ucs-range->char-set!)
  (import (scheme base) (scheme case-lambda) (core checks) (core unicode) (internal char-sets)
          (srfi 143))
  (begin
    ;;; The standard sets

    (define char-set:empty (bounds->char-set (vector)))
    (define char-set:ascii (bounds->char-set (vector 0 #x80)))
    (define char-set:iso-control (bounds->char-set (vector 0 #x20 #x7f #xa0)))
    (define char-set:hex-digit (bounds->char-set (vector #x30 #x3a #x41 #x47 #x61 #x67)))
    (define char-set:letter (bounds->char-set (alphabetic-bounds)))
    (define char-set:lower-case (bounds->char-set (lower-case-bounds)))
    (define char-set:upper-case (bounds->char-set (upper-case-bounds)))
    (define char-set:title-case (bounds->char-set (title-case-bounds)))
    (define char-set:digit (bounds->char-set (digit-bounds)))
    (define char-set:whitespace (bounds->char-set (white-space-bounds)))
    (define char-set:blank (bounds->char-set (blank-bounds)))
    (define char-set:punctuation (bounds->char-set (punctuation-bounds)))
    (define char-set:symbol (bounds->char-set (symbol-bounds)))
    (define char-set:graphic (bounds->char-set (graphic-bounds)))
    (define char-set:letter+digit (unite-char-sets char-set:letter char-set:digit))
    (define char-set:printing (unite-char-sets char-set:graphic char-set:whitespace))


    ;;; Comparison

    (define (ordered? who related? sets)
      (or (null? sets)
          (chained? (lambda (a b) (related? (checked-char-set who a) (checked-char-set who b)))
                    (car sets)
                    (cdr sets))))

    (define (char-set= . sets) (ordered? "char-set=" (lambda (a b) (empty? (differ a b))) sets))
    (define (char-set<= . sets) (ordered? "char-set<=" (lambda (a b) (empty? (subtract a b))) sets))

    (define (empty? set) (fx=? (vector-length (char-set-bounds set)) 0))

    (define char-set-hash
      (case-lambda
        ((set) (char-set-hash set 0))
        ((set bound)
         (check-natural "char-set-hash" bound)
         (let ((hash (fold-runs "char-set-hash"
                                (lambda (start end hash)
                                  (fxremainder (fx+ (fx* hash 1000003) (fx+ (fx* start 1021) end))
                                               68719476731))
                                0
                                set)))
           (if (and (fixnum? bound) (fx>? bound 0)) (fxremainder hash bound) hash)))))

    (define (check-natural who value)
      (unless (and (exact-integer? value) (>= value 0))
        (wrong-type who "an exact integer from zero up" value)))

    ;;; Cursors, which are code points

    (define (cursor-from set code)
      (let ((bounds (char-set-bounds set)) (count (bounds-up-to set code)))
        (cond ((fxodd? count) code)
              ((fx<? count (vector-length bounds)) (vector-ref bounds count))
              (else code-limit))))

    (define (checked-cursor who set cursor)
      (checked-char-set who set)
      (if (and (fixnum? cursor) (fxodd? (bounds-up-to set cursor)))
          cursor
          (wrong-type who "a cursor at a member of the set" cursor)))

    (define (char-set-cursor set)
      (cursor-from (checked-char-set "char-set-cursor" set) 0))

    (define (char-set-cursor-next set cursor)
      (cursor-from set (fx+ (checked-cursor "char-set-cursor-next" set cursor) 1)))

    (define (char-set-ref set cursor)
      (integer->char (checked-cursor "char-set-ref" set cursor)))

    (define (end-of-char-set? cursor)
      (check-count "end-of-char-set?" cursor)
      (fx=? cursor code-limit))

    ;;; Iteration, in rising order

    (define (fold-runs who combine state set)
      (let ((bounds (char-set-bounds (checked-char-set who set))))
        (do ((index 0 (fx+ index 2))
             (state state
                    (combine (vector-ref bounds index) (vector-ref bounds (fx+ index 1)) state)))
            ((fx=? index (vector-length bounds)) state))))

    (define (fold-chars who combine state set)
      (fold-runs who
                 (lambda (start end state)
                   (do ((code start (fx+ code 1))
                        (state state (combine (integer->char code) state)))
                       ((fx=? code end) state)))
                 state
                 set))

    (define (char-set-fold combine state set)
      (fold-chars "char-set-fold" (checked-procedure "char-set-fold" combine) state set))

    (define (char-set-for-each procedure set)
      (checked-procedure "char-set-for-each" procedure)
      (fold-chars "char-set-for-each" (lambda (char none) (procedure char) none) (if #f #f) set))

    (define (char-set-size set)
      (fold-runs "char-set-size" (lambda (start end size) (fx+ size (fx- end start))) 0 set))

    (define (char-set-count holds? set)
      (define (tally char count) (if (holds? char) (fx+ count 1) count))
      (checked-procedure "char-set-count" holds?)
      (fold-chars "char-set-count" tally 0 set))

    (define (members who set) (reverse (fold-chars who cons '() set)))
    (define (char-set->list set) (members "char-set->list" set))
    (define (char-set->string set) (list->string (members "char-set->string" set)))

    ;; The first result of `test` that differs in truth from `usual`, or else the last, or `usual`.
    (define (first-unusual who test set usual)
      (checked-procedure who test)
      (let loop ((code (cursor-from (checked-char-set who set) 0)) (result usual))
        (if (and (fx<? code code-limit) (eq? (not result) (not usual)))
            (loop (cursor-from set (fx+ code 1)) (test (integer->char code)))
            result)))

    (define (char-set-any holds? set) (first-unusual "char-set-any" holds? set #f))
    (define (char-set-every holds? set) (first-unusual "char-set-every" holds? set #t))

    ;;; Making sets

    (define (add-char who char ranges)
      (add-code (char->integer (checked-char who char)) ranges))

    (define (with-ranges who ranges base)
      (unite-char-sets (ranges->char-set ranges) (checked-char-set who base)))

    (define (with-list who chars base)
      (do ((chars (checked-list who chars) (cdr chars))
           (ranges '() (add-char who (car chars) ranges)))
          ((null? chars) (with-ranges who ranges base))))

    ;; A long string mostly repeats itself, so each part is sifted by the set of those before it.
    (define (with-string who string base)
      (let ((size (string-size who string)))
        (let loop ((index 0) (set (checked-char-set who base)) (ranges '()) (merge-at 64))
          (cond ((fx=? index size) (with-ranges who ranges set))
                ((fx=? index merge-at) (loop index (with-ranges who ranges set) '() (fx* index 2)))
                (else (let ((char (string-ref string index)))
                        (loop (fx+ index 1)
                              set
                              (if (char-set-contains? set char) ranges (add-char who char ranges))
                              merge-at)))))))

    (define (with-unfolded who stop? mapper successor seed base)
      (checked-procedure who stop?)
      (checked-procedure who mapper)
      (checked-procedure who successor)
      (let loop ((seed seed) (ranges '()))
        (if (stop? seed)
            (with-ranges who ranges base)
            (let ((ranges (add-char who (mapper seed) ranges)))
              (loop (successor seed) ranges)))))

    (define (with-filtered who keep? set base)
      (define (sift char ranges) (if (keep? char) (add-char who char ranges) ranges))
      (checked-procedure who keep?)
      (with-ranges who (fold-chars who sift '() set) base))

    ;; Every assigned character can be represented, so the optional error never comes.
    (define (with-range who start end base)
      (define (clamp code) (if (fixnum? code) (fxmin code code-limit) code-limit))
      (check-natural who start)
      (check-natural who end)
      (when (> start end) (out-of-range who start))
      (with-ranges who (list (cons (clamp start) (clamp end))) base))

    ;; Defines `name`, whose last argument is a set to add to, by default the empty one.
    (define-syntax define-with-base
      (syntax-rules ()
        ((_ (name argument ...) add who)
         (define name
           (case-lambda
             ((argument ...) (name argument ... char-set:empty))
             ((argument ... base) (add who argument ... base)))))))

    (define-with-base (list->char-set chars) with-list "list->char-set")
    (define-with-base (string->char-set string) with-string "string->char-set")
    (define-with-base (char-set-filter keep? set) with-filtered "char-set-filter")
    (define-with-base (char-set-unfold stop? mapper successor seed) with-unfolded "char-set-unfold")

    (define ucs-range->char-set
      (case-lambda
        ((start end) (ucs-range->char-set start end #f))
        ((start end error?) (ucs-range->char-set start end error? char-set:empty))
        ((start end error? base) (with-range "ucs-range->char-set" start end base))))

    (define (list->char-set! chars base) (with-list "list->char-set!" chars base))
    (define (string->char-set! string base) (with-string "string->char-set!" string base))
    (define (char-set-filter! keep? set base) (with-filtered "char-set-filter!" keep? set base))

    (define (char-set-unfold! stop? mapper successor seed base)
      (with-unfolded "char-set-unfold!" stop? mapper successor seed base))

    (define (ucs-range->char-set! start end error? base)
      (with-range "ucs-range->char-set!" start end base))

    (define (char-set . chars) (with-list "char-set" chars char-set:empty))
    (define (char-set-copy set) (checked-char-set "char-set-copy" set))

    (define (char-set-map procedure set)
      (define (add char ranges) (add-char "char-set-map" (procedure char) ranges))
      (checked-procedure "char-set-map" procedure)
      (ranges->char-set (fold-chars "char-set-map" add '() set)))

    (define (->char-set value)
      (cond ((char-set? value) value)
            ((char? value) (char-set value))
            ((string? value) (string->char-set value))
            (else (wrong-type "->char-set" "a string, a character or a character set" value))))

    ;;; Algebra

    (define (intersect a b) (combine-char-sets (lambda (a b) (and a b)) a b))
    (define (subtract a b) (combine-char-sets (lambda (a b) (and a (not b))) a b))
    (define (differ a b) (combine-char-sets (lambda (a b) (not (eq? a b))) a b))

    (define (reduce-sets who combine first others)
      (do ((others others (cdr others))
           (set (checked-char-set who first) (combine set (checked-char-set who (car others)))))
          ((null? others) set)))

    (define (without-list who chars set)
      (subtract (checked-char-set who set) (with-list who chars char-set:empty)))

    (define (complement who set)
      (subtract char-set:full (checked-char-set who set)))

    (define (partition who set others)
      (let ((difference (reduce-sets who subtract set others)))
        (values difference (subtract set difference))))

    (define (char-set-adjoin set . chars) (with-list "char-set-adjoin" chars set))
    (define (char-set-adjoin! set . chars) (with-list "char-set-adjoin!" chars set))
    (define (char-set-delete set . chars) (without-list "char-set-delete" chars set))
    (define (char-set-delete! set . chars) (without-list "char-set-delete!" chars set))
    (define (char-set-complement set) (complement "char-set-complement" set))
    (define (char-set-complement! set) (complement "char-set-complement!" set))

    (define (char-set-union . sets)
      (reduce-sets "char-set-union" unite-char-sets char-set:empty sets))

    (define (char-set-union! set . sets)
      (reduce-sets "char-set-union!" unite-char-sets set sets))

    (define (char-set-intersection . sets)
      (reduce-sets "char-set-intersection" intersect char-set:full sets))

    (define (char-set-intersection! set . sets)
      (reduce-sets "char-set-intersection!" intersect set sets))

    (define (char-set-difference set . sets)
      (reduce-sets "char-set-difference" subtract set sets))

    (define (char-set-difference! set . sets)
      (reduce-sets "char-set-difference!" subtract set sets))

    (define (char-set-xor . sets) (reduce-sets "char-set-xor" differ char-set:empty sets))
    (define (char-set-xor! set . sets) (reduce-sets "char-set-xor!" differ set sets))

    (define (char-set-diff+intersection set . sets)
      (partition "char-set-diff+intersection" set sets))

    (define (char-set-diff+intersection! set other . sets)
      (partition "char-set-diff+intersection!" set (cons other sets)))))
