;;; Coroutines.
;;;
;;; A coroutine runs in an extent of its own, which each `resume` hangs below the current one. So it
;;; sees the handlers and parameters of whoever resumed it last, and `yield` leaves the extents that
;;; it has entered itself, as an escape would. A switch is one exchange of continuations.

(define-library (core coroutines)
  (export coroutine-finished? coroutine-status coroutine? make-coroutine resume yield)
  (import (core builtins) (core checks) (core continuations) (core exceptions) (core lists)
          (core primitives) (core values))
  (begin
    ;; `other` depends on the state:
    ;;
    ;;   new        the procedure to start with
    ;;   running    the continuation of the `resume` that waits for it
    ;;   suspended  the continuation of its `yield`
    ;;   escaped    #f, until a `guard` that declines comes back
    ;;   finished   #f
    (define-record-type coroutine
      (new-coroutine state other extent)
      coroutine?
      (state coroutine-state set-coroutine-state!)
      (other coroutine-other set-coroutine-other!)
      (extent coroutine-extent set-coroutine-extent!))

    ;; With this in place of #f, a switch need not check what it finds.
    (define no-extent (make-extent #f 'detached #f #f #f))

    ;; The values that a switch carries, while it is under way.
    (define switched-values #f)

    (define (take-switched-values!)
      (let ((result switched-values))
        (set! switched-values #f)
        result))

    ;; The same for the arguments that start a coroutine, which its resumer's frame must not hold.
    (define first-arguments '())

    (define (take-first-arguments!)
      (let ((arguments first-arguments))
        (set! first-arguments '())
        arguments))

    (define (make-coroutine procedure)
      (unless (procedure? procedure) (wrong-type "make-coroutine" "a procedure" procedure))
      (new-coroutine 'new procedure no-extent))

    (define (coroutine-status coroutine)
      (unless (coroutine? coroutine) (wrong-type "coroutine-status" "a coroutine" coroutine))
      (case (coroutine-state coroutine)
        ((new suspended) 'suspended)
        ((running) 'running)
        (else 'finished)))

    (define (coroutine-finished? coroutine)
      (eq? (coroutine-status coroutine) 'finished))

    ;;; Resuming

    (define resume
      (case-lambda
        ((coroutine)
         (if (%unlikely (not (suspended-coroutine? coroutine)))
             (start-coroutine coroutine '())
             (continue-coroutine coroutine (%void))))
        ((coroutine value)
         (if (%unlikely (not (suspended-coroutine? coroutine)))
             (start-coroutine coroutine (list value))
             (continue-coroutine coroutine value)))
        ((coroutine . arguments)
         (if (%unlikely (not (suspended-coroutine? coroutine)))
             (start-coroutine coroutine arguments)
             (continue-coroutine coroutine (list->values arguments))))))

    (define (suspended-coroutine? coroutine)
      (and (coroutine? coroutine) (eq? (coroutine-state coroutine) 'suspended)))

    (define (continue-coroutine coroutine result)
      (let ((extent (coroutine-extent coroutine)))
        (set-extent-parent! extent current-extent)
        (activate-extent! extent)
        (switch-coroutine coroutine 'running result)))

    (define (switch-coroutine coroutine state result)
      (set-coroutine-state! coroutine state)
      (set! switched-values result)
      (set-coroutine-other! coroutine (%switch (coroutine-other coroutine)))
      (take-switched-values!))

    (define (start-coroutine coroutine arguments)
      (unless (coroutine? coroutine) (wrong-type "resume" "a coroutine" coroutine))
      (case (coroutine-state coroutine)
        ((new)
         (set! first-arguments arguments)
         (let* ((other (%capture))
                (procedure (coroutine-other coroutine)))
           (set-coroutine-other! coroutine other)
           (if (eq? (coroutine-state coroutine) 'new)
               ;; That never returns, so it need not keep the frames of the first resumer alive.
               (begin (%forget-callers) (run-coroutine coroutine procedure))
               (take-switched-values!))))
        ((running) (error "resume: the coroutine is running" coroutine))
        (else (error "resume: the coroutine has finished" coroutine))))

    (define (run-coroutine coroutine procedure)
      (let ((extent (make-coroutine-extent coroutine)))
        (set-coroutine-extent! coroutine extent)
        (set-coroutine-state! coroutine 'running)
        (set! current-extent extent)
        (set! switched-values (%apply procedure (take-first-arguments!)))
        (detach-extent! extent)
        (set-coroutine-state! coroutine 'finished)
        (%throw (coroutine-other coroutine) #f)))

    ;; An escape moves the resumer to `parked`, so that only a way back in keeps it alive.
    (define (make-coroutine-extent coroutine)
      (let ((parked (new-coroutine 'escaped #f no-extent)))
        (make-extent current-extent 'active
                     (lambda ()
                       (unless (eq? (coroutine-state coroutine) 'escaped)
                         (error "a continuation leads into a coroutine that nothing has resumed"
                                coroutine))
                       (move-coroutine! parked coroutine 'running))
                     (lambda () (move-coroutine! coroutine parked 'escaped))
                     coroutine)))

    (define (move-coroutine! from to state)
      (set-coroutine-other! to (coroutine-other from))
      (set-coroutine-extent! to (coroutine-extent from))
      (set-coroutine-other! from #f)
      (set-coroutine-extent! from no-extent)
      (set-coroutine-state! from state)
      (set-coroutine-state! to state))

    ;;; Yielding

    (define yield
      (case-lambda
        (() (suspend-coroutine (%void)))
        ((value) (suspend-coroutine value))
        (results (suspend-coroutine (list->values results)))))

    (define (suspend-coroutine result)
      (let ((extent current-extent))
        (if (%unlikely (not (and extent (coroutine? (extent-role extent)))))
            (unwind-and-suspend extent result)
            (suspend-extent extent result))))

    (define (suspend-extent extent result)
      (detach-extent! extent)
      (switch-coroutine (extent-role extent) 'suspended result))

    (define (unwind-and-suspend innermost result)
      (let search ((extent innermost))
        (cond ((not extent) (error "yield: no coroutine is running"))
              ((coroutine? (extent-role extent)) (wind-to! extent))
              (else (search (extent-parent extent)))))
      (let ((reply (suspend-extent current-extent result)))
        (wind-to! innermost)
        reply))))
