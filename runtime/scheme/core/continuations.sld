;;; Continuations, and the dynamic extents that they enter and leave.
;;;
;;; The runtime captures frames and knows nothing else. All other dynamic state is one tree of
;;; extents: those of `dynamic-wind`, of exception handlers and of coroutines. An extent is active
;;; while it lies on the path from the current one to the root, which is #f, so the way between two
;;; extents is found in time that depends on its length alone.

(define-library (core continuations)
  (export activate-extent! block break call-in-extent call-with-current-continuation
          current-extent detach-extent! dynamic-wind extent-parent extent-role extent?
          make-extent set-extent-parent! wind-to!)
  (import (core builtins) (core checks) (core primitives) (core values))
  (begin
    ;; `state` is `active`, `left` or `detached`. `before` and `after` are thunks, or #f. `role` is
    ;; for whoever made the extent to find it by.
    (define-record-type extent
      (make-extent parent state before after role)
      extent?
      (parent extent-parent set-extent-parent!)
      (state extent-state set-extent-state!)
      (before extent-before)
      (after extent-after)
      (role extent-role))

    (define current-extent #f)

    (define (activate-extent! extent)
      (set-extent-state! extent 'active)
      (set! current-extent extent))

    (define (deactivate-extent! extent)
      (set-extent-state! extent 'left)
      (set! current-extent (extent-parent extent)))

    ;; Leaves an extent, which lets go of its parent. Its `before` must refuse to return to it.
    (define (detach-extent! extent)
      (set-extent-state! extent 'detached)
      (set! current-extent (extent-parent extent))
      (set-extent-parent! extent #f))

    ;; Calls `thunk` in a new extent, whose own thunks are not called on this way in and out.
    (define (call-in-extent before after role thunk)
      (let ((extent (make-extent current-extent 'active before after role)))
        (set! current-extent extent)
        (let ((result (thunk)))
          (deactivate-extent! extent)
          result)))

    (define (wind-to! target)
      (cond ((eq? target current-extent))
            ((and target (not (eq? (extent-state target) 'active)))
             (when (eq? (extent-state target) 'left)
               (wind-to! (extent-parent target)))
             (let ((before (extent-before target)))
               (when before (before)))
             (activate-extent! target))
            (else
             (let ((after (extent-after current-extent)))
               (deactivate-extent! current-extent)
               (when after (after)))
             (wind-to! target))))

    (define (dynamic-wind before thunk after)
      (unless (procedure? after) (wrong-type "dynamic-wind" "a procedure" after))
      (before)
      (let ((result (call-in-extent before after #f thunk)))
        (after)
        result))

    ;; No program can get hold of a raw continuation, so only the first return of `%capture` gives
    ;; one. The compiler knows this test, and keeps out of the frame what only its first arm needs.
    (define (call-with-current-continuation receiver)
      (let ((frames (%capture)))
        (if (%continuation? frames)
            (let ((extent current-extent))
              (receiver (case-lambda
                          ((value) (return-to frames extent value))
                          (results (return-to frames extent (list->values results))))))
            frames)))

    (define (return-to frames extent result)
      (when (%unlikely (not (eq? extent current-extent)))
        (wind-to! extent))
      (%throw frames result))

    (define-syntax block
      (syntax-rules ()
        ((_ name body more ...)
         (call-with-current-continuation (lambda (name) body more ...)))))

    (define-syntax break
      (syntax-rules ()
        ((_ name) (name (%void)))
        ((_ name value) (name value))
        ((_ name value ...) (name (values value ...)))))))
