;;; The local time zone, found as the C library finds it.
;;;
;;; A *zone* is a procedure from a second of UTC to the *regime* then in force, which is a pair of
;;; an offset east of Greenwich and its abbreviation.

(define-library (internal zones)
  (export local-abbreviation local-offset wall-clock-offset)
  (import (scheme base) (scheme file) (scheme process-context) (internal calendar))
  (include "zones/local.scm" "zones/rules.scm" "zones/files.scm"))
