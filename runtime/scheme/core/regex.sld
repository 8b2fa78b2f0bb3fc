;;; What regular expressions need of the core: two facts of Unicode, and their unchecked inner loops.

(define-library (core regex)
  (export category-initial grapheme-size run-backwards run-forwards)
  (import (core builtins) (core checks) (core primitives) (core values))
  (begin
    ;; #\P for punctuation, #\S for a symbol, and so on.
    (define (category-initial char)
      (%category-initial (checked-char "category-initial" char)))

    ;; How many characters make the extended grapheme cluster that begins at `start`.
    (define (grapheme-size text start end)
      (check-range "grapheme-size" start end (string-size "grapheme-size" text))
      (%grapheme-size text start end))

    ;; A procedure that runs a DFA from `at` towards `to`, which lie in that order within `text`, for
    ;; as long as each transition is a state. `classes` has an index for each of the first 256
    ;; characters. A state is a vector of transitions, whose first slot says whether it accepts.
    ;; Returns the state, the position, and the last position at which it accepted or else `last`.
    (define-syntax runner
      (syntax-rules ()
        ((_ step offset)
         (lambda (text classes state at to last)
           (let enter ((state state) (at at) (last last))
             ;; While a state leads to itself, no step has to wait for the loads of the one before.
             (let stay ((at at))
               (let ((next (and (not (eq? at to))
                                (transition classes state (%string-ref text (%fx+ at offset))))))
                 (if (eq? next state)
                     (stay (%fx+ at step))
                     (let ((last (if (%vector-ref state 0) at last)))
                       (if (vector? next)
                           (enter next (%fx+ at step) last)
                           (values state at last)))))))))))

    (define-syntax transition
      (syntax-rules ()
        ((_ classes state char)
         (let ((code (char->integer char)))
           (and (%fx< code 256)
                (let ((class (%vector-ref classes code)))
                  (and (%fx< class (vector-length state)) (%vector-ref state class))))))))

    (define run-forwards (runner 1 0))
    (define run-backwards (runner -1 -1))))
