;;; Promises.
;;;
;;; The state of a promise says what its content is:
;;;
;;;   done     its value
;;;   delayed  a thunk that gives its value
;;;   lazy     a thunk that gives another promise
;;;   shared   the promise that has taken over its work
;;;
;;; A lazy promise takes over the work of the one that its thunk gives, so a chain of them is
;;; forced in constant space.

(define-library (core promises)
  (export delay delay-force force make-promise promise? ready-promise)
  (import (core builtins) (core checks))
  (begin
    (define-record-type promise
      (new-promise state content)
      promise?
      (state promise-state set-promise-state!)
      (content promise-content set-promise-content!))

    (define-syntax delay
      (syntax-rules ()
        ((_ expression) (new-promise 'delayed (lambda () expression)))))

    (define-syntax delay-force
      (syntax-rules ()
        ((_ expression) (new-promise 'lazy (lambda () expression)))))

    (define (make-promise value)
      (if (promise? value) value (ready-promise value)))

    (define (ready-promise value)
      (new-promise 'done value))

    (define (force promise)
      (cond ((not (promise? promise)) promise)
            ((eq? (promise-state promise) 'done) (promise-content promise))
            (else (force-pending promise))))

    ;; The thunk may force this same promise, and the first value to arrive is the one that stays.
    (define (force-pending promise)
      (let* ((promise (promise-owner promise))
             (state (promise-state promise)))
        (if (eq? state 'done)
            (promise-content promise)
            (let* ((result ((promise-content promise)))
                   (promise (promise-owner promise)))
              (cond ((eq? (promise-state promise) 'done))
                    ((eq? state 'delayed) (update-promise! promise 'done result))
                    ((promise? result) (take-over-promise! promise (promise-owner result)))
                    (else (wrong-type "delay-force" "a promise" result)))
              (force promise)))))

    (define (promise-owner promise)
      (if (eq? (promise-state promise) 'shared)
          (promise-owner (promise-content promise))
          promise))

    (define (take-over-promise! promise other)
      (update-promise! promise (promise-state other) (promise-content other))
      (unless (or (eq? other promise) (eq? (promise-state other) 'done))
        (update-promise! other 'shared promise)))

    (define (update-promise! promise state content)
      (set-promise-state! promise state)
      (set-promise-content! promise content))))
