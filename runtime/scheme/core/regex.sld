;;; What regular expressions need to know of Unicode: general categories and grapheme clusters.

(define-library (core regex)
  (export category-initial grapheme-size)
  (import (core builtins) (core checks) (core primitives))
  (begin
    ;; #\P for punctuation, #\S for a symbol, and so on.
    (define (category-initial char)
      (%category-initial (checked-char "category-initial" char)))

    ;; How many characters make the extended grapheme cluster that begins at `start`.
    (define (grapheme-size text start end)
      (check-range "grapheme-size" start end (string-size "grapheme-size" text))
      (%grapheme-size text start end))))
