;;; What regular expressions need of the core: two facts of Unicode, and an unchecked inner loop.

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

    ;; A procedure that runs a DFA from `at` towards `to`, which lie in that order within `text`,
    ;; for as long as it finds the next state. It returns the state, the position, and the last
    ;; position at which it accepted or else `last`.
    ;;
    ;; `page` has the classes of the first 256 characters, and `pages` such a vector or #f for each
    ;; 256. A state is a vector with a transition for each class, and its first slot says whether it
    ;; accepts. A transition that depends on the character beyond has such a vector as its car.
    (define-syntax runner
      (syntax-rules ()
        ((_ step offset)
         (lambda (text page pages state at to last)
           (define-syntax transition
             (syntax-rules ()
               ((_ choices position)
                (and (not (eq? position to))
                     (let ((class (class-of (%string-ref text (%fx+ position offset)) page pages)))
                       (and (%fx< class (vector-length choices)) (%vector-ref choices class)))))))
           (let enter ((state state) (at at) (last last))
             ;; While a state leads to itself, no step has to wait for the loads of the one before.
             (let stay ((at at))
               (let ((next (transition state at)) (beyond (%fx+ at step)))
                 (if (eq? next state)
                     (stay beyond)
                     (let ((last (if (%vector-ref state 0) at last))
                           (next (if (pair? next) (transition (car next) beyond) next)))
                       (if (vector? next) (enter next beyond last) (values state at last)))))))))))

    (define-syntax class-of
      (syntax-rules ()
        ((_ char page pages)
         (let ((code (char->integer char)))
           (if (%unlikely (%fx> code 255))
               (let* ((number (%fxshift-right code 8))
                      (further (and (%fx< number (vector-length pages))
                                    (%vector-ref pages number))))
                 (if further (%vector-ref further (%fxand code 255)) 0))
               (%vector-ref page code))))))

    (define run-forwards (runner 1 0))
    (define run-backwards (runner -1 -1))))
