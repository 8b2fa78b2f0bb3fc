;;; Integer division: SRFI 141 under its name in R7RS-large.

(define-library (scheme division)
  (export balanced-quotient balanced-remainder balanced/ ceiling-quotient ceiling-remainder ceiling/
          euclidean-quotient euclidean-remainder euclidean/ floor-quotient floor-remainder floor/
          round-quotient round-remainder round/ truncate-quotient truncate-remainder truncate/)
  (import (srfi 141)))
