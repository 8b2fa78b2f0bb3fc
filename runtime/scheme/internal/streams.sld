;;; The streams of SRFI 41.
;;;
;;; A stream holds a promise of its cell. A cell is the empty list, or a pair of a promise of the
;;; first element and the stream of the rest.

(define-library (internal streams)
  (export cell-element cell-of checked-stream lazy-stream ready-stream stream-null stream?)
  (import (scheme base) (core checks) (core promises))
  (begin
    (define-record-type stream
      (new-stream promise)
      stream?
      (promise stream-promise))

    (define stream-null (new-stream (ready-promise '())))

    (define (ready-stream promised-element rest)
      (new-stream (ready-promise (cons promised-element rest))))

    ;; A chain of these is forced in constant space, if each link takes only one step of a search:
    ;; all that `expression` refers to is kept until it returns.
    (define-syntax lazy-stream
      (syntax-rules ()
        ((_ who expression)
         (new-stream (delay-force (stream-promise (checked-stream who expression)))))))

    (define (checked-stream who value)
      (if (stream? value) value (wrong-type who "a stream" value)))

    (define (cell-of who stream)
      (force (stream-promise (checked-stream who stream))))

    (define (cell-element cell)
      (force (car cell)))))
