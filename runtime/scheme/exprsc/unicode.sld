;;; Combining marks, and the normal forms that make two spellings of one text equal.

(define-library (exprsc unicode)
  (export char-mark? string-normalize-nfc string-normalize-nfd)
  (import (core normalization)))
