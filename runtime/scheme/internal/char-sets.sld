;;; Sets of characters, as inversion lists.
;;;
;;; A set's bounds are a vector of the code points at which its runs start and stop, strictly
;;; rising, so equal sets have equal bounds. No set holds a surrogate, and none ever changes. A
;;; range is a pair of its first code point and the one after its last.

(define-library (internal char-sets)
  (export add-code bounds->char-set bounds-up-to char-set-bounds char-set-contains?
          char-set-ranges char-set:full char-set? checked-char-set code-limit combine-char-sets
          ranges->char-set unite-char-sets)
  (import (scheme base) (core checks) (srfi 143))
  (begin
    ;; `ascii` counts the bounds that are below 128, which splits the search for a character.
    (define-record-type char-set
      (make-char-set bounds ascii)
      char-set?
      (bounds char-set-bounds)
      (ascii char-set-ascii))

    (define code-limit #x110000)

    (define char-set:full (bounds->char-set (vector 0 #xd800 #xe000 code-limit)))

    (define (bounds->char-set bounds)
      (make-char-set bounds (bisect bounds 127 0 (vector-length bounds))))

    (define (checked-char-set who value)
      (if (char-set? value) value (wrong-type who "a character set" value)))

    ;;; Membership

    ;; The index of the first bound above `code`, which is known to be from `low` to `high`.
    (define (bisect bounds code low high)
      (if (fx<? low high)
          (let ((middle (fxarithmetic-shift-right (fx+ low high) 1)))
            (if (fx<? code (vector-ref bounds middle))
                (bisect bounds code low middle)
                (bisect bounds code (fx+ middle 1) high)))
          low))

    ;; How many bounds are at most `code`: an odd number if the set holds it.
    (define (bounds-up-to set code)
      (let ((bounds (char-set-bounds set)))
        (if (fx<? code 128)
            (bisect bounds code 0 (char-set-ascii set))
            (bisect bounds code (char-set-ascii set) (vector-length bounds)))))

    (define (char-set-contains? set char)
      (fxodd? (bounds-up-to (checked-char-set "char-set-contains?" set)
                          (char->integer (checked-char "char-set-contains?" char)))))

    ;;; Algebra

    ;; The characters for which `keep?` holds of whether each set has them. It must fail of two #f.
    (define (combine-char-sets keep? a b)
      (bounds->char-set (combine-bounds keep? (char-set-bounds a) (char-set-bounds b))))

    (define (unite-char-sets a b)
      (combine-char-sets either? a b))

    (define (either? a b) (or a b))

    (define (combine-bounds keep? a b)
      (define (bound-at bounds index)
        (if (fx<? index (vector-length bounds)) (vector-ref bounds index) (fx+ code-limit 1)))
      (let ((result (make-vector (fx+ (vector-length a) (vector-length b)) 0)))
        (let loop ((in-a 0) (in-b 0) (count 0))
          (let* ((next-a (bound-at a in-a))
                 (next-b (bound-at b in-b))
                 (code (if (fx<? next-a next-b) next-a next-b))
                 (in-a (if (fx=? code next-a) (fx+ in-a 1) in-a))
                 (in-b (if (fx=? code next-b) (fx+ in-b 1) in-b)))
            (cond ((fx>? code code-limit) (vector-copy result 0 count))
                  ((eq? (keep? (fxodd? in-a) (fxodd? in-b)) (fxodd? count)) (loop in-a in-b count))
                  (else (vector-set! result count code)
                        (loop in-a in-b (fx+ count 1))))))))

    ;;; Ranges

    ;; In rising order, with a gap between each and the next.
    (define (char-set-ranges set)
      (let ((bounds (char-set-bounds set)))
        (do ((index (fx- (vector-length bounds) 2) (fx- index 2))
             (ranges '()
                     (cons (cons (vector-ref bounds index) (vector-ref bounds (fx+ index 1)))
                           ranges)))
            ((fx<? index 0) ranges))))

    ;; The ranges may be in any order, overlap or be empty, but end no later than `code-limit`.
    (define (ranges->char-set ranges)
      (define (unite ranges count)
        (cond ((fx>? count 1)
               (let ((half (fxquotient count 2)))
                 (combine-bounds either?
                                 (unite ranges half)
                                 (unite (list-tail ranges half) (fx- count half)))))
              ((and (fx=? count 1) (fx<? (caar ranges) (cdar ranges)))
               (vector (caar ranges) (cdar ranges)))
              (else (vector))))
      (bounds->char-set (combine-bounds (lambda (a b) (and a b))
                                        (unite ranges (length ranges))
                                        (char-set-bounds char-set:full))))

    ;; Adds a code point to a list of ranges, which stays short if they come in order.
    (define (add-code code ranges)
      (if (and (pair? ranges) (fx=? code (cdar ranges)))
          (cons (cons (caar ranges) (fx+ code 1)) (cdr ranges))
          (cons (cons code (fx+ code 1)) ranges)))))
