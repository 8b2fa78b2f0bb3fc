;;; What compiled code calls when a check fails. `what` is the site of the check.
;;;
;;; An error's *cause* is a string that only a report shows. Handlers get the message and irritants.

(define-library (core failures)
  (export %arguments-failed %check-failed %count-failed %index-failed count-after evaluated-name
          length-is numbered quoted refuse-count set-name-finder!)
  (import (core builtins) (core exceptions) (core lists) (core numbers printing)
          (core primitives))
  (begin
    ;; `value` is `what` itself if no value is at fault.
    (define (%check-failed what value)
      (raise-error #f (%site-text what) (if (eq? value what) '() (list value))))

    (define (numbered text number)
      (%join-strings text (fixnum->string number 10)))

    ;;; Indices

    ;; Passing the length would keep the check from comparing with it where it lies. To look into
    ;; the sequence here would keep every vector from holding its numbers raw.
    (define (%index-failed what index sequence)
      (raise-with-cause #f (%site-text what) index (length-is (%sequence-length sequence))))

    (define (length-is size)
      (numbered "the length is " size))

    ;;; Counts of arguments

    ;; The text of `what` is how the call names the procedure.
    (define (%count-failed what procedure given)
      (let ((operator (%site-text what)))
        (refuse-count (count-after operator " does not take " given)
                      procedure
                      (procedure-takes procedure operator)
                      given)))

    ;; `taker` is a procedure, or a site that says what is taken.
    (define (%arguments-failed what arguments taker)
      (refuse-count (%site-text what)
                    arguments
                    (if (procedure? taker)
                        (procedure-takes taker "the procedure")
                        (%site-text taker))
                    (let count ((rest arguments) (given 0))
                      (if (pair? rest) (count (cdr rest) (%fx+ given 1)) given))))

    (define (refuse-count message culprit takes given)
      (raise-with-cause 'count message culprit (%join-strings takes (numbered ", not " given))))

    (define (count-after subject verb count)
      (%join-strings (%join-strings subject (numbered verb count))
                     (if (eq? count 1) " argument" " arguments")))

    (define (procedure-takes procedure description)
      (count-after (quoted (or (%procedure-name procedure) (evaluated-name procedure)) description)
                   " takes "
                   (%arity procedure)))

    (define (quoted name otherwise)
      (if name (%join-strings (%join-strings "`" name) "`") otherwise))

    ;; A procedure that `eval` makes has no code of its own, and so no name but a variable's.
    (define (evaluated-name procedure)
      (and find-name (find-name procedure)))

    (define find-name #f)
    (define (set-name-finder! procedure) (set! find-name procedure))))
