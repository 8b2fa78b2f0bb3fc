;;; Checks for the tests of the libraries. A test ends with `(finish)`, which prints "ok" if every
;;; check has held. One that fails prints itself.

(define-library (support check)
  (export check check-error finish for-seeds pick pick-below pick-list)
  (import (scheme base) (scheme write))
  (begin
    (define checks 0)
    (define failures 0)
    (define seed #f)

    (define (judge holds? form found)
      (set! checks (+ checks 1))
      (unless holds?
        (set! failures (+ failures 1))
        (when (<= failures 20)
          (write (list form 'gave found 'seed seed))
          (newline))))

    (define (compare form found expected)
      (judge (equal? found expected) form found))

    ;; (check expression) expects a true value, and (check expression expected) an `equal?` one.
    (define-syntax check
      (syntax-rules ()
        ((_ expression) (judge expression 'expression #f))
        ((_ expression expected) (compare 'expression expression expected))))

    ;; Expects an error whose message begins with `start`.
    (define-syntax check-error
      (syntax-rules ()
        ((_ expression start) (expect-error 'expression (lambda () expression) start))))

    (define (expect-error form thunk start)
      (let ((found (guard (e ((error-object? e) (error-object-message e))) (thunk) 'no-error))
            (size (string-length start)))
        (judge (and (string? found)
                    (<= size (string-length found))
                    (string=? start (substring found 0 size)))
               form
               found)))

    (define (finish)
      (display (if (and (> checks 0) (= failures 0)) "ok\n" "failed\n")))

    ;;; Seeded choices, by the generator of Park and Miller

    (define state 1)

    (define (for-seeds count trial)
      (do ((next 1 (+ next 1))) ((> next count))
        (set! seed next)
        (set! state (modulo (* next next 1013904223) 2147483647))
        (trial))
      (set! seed #f))

    (define (pick-below limit)
      (set! state (modulo (* state 48271) 2147483647))
      (modulo (quotient state 8) limit))

    (define (pick choices)
      (list-ref choices (pick-below (length choices))))

    ;; A list of up to `most` results of `element`.
    (define (pick-list most element)
      (do ((left (pick-below (+ most 1)) (- left 1))
           (items '() (cons (element) items)))
          ((= left 0) items)))))
