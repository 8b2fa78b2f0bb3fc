;; Stands in for a Scheme benchmark's imports under Chez Scheme.
(import (rename (chezscheme) (define-record-type r6rs-record)))

;; Enough of R7RS's records for these programs: only the last field has no modifier.
(define-syntax define-record-type
  (syntax-rules ()
    [(_ name (make _ ...) is? (field get set) ... (last get-last))
     (r6rs-record (name make is?) (sealed #t)
       (fields (mutable field get set) ... (immutable last get-last)))]))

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
