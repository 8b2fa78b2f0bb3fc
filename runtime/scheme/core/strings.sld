;;; Strings.

(define-library (core strings)
  (export list->string make-string same-string? search-backward search-forward string
          string->list string-append string-ci<=? string-ci<? string-ci=? string-ci>=? string-ci>?
          string-copy string-copy! string-downcase string-fill! string-foldcase string-for-each
          string-map string-upcase string<=? string<? string=? string>=? string>? substring)
  (import (core builtins) (core bytevectors) (core checks) (core lists) (core primitives)
          (core values) (core vectors))
  (begin
    (define make-string
      (case-lambda
        ((size) (make-string size #\space))
        ((size fill)
         (check-count "make-string" size)
         (%make-characters size (checked-char "make-string" fill)))))

    (define (string . chars) (list->string chars))

    (define (list->string chars) (gather-string "list->string" chars))

    (define (gather-string who chars)
      (let ((result (%make-characters (length chars) #\null)))
        (let loop ((index 0) (rest chars))
          (when (pair? rest)
            (%string-set! result index (checked-char who (car rest)))
            (loop (%fx+ index 1) (cdr rest))))
        result))

    (define string->list
      (ranged-lambda (string->list from) (start end)
                     ("string->list" (string-size "string->list" from))
        (list-over-range (index start end) (%string-ref from index))))

    (define substring
      (ranged-lambda (substring from) (start end) ("substring" (string-size "substring" from))
        (%slice-string from start end)))

    (define string-copy
      (ranged-lambda (string-copy from) (start end) ("string-copy" (string-size "string-copy" from))
        (%slice-string from start end)))

    (define string-copy!
      (ranged-lambda (string-copy! to at from) (start end)
                     ("string-copy!" (string-size "string-copy!" from))
        (check-room "string-copy!" at (string-size "string-copy!" to) start end)
        (%place! to at (%slice-string from start end))))

    (define string-fill!
      (ranged-lambda (string-fill! to fill) (start end)
                     ("string-fill!" (string-size "string-fill!" to))
        (checked-char "string-fill!" fill)
        (do-range (index start end) (%string-set! to index fill))))

    (define string-append
      (case-lambda
        ((front back)
         (%join-strings (checked-string "string-append" front)
                        (checked-string "string-append" back)))
        (parts (place-all! (%make-characters (total-size "string-append" string-size parts) #\null)
                           parts
                           string-length))))

    (define (string-map procedure first . others)
      (gather-string "string-map"
                     (apply map procedure (strings->lists "string-map" (cons first others)))))

    (define string-for-each
      (case-lambda
        ((procedure from)
         (do-range (index 0 (string-size "string-for-each" from))
           (procedure (%string-ref from index))))
        ((procedure first . others)
         (apply for-each procedure (strings->lists "string-for-each" (cons first others))))))

    (define (strings->lists who strings)
      (map (lambda (string) (string->list (checked-string who string))) strings))

    ;;; Searches for `pattern` in a range of `text`, all of which the caller has checked

    (define (search-forward text pattern start end) (%search-forward text pattern start end))
    (define (search-backward text pattern start end) (%search-backward text pattern start end))

    ;;; Order and case

    ;; Negative, zero or positive, as `a` comes before `b`, equals it or comes after it.
    (define (string-order who a b)
      (let ((difference (%fx- (initial-code (checked-string who a))
                              (initial-code (checked-string who b)))))
        (if (eq? difference 0) (%compare-strings a b) difference)))

    ;; Most strings that differ do so here, which spares a call of the runtime.
    (define (initial-code string)
      (if (eq? (string-length string) 0) -1 (char->integer (%string-ref string 0))))

    (define (same-string? a b)
      (and (eq? (string-size "string=?" a) (string-size "string=?" b))
           (or (eq? (string-length a) 0)
               (and (eq? (%string-ref a 0) (%string-ref b 0)) (eq? (%compare-strings a b) 0)))))

    (define string=? (chained-lambda (a b) (same-string? a b)))
    (define string<? (chained-lambda (a b) (%fx< (string-order "string<?" a b) 0)))
    (define string>? (chained-lambda (a b) (%fx> (string-order "string>?" a b) 0)))
    (define string<=? (chained-lambda (a b) (%fx<= (string-order "string<=?" a b) 0)))
    (define string>=? (chained-lambda (a b) (%fx>= (string-order "string>=?" a b) 0)))

    (define string-ci=? (chained-lambda (a b) (string=? (string-foldcase a) (string-foldcase b))))
    (define string-ci<? (chained-lambda (a b) (string<? (string-foldcase a) (string-foldcase b))))
    (define string-ci>? (chained-lambda (a b) (string>? (string-foldcase a) (string-foldcase b))))
    (define string-ci<=? (chained-lambda (a b) (string<=? (string-foldcase a) (string-foldcase b))))
    (define string-ci>=? (chained-lambda (a b) (string>=? (string-foldcase a) (string-foldcase b))))

    (define (string-upcase from) (%string-upcase (checked-string "string-upcase" from)))
    (define (string-downcase from) (%string-downcase (checked-string "string-downcase" from)))
    (define (string-foldcase from) (%string-foldcase (checked-string "string-foldcase" from)))))
