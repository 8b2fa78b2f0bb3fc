;;; The type of comparators, which hash tables accept without bringing in the rest of SRFI 128.

(define-library (core comparators)
  (export checked-comparator comparator-compare comparator-equality comparator-hasher
          comparator-ordering comparator-plain? comparator-test comparator? new-comparator)
  (import (core builtins) (core checks))
  (begin
    ;; `ordering`, `compare` and `hasher` are #f where the comparator has none. `compare` gives a
    ;; negative number, zero or a positive one, so that a search looks at two keys only once.
    ;; A `plain?` hasher is as (core hashing) describes.
    (define-record-type comparator
      (new-comparator test equality ordering compare hasher plain?)
      comparator?
      (test comparator-test)
      (equality comparator-equality)
      (ordering comparator-ordering)
      (compare comparator-compare)
      (hasher comparator-hasher)
      (plain? comparator-plain?))

    (define (checked-comparator who value)
      (if (comparator? value) value (wrong-type who "a comparator" value)))))
