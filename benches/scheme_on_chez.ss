;; Stands in for a Scheme benchmark's imports under Chez Scheme.
(import (chezscheme))

;; The leanest coroutines that one-shot continuations allow: they keep no state and check nothing.
(define resumer #f)

(define (make-coroutine procedure)
  (box procedure))

(define (resume coroutine value)
  (call/1cc (lambda (k)
              (set! resumer (list k coroutine resumer))
              ((unbox coroutine) value))))

(define (yield value)
  (call/1cc (lambda (k)
              (let ((waiting resumer))
                (set! resumer (caddr waiting))
                (set-box! (cadr waiting) k)
                ((car waiting) value)))))
