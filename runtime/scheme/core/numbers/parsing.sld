;;; From text to numbers, by the grammar of R7RS, section 7.1.1, and the exponent markers of R5RS.
;;;
;;; Each parser takes the part of `text` from `start` to `end`, and gives #f unless all of it is a
;;; number. `exactness` is #\e, #\i or #f.

(define-library (core numbers parsing)
  (export %parse-number string->number)
  (import (core builtins) (core characters) (core checks) (core exceptions) (core lists)
          (core numbers arithmetic) (core numbers complex) (core numbers elementary)
          (core numbers kinds) (core numbers order) (core numbers printing) (core primitives))
  (begin
    (define string->number
      (case-lambda
        ((text) (string->number text 10))
        ((text radix)
         (check-radix "string->number" radix)
         (let ((number (parse-whole (checked-string "string->number" text) radix)))
           (and number (%any-number number))))))

    (define (%parse-number text)
      (or (parse-whole text 10) (error "this number is too large" text)))

    ;; Most numerals are a few digits and no more, which take one pass. Eleven fit a fixnum.
    (define (parse-whole text radix)
      (let ((end (string-length text)))
        (let loop ((index 0) (n 0))
          (let ((weight (digit-weight (numeral-char text index end))))
            (cond ((and (%fx< weight radix) (%fx< index 11))
                   (loop (%fx+ index 1) (%fx+ (%fx* n radix) weight)))
                  ((and (eq? index end) (%fx> end 0)) n)
                  (else (parse-prefixes text 0 radix #f #f)))))))

    ;; The character at `index` in lower case, or a space from `end` on.
    (define (numeral-char text index end)
      (if (%fx< index end) (ascii-downcase (char->integer (string-ref text index))) #\space))

    (define (parse-prefixes text start default radix exactness)
      (let ((end (string-length text)))
        (if (eq? (numeral-char text start end) #\#)
            (let* ((letter (numeral-char text (%fx+ start 1) end))
                   (stated (case letter ((#\b) 2) ((#\o) 8) ((#\d) 10) ((#\x) 16) (else #f)))
                   (next (%fx+ start 2)))
              (if stated
                  (and (not radix) (parse-prefixes text next default stated exactness))
                  (and (not exactness)
                       (or (eq? letter #\e) (eq? letter #\i))
                       (parse-prefixes text next default radix letter))))
            (let ((real (parse-real text start end (or radix default) exactness)))
              (if (%unlikely (not real))
                  (parse-complex text start end (or radix default) exactness)
                  real)))))

    (define (parse-complex text start end radix exactness)
      (define (part start end) (parse-real text start end radix exactness))
      (define (polar split)
        (let ((radius (part start split)) (turn (part (%fx+ split 1) end)))
          (and radius turn
               (let ((z (make-polar radius turn)))
                 (if (eq? exactness #\e) (and (finite? z) (exact z)) z)))))
      (define (imaginary split)
        (if (eq? (%fx+ split 2) end)
            (signed text split (if (eq? exactness #\i) 1.0 1))
            (part split (%fx- end 1))))
      (define (cartesian split)
        (let* ((y (and (eq? (numeral-char text (%fx- end 1) end) #\i) (imaginary split)))
               (x (and y (if (eq? split start) 0 (part start split)))))
          (and x (make-rectangular x y))))
      (let search ((split start))
        (and (%fx< split end)
             (let ((char (string-ref text split)))
               (cond ((eq? char #\@) (polar split))
                     ((and (sign? char) (cartesian split)))
                     (else (search (%fx+ split 1))))))))

    (define (signed text start size)
      (if (and size (eq? (string-ref text start) #\-)) (- size) size))

    (define (parse-real text start end radix exactness)
      (if (sign? (numeral-char text start end))
          (let ((next (%fx+ start 1)))
            (cond ((spelled? text next end "nan.0") (and (not (eq? exactness #\e)) +nan.0))
                  ((spelled? text next end "inf.0")
                   (and (not (eq? exactness #\e)) (signed text start +inf.0)))
                  (else (signed text start (parse-unsigned text next end radix exactness)))))
          (parse-unsigned text start end radix exactness)))

    (define (spelled? text start end word)
      (and (eq? (%fx- end start) (string-length word))
           (let loop ((index start))
             (or (eq? index end)
                 (and (eq? (numeral-char text index end) (string-ref word (%fx- index start)))
                      (loop (%fx+ index 1)))))))

    (define (parse-unsigned text start end radix exactness)
      (let ((stop (skip-digits text start end radix)))
        (if (or (eq? stop end) (eq? (string-ref text stop) #\/))
            (let ((above (parse-natural text start stop radix))
                  (below (if (eq? stop end) 1 (parse-natural text (%fx+ stop 1) end radix))))
              (and above below (not (eq? below 0))
                   (let ((q (if (eq? below 1) above (/ above below))))
                     (if (eq? exactness #\i) (real->flonum q) q))))
            (and (eq? radix 10) (parse-decimal text start stop end exactness)))))

    ;; The whole part ends at `point`.
    (define (parse-decimal text start point end exactness)
      (let* ((after (if (eq? (string-ref text point) #\.) (%fx+ point 1) point))
             (marker (skip-digits text after end 10))
             (exponent (parse-exponent text marker end)))
        (cond ((or (not exponent) (and (eq? start point) (eq? after marker))) #f)
              ((%unlikely (eq? exactness #\e))
               (and (not (> (abs exponent) largest-exact-exponent))
                    (* (%parse-integer (%join-strings (%slice-string text start point)
                                                      (%slice-string text after marker))
                                       10)
                       (exact-power 10 (- exponent (%fx- marker after))))))
              (else (%parse-flonum (%slice-string text start end))))))

    ;; Keeps a few characters of input from taking all of memory.
    (define largest-exact-exponent 1000000)

    (define (parse-exponent text start end)
      (cond ((eq? start end) 0)
            ((not (memq (numeral-char text start end) '(#\e #\s #\f #\d #\l))) #f)
            ((sign? (numeral-char text (%fx+ start 1) end))
             (signed text (%fx+ start 1) (parse-natural text (%fx+ start 2) end 10)))
            (else (parse-natural text (%fx+ start 1) end 10))))

    ;; Eleven digits of any radix fit a fixnum.
    (define (parse-natural text start end radix)
      (cond ((or (eq? start end) (%fx< (skip-digits text start end radix) end)) #f)
            ((%fx> (%fx- end start) 11) (%parse-integer (%slice-string text start end) radix))
            (else
             (do ((index start (%fx+ index 1))
                  (n 0 (%fx+ (%fx* n radix) (digit-weight (numeral-char text index end)))))
                 ((eq? index end) n)))))

    (define (skip-digits text start end radix)
      (if (%fx< (digit-weight (numeral-char text start end)) radix)
          (skip-digits text (%fx+ start 1) end radix)
          start))

    ;; What is no digit weighs too much for any radix.
    (define (digit-weight char)
      (let ((code (char->integer char)))
        (cond ((between? code #\0 #\9) (%fx- code (char->integer #\0)))
              ((between? code #\a #\z) (%fx+ (%fx- code (char->integer #\a)) 10))
              (else 36))))))
