;;; SRFI 115: regular expressions, matched in time linear in the text.
;;;
;;; An SRE is parsed to a tree, and that is built into an NFA for each direction. A search runs a
;;; DFA forwards to find where the match ends, and another backwards from there to find where it
;;; starts. Only if a submatch is asked for is the path between the two traced through the NFA.

(define-library (srfi 115)
  (export char-set->sre regexp regexp->sre regexp-extract regexp-fold regexp-match->list
          regexp-match-count regexp-match-submatch regexp-match-submatch-end
          regexp-match-submatch-start regexp-match? regexp-matches regexp-matches?
          regexp-partition regexp-replace regexp-replace-all regexp-search regexp-split regexp? rx
          valid-sre?)
  (import (scheme base) (scheme case-lambda) (scheme char) (only (srfi 1) any every filter)
          (only (srfi 143) fxand fxarithmetic-shift-left fxior)
          (only (core checks) check-count check-range checked-procedure checked-string out-of-range
                ranged-lambda string-size unlikely wrong-type)
          (core regex)
          (only (core strings) search-forward)
          (only (internal char-sets) char-set-contains? char-set-ranges char-set? checked-char-set))
  (include "115/sets.scm" "115/assertions.scm" "115/parse.scm" "115/nfa.scm" "115/alphabet.scm"
           "115/dfa.scm" "115/scan.scm" "115/engine.scm" "115/submatches.scm" "115/regexps.scm"
           "115/iteration.scm"))
