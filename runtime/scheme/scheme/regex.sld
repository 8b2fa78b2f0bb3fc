;;; Regular expressions: the name of SRFI 115 in R7RS-large.

(define-library (scheme regex)
  (export char-set->sre regexp regexp->sre regexp-extract regexp-fold regexp-match->list
          regexp-match-count regexp-match-submatch regexp-match-submatch-end
          regexp-match-submatch-start regexp-match? regexp-matches regexp-matches?
          regexp-partition regexp-replace regexp-replace-all regexp-search regexp-split regexp? rx
          valid-sre?)
  (import (srfi 115)))
