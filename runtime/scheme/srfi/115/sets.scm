;;; What matches one character: that character, or a set.
;;;
;;; A set is a predicate, so no table of Unicode is read for characters that the text never has.

;; `ascii` keeps the answers for the first 128 characters, as they come to be known.
(define-record-type set
  (make-set predicate ascii)
  set?
  (predicate set-predicate)
  (ascii set-ascii))

(define unknown 0)
(define absent 1)
(define present 2)

(define (set-where predicate)
  (make-set predicate (make-bytevector 128 unknown)))

(define (single? tree)
  (or (char? tree) (set? tree)))

(define (admits? single char)
  (if (set? single)
      (let* ((code (char->integer char))
             (known (if (< code 128) (bytevector-u8-ref (set-ascii single) code) unknown)))
        (if (= known unknown) (ask-set single char) (= known present)))
      (eq? single char)))

(define (ask-set set char)
  (let ((answer ((set-predicate set) char)))
    (when (ascii? char)
      (bytevector-u8-set! (set-ascii set) (char->integer char) (if answer present absent)))
    answer))

;; The first index from `start` on whose character `single` does not admit, or else `end`.
(define (run-end single text start end)
  (let ((ascii (if (set? single) (set-ascii single) #u8())))
    (let advance ((at start))
      (if (and (< at end)
               (let* ((char (string-ref text at)) (code (char->integer char)))
                 (or (and (< code (bytevector-length ascii))
                          (= (bytevector-u8-ref ascii code) present))
                     (admits? single char))))
          (advance (+ at 1))
          at))))

(define (some-admits? singles char)
  (any (lambda (single) (admits? single char)) singles))

(define (union singles)
  (set-where (lambda (char) (some-admits? singles char))))

(define (difference base singles)
  (set-where (lambda (char) (and (admits? base char) (not (some-admits? singles char))))))

(define (intersection singles)
  (set-where (lambda (char) (every (lambda (single) (admits? single char)) singles))))

;; `ends` has the first and the last character of each range.
(define (ranges ends)
  (set-where (lambda (char)
               (let search ((ends ends))
                 (and (pair? ends)
                      (or (within? char (car ends) (cadr ends)) (search (cddr ends))))))))

(define (within? char first last)
  (and (char<=? first char) (char<=? char last)))

;;; Named sets

(define (ascii? char) (< (char->integer char) 128))
(define (alphanumeric? char) (or (char-alphabetic? char) (char-numeric? char)))
(define (punctuation? char) (eq? (category-initial char) #\P))
(define (symbolic? char) (eq? (category-initial char) #\S))
(define (graphic? char) (or (alphanumeric? char) (punctuation? char) (symbolic? char)))

(define (title-case? char)
  (not (or (char-upper-case? char) (eq? char (char-downcase char)))))

(define (named-set name ascii-only?)
  (define (where predicate)
    (set-where (if ascii-only? (lambda (char) (and (ascii? char) (predicate char))) predicate)))
  (define (space? char)
    (and (char-whitespace? char) (not (and ascii-only? (eq? char #\xb)))))
  (define (control? char)
    (if ascii-only? (char<? char #\space) (eq? (category-initial char) #\C)))
  (case name
    ((any) (where char?))
    ((nonl) (set-where (lambda (char) (not (or (eq? char #\newline) (eq? char #\return))))))
    ((ascii) (where ascii?))
    ((lower-case lower) (where char-lower-case?))
    ((upper-case upper) (where char-upper-case?))
    ((title-case title) (where title-case?))
    ((alphabetic alpha) (where char-alphabetic?))
    ((numeric num digit) (where char-numeric?))
    ((alphanumeric alphanum alnum) (where alphanumeric?))
    ((punctuation punct) (where punctuation?))
    ((symbol) (where symbolic?))
    ((graphic graph) (where graphic?))
    ((whitespace white space) (where space?))
    ((printing print) (where (lambda (char) (or (graphic? char) (space? char)))))
    ((control cntrl) (where control?))
    ((hex-digit xdigit) (ranges '(#\0 #\9 #\a #\f #\A #\F)))
    (else #f)))

(define (word-set ascii-only?)
  (set-where (lambda (char)
               (or (eq? char #\_)
                   (and (or (ascii? char) (not ascii-only?)) (alphanumeric? char))))))

;;; Case

;; The characters that are not their own folding, nor its upper or lower case.
(define irregular-cases
  '(#\xb5 #\x17f #\x1c5 #\x1c8 #\x1cb #\x1f2 #\x345 #\x3c2 #\x3d0 #\x3d1 #\x3d5 #\x3d6 #\x3f0 #\x3f1
    #\x3f4 #\x3f5 #\x1c80 #\x1c81 #\x1c82 #\x1c83 #\x1c84 #\x1c85 #\x1c86 #\x1c87 #\x1c88 #\x1e9b
    #\x1e9e #\x1fbe #\x2126 #\x212a #\x212b))

;; Whether `single` admits a character with the same simple folding as `char`.
(define (admits-variant? single char ascii-only?)
  (let ((folded (char-foldcase char)))
    (let search ((others (if (char? single)
                             (list single)
                             (append (list folded (char-upcase folded) (char-downcase folded))
                                     irregular-cases))))
      (and (pair? others)
           (or (and (admits? single (car others))
                    (eq? (char-foldcase (car others)) folded)
                    (or (not ascii-only?) (and (ascii? char) (ascii? (car others)))))
               (search (cdr others)))))))

(define (in-any-case single ascii-only?)
  (set-where (lambda (char) (or (admits? single char) (admits-variant? single char ascii-only?)))))
