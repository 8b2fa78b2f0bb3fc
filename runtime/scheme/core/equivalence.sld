;;; Equivalence, and booleans.

(define-library (core equivalence)
  (export boolean=? boxed-number? equal? eqv?)
  (import (core builtins) (core checks) (core identity-tables) (core numbers kinds)
          (core primitives) (core uniform))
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
          (and (not (only-itself? b)) (start-comparing a b))))

    ;; Whether a value is of one of the common kinds on which `equal?` is `eq?`.
    (define (only-itself? value)
      (or (symbol? value) (%fixnum? value) (char? value) (null? value)))

    ;;; Comparing objects. Most of the time it simply recurs. When its fuel runs out it notes, for a
    ;;; few steps, which objects it has taken to be equal, and stays that careful for as long as the
    ;;; notes are of use. So it ends on cycles, and is quick on shared structure and on plain trees
    ;;; alike. The method is that of Adams and Dybvig, "Efficient nondestructive equality checking"
    ;;; (2008).

    (define comparison-fuel 0)
    (define comparison-notes #f)
    (define comparison-dice 1)

    (define careless-steps 4096)
    (define careful-steps 40)

    (define (start-comparing a b)
      (set! comparison-fuel careless-steps)
      (let ((answer (same-structure? a b)))
        (set! comparison-notes #f)
        answer))

    (define (same-structure? a b)
      (cond ((eq? a b) #t)
            ((pair? a)
             (and (pair? b)
                  (or (taken-as-equal? a b)
                      (and (or (eq? (car a) (car b)) (same-structure? (car a) (car b)))
                           (same-structure? (cdr a) (cdr b))))))
            ((vector? a)
             (and (vector? b)
                  (eq? (vector-length a) (vector-length b))
                  (or (taken-as-equal? a b) (same-elements? a b))))
            ((string? a) (and (string? b) (eq? (%compare-strings a b) 0)))
            ((bytevector? a) (and (bytevector? b) (%same-bytes? a b)))
            ((uniform-vector? a) (and (uniform-vector? b) (%same-uniform? a b)))
            (else (eqv? a b))))

    (define (same-elements? a b)
      (set! comparison-fuel
        (%fx- comparison-fuel (if (%fx> comparison-fuel (vector-length a)) (vector-length a) 0)))
      (let loop ((index 0))
        (or (eq? index (vector-length a))
            (let ((x (%vector-ref a index)) (y (%vector-ref b index)))
              (and (or (eq? x y) (same-structure? x y))
                   (loop (%fx+ index 1)))))))

    (define (taken-as-equal? a b)
      (set! comparison-fuel (%fx- comparison-fuel 1))
      (and (%unlikely (%fx< comparison-fuel 0)) (note-as-equal! a b)))

    ;; Says whether they already were. The notes are a union-find forest.
    (define (note-as-equal! a b)
      (unless comparison-notes (set! comparison-notes (make-identity-table)))
      (let ((a (root-note (identity-note! comparison-notes a)))
            (b (root-note (identity-note! comparison-notes b))))
        (cond ((eq? a b) (set! comparison-fuel 0))
              (else
               (set-note-value! a b)
               (when (%fx< comparison-fuel (%fx- 0 careful-steps))
                 (set! comparison-fuel (roll-comparison-dice!)))))
        (eq? a b)))

    (define (root-note note)
      (if (note-value note)
          (let ((root (root-note (note-value note))))
            (set-note-value! note root)
            root)
          note))

    ;; A fixed number of careless steps could keep in step with a cycle.
    (define (roll-comparison-dice!)
      (set! comparison-dice (%fxand (%fx+ (%fx* comparison-dice 1103515245) 12345) #x7fffffff))
      (%fxand (%fxshift-right comparison-dice 12) (%fx- careless-steps 1)))))
