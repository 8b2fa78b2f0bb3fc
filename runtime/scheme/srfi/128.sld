;;; SRFI 128: comparators, with the additions of SRFI 162.

(define-library (srfi 128)
  (export <=? <? =? >=? >? boolean-comparator boolean-hash char-ci-comparator char-ci-hash
          char-comparator char-hash comparator-check-type comparator-equality-predicate
          comparator-hash comparator-hash-function comparator-hashable? comparator-if<=>
          comparator-max comparator-max-in-list comparator-min comparator-min-in-list
          comparator-ordered? comparator-ordering-predicate comparator-register-default!
          comparator-test-type comparator-type-test-predicate comparator? default-comparator
          default-hash eq-comparator equal-comparator eqv-comparator hash-bound hash-salt
          list-comparator make-comparator make-default-comparator make-eq-comparator
          make-equal-comparator make-eqv-comparator make-list-comparator make-pair-comparator
          make-vector-comparator number-hash pair-comparator real-comparator string-ci-comparator
          string-ci-hash string-comparator string-hash symbol-hash vector-comparator)
  (import (scheme base) (scheme case-lambda) (scheme char) (scheme complex) (core checks)
          (core comparators) (core hashing) (core uniform))
  (include "128/constructors.scm" "128/default.scm" "128/using.scm"))
