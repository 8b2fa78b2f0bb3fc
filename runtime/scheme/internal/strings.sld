;;; What SRFIs 13 and 130 have in common. A cursor is an index, so most procedures serve both.
;;;
;;; A procedure that takes `who` expects a range that has been checked.

(define-library (internal strings)
  (export check-grammar common-prefix common-suffix concatenate concatenate-reverse find-left
          find-right for-each-index replicate reverse-list->string sift slice string-any
          string-concatenate string-concatenate-reverse string-contains string-count string-drop
          string-drop-right string-every string-filter string-fold string-fold-right string-join
          string-null? string-pad string-pad-right string-prefix-length string-prefix?
          string-replace string-reverse string-suffix-length string-suffix? string-tabulate
          string-take string-take-right string-trim string-trim-both string-trim-right
          string-unfold string-unfold-right tabulate)
  (import (scheme base) (scheme char) (core checks) (only (core strings) search-forward)
          (internal strings arguments) (srfi 143))
  (include "strings/searching.scm" "strings/building.scm"))
