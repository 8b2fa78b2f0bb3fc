;;; Combining marks, and the normal forms that make two spellings of one text equal.

(define-library (core normalization)
  (export char-mark? string-normalize-nfc string-normalize-nfd)
  (import (core builtins) (core checks) (core primitives))
  (begin
    (define (char-mark? char) (eq? (%category-initial (checked-char "char-mark?" char)) #\M))

    (define (string-normalize-nfc string)
      (%normalize (checked-string "string-normalize-nfc" string) #t))

    (define (string-normalize-nfd string)
      (%normalize (checked-string "string-normalize-nfd" string) #f))))
