;;; SRFI 141: integer division, with six ways to round the quotient.

(define-library (srfi 141)
  (export balanced-quotient balanced-remainder balanced/ ceiling-quotient ceiling-remainder ceiling/
          euclidean-quotient euclidean-remainder euclidean/ floor-quotient floor-remainder floor/
          round-quotient round-remainder round/ truncate-quotient truncate-remainder truncate/)
  (import (scheme base) (core checks) (only (core numbers integers) division-by-zero))
  (begin
    (define (check-division who n d)
      (unless (integer? n) (wrong-type who "an integer" n))
      (unless (integer? d) (wrong-type who "an integer" d))
      (when (zero? d) (division-by-zero who n)))

    ;; Each way is the floor, or one more where `up?` holds of the floor's remainder `r`, which has
    ;; the sign of `d`. Flonums are divided as exact integers, so that only the result is rounded.
    (define-syntax define-division
      (syntax-rules ()
        ((_ (both both-name) (quotient quotient-name) (remainder remainder-name) (n d r) up?)
         (begin
           (define (both n d)
             (check-division both-name n d)
             (values (quotient n d) (remainder n d)))
           (define (quotient n d)
             (on-exact-integers quotient-name (quotient n d)
               (let ((r (floor-remainder n d)))
                 (+ (floor-quotient n d) (if up? 1 0)))))
           (define (remainder n d)
             (on-exact-integers remainder-name (remainder n d)
               (let ((r (floor-remainder n d)))
                 (if up? (- r d) r))))))))

    (define-syntax on-exact-integers
      (syntax-rules ()
        ((_ who (operation n d) result)
         (cond ((and (exact-integer? n) (exact-integer? d) (not (eqv? d 0))) result)
               (else (check-division who n d)
                     (inexact (operation (exact n) (exact d))))))))

    (define-division (ceiling/ "ceiling/") (ceiling-quotient "ceiling-quotient")
                     (ceiling-remainder "ceiling-remainder")
      (n d r) (not (zero? r)))

    (define-division (euclidean/ "euclidean/") (euclidean-quotient "euclidean-quotient")
                     (euclidean-remainder "euclidean-remainder")
      (n d r) (negative? r))

    (define-division (round/ "round/") (round-quotient "round-quotient")
                     (round-remainder "round-remainder")
      (n d r) (if (= (+ r r) d) (odd? (floor-quotient n d)) (> (abs (+ r r)) (abs d))))

    (define-division (balanced/ "balanced/") (balanced-quotient "balanced-quotient")
                     (balanced-remainder "balanced-remainder")
      (n d r) (if (positive? d) (>= (+ r r) d) (< (+ r r) d)))))
