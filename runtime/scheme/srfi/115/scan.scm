;;; Running a DFA along a text. The core runs it as far as it can, and the steps between are here.
;;;
;;; A scan returns the last position on its way at which the DFA accepts, or #f.

;; Also returns where it last skipped to, as no match starts before that.
(define (scan-forwards dfa subject from)
  (let* ((text (subject-text subject))
         (end (subject-end subject))
         (from (if (dfa-prefix dfa) (search-forward text (dfa-prefix dfa) from end) from)))
    (let scan ((state (and from (start-state dfa subject from))) (at from) (last #f))
      (cond ((vector? state)
             (let-values (((state at last) (run-with run-forwards dfa text state at end last)))
               (if (eq? at end)
                   (values last from)
                   (scan (step dfa subject state (string-ref text at) (+ at 1) 0) (+ at 1) last))))
            ((eq? state 'idle) (scan-forwards dfa subject at))
            (else (values last from))))))

(define (scan-backwards dfa subject from to)
  (let ((text (subject-text subject)))
    (let scan ((state (start-state dfa subject from)) (at from) (last #f))
      (if (vector? state)
          (let-values (((state at last) (run-with run-backwards dfa text state at to last)))
            (if (eq? at to)
                last
                (let ((at (- at 1)))
                  (scan (step dfa subject state (string-ref text at) at -1) at last))))
          last))))

(define-syntax run-with
  (syntax-rules ()
    ((_ run dfa text state at to last)
     (let ((alphabet (dfa-alphabet dfa)))
       (run text (alphabet-page alphabet) (alphabet-pages alphabet) state at to last)))))

;; Takes `char` to arrive at the position `at`, from which the character beyond is at `offset`.
(define (step dfa subject state char at offset)
  (let* ((alphabet (dfa-alphabet dfa))
         (class (class-of alphabet char))
         (known (and (< class (vector-length state)) (vector-ref state class))))
    (if (symbol? known)
        known
        (let ((next (next-state dfa state char subject at)))
          (when (and (or (question? known) (pair? known))
                     (alphabet-complete? alphabet)
                     (vector? next)
                     (not (or (at-start? subject at) (at-end? subject at))))
            (keep-outcome! dfa state class
                           (class-of alphabet (string-ref (subject-text subject) (+ at offset)))
                           next))
          next))))

(define (keep-outcome! dfa state class beyond next)
  (let ((width (max (dfa-width dfa) (+ beyond 1))) (known (vector-ref state class)))
    (unless (and (pair? known) (< beyond (vector-length (car known))))
      (set-dfa-weight! dfa (+ (dfa-weight dfa) width))
      (vector-set! state class (cons (make-vector width #f) (if (pair? known) (cdr known) known))))
    (vector-set! (car (vector-ref state class)) beyond next)))
