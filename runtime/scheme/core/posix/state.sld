;;; Who this process is, and what it hands down to its files and its children.

(define-library (core posix state)
  (export nice pid set-umask! umask user-effective-gid user-effective-uid user-gid
          user-supplementary-gids user-uid)
  (import (scheme base) (scheme case-lambda) (core posix common) (core primitives))
  (begin
    (define (pid) (%process-identity 0))
    (define (user-uid) (%process-identity 1))
    (define (user-gid) (%process-identity 2))
    (define (user-effective-uid) (%process-identity 3))
    (define (user-effective-gid) (%process-identity 4))

    (define (user-supplementary-gids)
      (let collect ((index 5))
        (let ((group (%process-identity index)))
          (if group (cons group (collect (%fx+ index 1))) '()))))

    ;; The system tells of the mask only as it sets another.
    (define (umask)
      (let ((mask (%swap-umask #o777)))
        (%swap-umask mask)
        mask))

    (define (set-umask! mask)
      (%swap-umask (checked-bounded "set-umask!" mask 0 #o777))
      (%void))

    (define nice
      (case-lambda
        (() (nice 1))
        ((change)
         (let ((outcome (%nice (checked-bounded "nice" change -1000000 1000000))))
           (- (checked-outcome "nice" outcome change) 20)))))))
