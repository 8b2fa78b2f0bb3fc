;;; The procedures that evaluated code makes, and its calls. They are ordinary ones, so compiled and
;;; evaluated code call each other freely, and a call in tail position stays there.

(define-library (core evaluation procedures)
  (export call-cell call-node procedure-maker set-pause!)
  (import (core builtins) (core cxr) (core evaluation cells) (core evaluation frames)
          (core exceptions) (core failures) (core lists) (core primitives) (core strings)
          (core vectors))
  (begin
    ;;; Pauses, in which whoever evaluates can stop code that goes on too long

    (define calls-between-pauses 4096)
    (define calls-left 0)
    (define pause #f)

    (define (set-pause! thunk)
      (set! pause thunk))

    (define (pause-and-run body frame)
      (set! calls-left calls-between-pauses)
      (when pause (pause))
      (run body frame))

    (define-syntax enter
      (syntax-rules ()
        ((_ body new-frame)
         (let ((frame new-frame))
           (set! calls-left (%fx- calls-left 1))
           (if (%unlikely (%fx< calls-left 0)) (pause-and-run body frame) (run body frame))))))

    ;;; Making

    (define-syntax maker
      (syntax-rules ()
        ((_ body parameter ...)
         (lambda (captures)
           (lambda (parameter ...) (enter body (vector captures parameter ...)))))))

    ;; What makes a procedure from the vector of what it captures. A clause is a list of how many
    ;; arguments it needs, whether it takes more, and the node of its body.
    (define (procedure-maker clauses)
      (let* ((only (and (pair? clauses) (null? (cdr clauses)) (car clauses)))
             (body (and only (caddr only))))
        (case (and only (not (cadr only)) (car only))
          ((0) (maker body))
          ((1) (maker body a))
          ((2) (maker body a b))
          ((3) (maker body a b c))
          ((4) (maker body a b c d))
          ((5) (maker body a b c d e))
          ((6) (maker body a b c d e f))
          (else
           (lambda (captures)
             (define (evaluated . arguments)
               (let choose ((rest clauses))
                 (if (pair? rest)
                     (let* ((clause (car rest))
                            (values (fit arguments (car clause) (cadr clause)))
                            (body (caddr clause)))
                       (if values (enter body (frame-of captures values)) (choose (cdr rest))))
                     (refuse-arguments evaluated clauses arguments))))
             evaluated)))))

    (define (refuse-arguments procedure clauses arguments)
      (refuse-count "this procedure does not take these arguments"
                    arguments
                    (let loop ((text (quoted (evaluated-name procedure) "this procedure"))
                               (verb " takes ")
                               (clauses clauses))
                      (if (pair? clauses)
                          (let ((required (caar clauses))
                                (verb (if (cadar clauses) (string-append verb "at least ") verb)))
                            (if (pair? (cdr clauses))
                                (loop (string-append text (numbered verb required))
                                      " or "
                                      (cdr clauses))
                                (count-after text verb required)))
                          (string-append text " takes no number of arguments")))
                    (length arguments)))

    ;; The values of the parameters, or #f.
    (define (fit arguments required rest?)
      (cond ((eq? required 0) (if rest? (list arguments) (and (null? arguments) '())))
            ((pair? arguments)
             (let ((others (fit (cdr arguments) (%fx- required 1) rest?)))
               (and others (cons (car arguments) others))))
            (else #f)))

    ;;; Calling

    (define-syntax caller
      (syntax-rules ()
        ((_ operator operands (argument node) ...)
         (%apply (lambda (node ...)
                   (node-lambda (frame (procedure operator) (argument node) ...)
                     (if (procedure? procedure)
                         (procedure argument ...)
                         (refuse-call operator procedure))))
                 operands))))

    ;; The `operator` may be a cell that has no value yet.
    (define (call-node operator operands)
      (case (length operands)
        ((0) (caller operator operands))
        ((1) (caller operator operands (a as)))
        ((2) (caller operator operands (a as) (b bs)))
        ((3) (caller operator operands (a as) (b bs) (c cs)))
        ((4) (caller operator operands (a as) (b bs) (c cs) (d ds)))
        ((5) (caller operator operands (a as) (b bs) (c cs) (d ds) (e es)))
        ((6) (caller operator operands (a as) (b bs) (c cs) (d ds) (e es) (f fs)))
        (else
         (node-lambda (frame (procedure operator))
           (call-slowly operator procedure (run-all operands frame))))))

    (define (call-cell cell arguments)
      (call-slowly cell (cell-value cell) arguments))

    (define (call-slowly operator procedure arguments)
      (if (procedure? procedure) (%apply procedure arguments) (refuse-call operator procedure)))

    (define (refuse-call operator value)
      (when (and (pair? operator) (symbol? (cdr operator))) (cell-value operator))
      (error "the operator of this call is not a procedure" value))))
