;;; SRFI 26: procedures made by leaving slots in a call.

(define-library (srfi 26)
  (export cut cute)
  (import (scheme base))
  (begin
    (define-syntax cut
      (syntax-rules ()
        ((_ operator operand ...) (fill-slots later () () operator operand ...))))

    (define-syntax cute
      (syntax-rules ()
        ((_ operator operand ...) (fill-slots now () () operator operand ...))))

    ;; Goes along the call, gathering the parameters and the call that they will fill. The first
    ;; operand says when whatever is not a slot is evaluated.
    (define-syntax fill-slots
      (syntax-rules (<> <...> now)
        ((_ time (parameter ...) (part ...))
         (lambda (parameter ...) (part ...)))
        ((_ time (parameter ...) (operator operand ...) <...>)
         (lambda (parameter ... . rest) (apply operator operand ... rest)))
        ((_ time parameters parts <...> more ...)
         (syntax-error "<...> must be the last operand of cut or cute"))
        ((_ time (parameter ...) (part ...) <> more ...)
         (fill-slots time (parameter ... slot) (part ... slot) more ...))
        ((_ now parameters (part ...) expression more ...)
         (let ((value expression))
           (fill-slots now parameters (part ... value) more ...)))
        ((_ time parameters (part ...) expression more ...)
         (fill-slots time parameters (part ... expression) more ...))))))
