;;; Calls of the commonest standard procedures, which evaluated code makes in line.
;;;
;;; A node is chosen by what the operator's cell holds when the code is made. It looks again each
;;; time that it runs, and makes an ordinary call if the name has been given another value.

(define-library (core evaluation operators)
  (export branch-node operator-node)
  (import (core builtins) (core characters) (core cxr) (core equivalence) (core evaluation frames)
          (core evaluation procedures) (core lists) (core numbers arithmetic)
          (core numbers integers) (core numbers order) (core primitives))
  (begin
    (define-syntax operate
      (syntax-rules ()
        ((_ cell procedure argument ...)
         (if (%unlikely (not (eq? (%car cell) procedure)))
             (call-cell cell (list argument ...))
             (procedure argument ...)))))

    ;; `(make cell procedure operands extra ...)` for the `procedure` that `cell` holds, or #f.
    (define-syntax by-procedure
      (syntax-rules ()
        ((_ cell (procedure ...) make . more)
         (let ((value (car cell)))
           (cond ((eq? value procedure) (make cell procedure . more))
                 ...
                 (else #f))))))

    (define-syntax computing
      (syntax-rules ()
        ((_ cell procedure ((argument node) ...))
         (node-lambda (frame (argument node) ...)
           (operate cell procedure argument ...)))))

    (define-syntax branching
      (syntax-rules ()
        ((_ cell procedure ((argument node) ...) consequent alternative)
         (node-lambda (frame (argument node) ...)
           (if (operate cell procedure argument ...)
               (run consequent frame)
               (run alternative frame))))))

    ;; The node for a call of what `cell` holds, or #f if that is an ordinary call.
    (define (operator-node cell operands)
      (case (length operands)
        ((1)
         (let ((x (car operands)))
           (by-procedure cell (car cdr cadr cddr not null? pair? vector-length)
             computing ((a x)))))
        ((2)
         (let ((x (car operands)) (y (cadr operands)))
           (by-procedure cell (+ - * / = < cons eq? modulo quotient remainder set-car! set-cdr!
                               string-ref vector-ref)
             computing ((a x) (b y)))))
        ((3)
         (let ((x (car operands)) (y (cadr operands)) (z (caddr operands)))
           (by-procedure cell (+ * vector-set!) computing ((a x) (b y) (c z)))))
        (else #f)))

    ;; The like, for an `if` whose test is that call.
    (define (branch-node cell operands consequent alternative)
      (case (length operands)
        ((1)
         (let ((x (car operands)))
           (by-procedure cell (not null? pair? symbol? zero?)
             branching ((a x)) consequent alternative)))
        ((2)
         (let ((x (car operands)) (y (cadr operands)))
           (by-procedure cell (= < > <= >= char=? eq? eqv?)
             branching ((a x) (b y)) consequent alternative)))
        (else #f)))))
