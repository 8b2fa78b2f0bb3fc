;;; Equivalence, and booleans.

(define-library (core equivalence)
  (export boolean=? boxed-number? equal? eqv?)
  (import (core builtins) (core checks) (core numbers kinds)
          (core primitives) (core strings) (core uniform))
  (begin
    ;; Whether a value may be `eqv?` to one without being `eq?`. Ratios and complex numbers are
    ;; records.
    (define (boxed-number? value)
      (or (%flonum? value) (%bignum? value) (%record? value)))

    (define (eqv? a b)
      (or (eq? a b)
          (and (boxed-number? b) (boxed-number? a) (same-boxed-number? a b))))

    (define boolean=?
      (chained-lambda (a b) (eq? (checked-boolean a) (checked-boolean b))))

    (define (checked-boolean value)
      (if (boolean? value) value (wrong-type "boolean=?" "a boolean" value)))

    (define (equal? a b)
      (or (eq? a b)
          (and (not (only-itself? b))
               (if (string? b) (and (string? a) (same-string? a b)) (start-comparing a b)))))

    ;; Whether a value is of one of the common kinds on which `equal?` is `eq?`.
    (define (only-itself? value)
      (or (symbol? value) (%fixnum? value) (char? value) (null? value)))

    ;;; Comparing objects. Most of the time it simply recurs. When its fuel runs out it notes, for a
    ;;; few steps, which objects it has taken to be equal, and stays that careful for as long as the
    ;;; notes are of use. So it ends on cycles, and is quick on shared structure and on plain trees
    ;;; alike. The method is that of Adams and Dybvig, "Efficient nondestructive equality checking"
    ;;; (2008).

    (define careless-steps 4096)
    (define careful-steps 40)

    (define comparison-noted? #f)
    (define comparison-dice 1)

    (define (start-comparing a b)
      (let ((fuel (compare a b careless-steps)))
        (when (%unlikely comparison-noted?)
          (set! comparison-noted? #f)
          (%forget-unions!))
        (and fuel #t)))

    ;; `body`, with `fuel` less by a step, unless `a` and `b` are already taken to be equal.
    (define-syntax unless-taken-as-equal
      (syntax-rules ()
        ((_ (a b fuel) body)
         (let ((fuel (if (%unlikely (%fx< fuel 0)) (step-carefully! a b fuel) (%fx- fuel 1))))
           (if fuel body -1)))))

    ;; Yields the fuel that is left, or #f if they differ.
    (define (compare a b fuel)
      (cond ((eq? a b) fuel)
            ((pair? a)
             (and (pair? b)
                  (unless-taken-as-equal (a b fuel)
                    (let ((fuel (compare-parts (car a) (car b) fuel)))
                      (and fuel (compare (cdr a) (cdr b) fuel))))))
            ((vector? a)
             (and (vector? b)
                  (eq? (vector-length a) (vector-length b))
                  (unless-taken-as-equal (a b fuel) (compare-elements a b fuel))))
            (else (and (same-contents? a b) fuel))))

    (define-syntax compare-parts
      (syntax-rules ()
        ((_ first second fuel)
         (let ((a first) (b second))
           (if (eq? a b) fuel (compare a b fuel))))))

    (define (compare-elements a b fuel)
      (let loop ((index 0)
                 (fuel (if (%fx> fuel (vector-length a)) (%fx- fuel (vector-length a)) fuel)))
        (if (or (not fuel) (eq? index (vector-length a)))
            fuel
            (loop (%fx+ index 1)
                  (compare-parts (%vector-ref a index) (%vector-ref b index) fuel)))))

    (define (same-contents? a b)
      (cond ((string? a) (and (string? b) (same-string? a b)))
            ((bytevector? a) (and (bytevector? b) (%same-bytes? a b)))
            ((uniform-vector? a) (and (uniform-vector? b) (%same-uniform? a b)))
            (else (eqv? a b))))

    ;; Takes `a` and `b` to be equal. Yields #f if they already were, and else the fuel left.
    (define (step-carefully! a b fuel)
      (set! comparison-noted? #t)
      (cond ((%unite! a b) #f)
            ((%fx< fuel (%fx- 0 careful-steps)) (roll-comparison-dice!))
            (else (%fx- fuel 1))))

    ;; A fixed number of careless steps could keep in step with a cycle.
    (define (roll-comparison-dice!)
      (set! comparison-dice (%fxand (%fx+ (%fx* comparison-dice 1103515245) 12345) #x7fffffff))
      (%fxand (%fxshift-right comparison-dice 12) (%fx- (%fx* 4 careless-steps) 1)))))
