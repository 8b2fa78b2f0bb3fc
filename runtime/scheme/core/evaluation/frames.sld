;;; How evaluated code runs.
;;;
;;; A *node* gives the value of an expression in a frame. It is a fixnum, for that element of the
;;; frame; a pair, for its car, as a constant or a cell is; or else a procedure of the frame.
;;; A frame never changes, so a continuation may return to one any number of times.

(define-library (core evaluation frames)
  (export frame-of local-node node-lambda run run-all)
  (import (core builtins) (core primitives) (core vectors))
  (begin
    (define-syntax run
      (syntax-rules ()
        ((_ node frame)
         (cond ((%fixnum? node) (%vector-ref frame node))
               ((pair? node) (car node))
               (else (%call node frame))))))

    ;; The node that binds each `value` to that of its `node`, in order, and then evaluates `body`.
    (define-syntax node-lambda
      (syntax-rules ()
        ((_ (frame (value node) ...) body ...)
         (lambda (frame)
           (let* ((value (run node frame)) ...)
             body ...)))))

    (define (run-all nodes frame)
      (if (pair? nodes)
          (let* ((node (car nodes)) (value (run node frame)))
            (cons value (run-all (cdr nodes) frame)))
          '()))

    (define (frame-of parent values)
      (list->vector (cons parent values)))

    (define-syntax up
      (syntax-rules ()
        ((_ frame) (%vector-ref frame 0))))

    (define (local-node depth index)
      (case depth
        ((0) index)
        ((1) (lambda (frame) (%vector-ref (up frame) index)))
        ((2) (lambda (frame) (%vector-ref (up (up frame)) index)))
        ((3) (lambda (frame) (%vector-ref (up (up (up frame))) index)))
        (else
         (lambda (frame)
           (do ((frame frame (up frame))
                (depth depth (%fx- depth 1)))
               ((eq? depth 0) (%vector-ref frame index)))))))))
