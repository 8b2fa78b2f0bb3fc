;;; From the code that the expander sends to the node that runs it.
;;; `syntax/src/expander/evaluation/code.rs` lists its forms.

(define-library (core evaluation nodes)
  (export node-of)
  (import (core builtins) (core cxr) (core evaluation cells) (core evaluation frames)
          (core evaluation operators) (core evaluation procedures) (core evaluation records)
          (core exceptions) (core lists) (core primitives) (core vectors))
  (begin
    (define (node-of code)
      (let ((operands (cdr code)))
        (case (car code)
          ((local) (local-node (car operands) (cadr operands)))
          ((quote) operands)
          ((global) (global-node (cell-at (car operands))))
          ((call) (application-node (car operands) (nodes-of (cdr operands))))
          ((if) (if-node (car operands) (node-of (cadr operands)) (node-of (caddr operands))))
          ((let) (let-node (nodes-of (car operands)) (node-of (cadr operands))))
          ((begin) (sequence-node (nodes-of operands)))
          ((lambda) (lambda-node (maker-of (car operands)) (nodes-of (cadr operands))))
          ((letrec)
           (letrec-node (map maker-of (car operands))
                        (nodes-of (cadr operands))
                        (node-of (caddr operands))))
          ((box unbox set-box! vector) (storage-node (car code) (nodes-of operands)))
          ((define set!)
           (assignment-node (car code) (cell-at (car operands)) (node-of (cadr operands))))
          ((too-early)
           (lambda (frame) (error "a variable is used before it is initialised" (car operands))))
          (else (record-node (car code) (cell-at (car operands)) (cdr operands))))))

    (define (nodes-of codes)
      (if (pair? codes) (cons (node-of (car codes)) (nodes-of (cdr codes))) '()))

    (define (global-node cell)
      (if (bound-cell? cell) cell (lambda (frame) (cell-value cell))))

    (define (assignment-node keyword cell node)
      (node-lambda (frame (value node))
        (when (eq? keyword 'set!) (cell-value cell))
        (set-car! cell value)))

    (define (storage-node keyword nodes)
      (let ((first (and (pair? nodes) (car nodes))))
        (case keyword
          ((box) (node-lambda (frame (value first)) (cons value #f)))
          ((unbox) (node-lambda (frame (box first)) (%car box)))
          ((set-box!)
           (let ((second (cadr nodes)))
             (node-lambda (frame (box first) (value second)) (set-car! box value))))
          (else (lambda (frame) (list->vector (run-all nodes frame)))))))

    ;;; Control

    (define (cell-of code)
      (and (eq? (car code) 'global) (cell-at (cadr code))))

    (define (application-node operator operands)
      (let ((cell (cell-of operator)))
        (or (and cell (operator-node cell operands))
            (call-node (or cell (node-of operator)) operands))))

    (define (if-node test consequent alternative)
      (if (eq? (car test) 'call)
          (let ((cell (cell-of (cadr test))) (operands (nodes-of (cddr test))))
            (or (and cell (branch-node cell operands consequent alternative))
                (choice-node (application-node (cadr test) operands) consequent alternative)))
          (choice-node (node-of test) consequent alternative)))

    (define (choice-node test consequent alternative)
      (lambda (frame)
        (if (run test frame) (run consequent frame) (run alternative frame))))

    (define (sequence-node nodes)
      (cond ((null? nodes) (list (%void)))
            ((null? (cdr nodes)) (car nodes))
            (else
             (let ((first (car nodes)) (rest (sequence-node (cdr nodes))))
               (node-lambda (frame (ignored first)) (run rest frame))))))

    ;;; Binding

    (define-syntax binder
      (syntax-rules ()
        ((_ body (value node) ...)
         (node-lambda (frame (value node) ...)
           (let ((inner (vector frame value ...)))
             (run body inner))))))

    (define (let-node nodes body)
      (case (length nodes)
        ((1) (let ((x (car nodes))) (binder body (a x))))
        ((2) (let ((x (car nodes)) (y (cadr nodes))) (binder body (a x) (b y))))
        ((3)
         (let ((x (car nodes)) (y (cadr nodes)) (z (caddr nodes)))
           (binder body (a x) (b y) (c z))))
        (else
         (lambda (frame)
           (let ((inner (frame-of frame (run-all nodes frame))))
             (run body inner))))))

    (define (maker-of clauses)
      (or (and (pair? clauses) (null? (cdr clauses)) (field-maker (car clauses)))
          (procedure-maker
           (map (lambda (clause) (list (car clause) (cadr clause) (node-of (caddr clause))))
                clauses))))

    (define (lambda-node make locals)
      (case (length locals)
        ((0) (lambda (frame) (make #f)))
        ((1) (let ((x (car locals))) (node-lambda (frame (a x)) (make (vector a)))))
        ((2)
         (let ((x (car locals)) (y (cadr locals)))
           (node-lambda (frame (a x) (b y)) (make (vector a b)))))
        (else
         (let ((size (length locals)))
           (lambda (frame) (make (capture size 0 locals frame)))))))

    ;; A vector that has the values of the `locals` from `start` on.
    (define (capture size start locals frame)
      (let ((captures (%make-filled-vector size #f)))
        (do ((locals locals (cdr locals))
             (index start (%fx+ index 1)))
            ((null? locals) captures)
          (let ((local (car locals)))
            (%vector-set! captures index (run local frame))))))

    (define (letrec-node makers locals body)
      (let* ((count (length makers)) (size (%fx+ count (length locals))))
        (lambda (frame)
          (let ((captures (capture size count locals frame))
                (inner (if (eq? count 1) (vector frame #f) (make-vector (%fx+ count 1) frame))))
            (do ((makers makers (cdr makers))
                 (index 0 (%fx+ index 1)))
                ((null? makers) (run body inner))
              (let ((procedure ((car makers) captures)))
                (%vector-set! captures index procedure)
                (%vector-set! inner (%fx+ index 1) procedure)))))))

    ;;; Records

    ;; A procedure that only reads or writes a field of its argument needs no frame.
    (define (field-maker clause)
      (let ((body (caddr clause)))
        (define (is? keyword count)
          (and (eq? (car body) keyword) (eq? (car clause) count) (not (cadr clause))
               (parameters? (cdddr body) 1)))
        (cond ((is? 'field 1)
               (let ((type (cell-at (cadr body))) (index (caddr body)))
                 (lambda (captures) (lambda (record) (record-field type index record)))))
              ((is? 'set-field! 2)
               (let ((type (cell-at (cadr body))) (index (caddr body)))
                 (lambda (captures)
                   (lambda (record value) (set-record-field! type index record value)))))
              (else #f))))

    ;; Whether the `codes` are the variables of the frame in order, from the one at `index`.
    (define (parameters? codes index)
      (or (null? codes)
          (let ((code (car codes)))
            (and (eq? (car code) 'local) (eq? (cadr code) 0) (eq? (caddr code) index)
                 (parameters? (cdr codes) (%fx+ index 1))))))

    (define (record-node keyword type operands)
      (case keyword
        ((make)
         (let* ((nodes (nodes-of operands)) (size (length nodes)))
           (lambda (frame) (make-evaluated-record type (capture size 0 nodes frame)))))
        ((is?)
         (let ((x (node-of (car operands))))
           (node-lambda (frame (value x)) (record-of-type? type value))))
        ((field)
         (let ((index (car operands)) (x (node-of (cadr operands))))
           (node-lambda (frame (record x)) (record-field type index record))))
        (else
         (let ((index (car operands)) (x (node-of (cadr operands))) (y (node-of (caddr operands))))
           (node-lambda (frame (record x) (value y))
             (set-record-field! type index record value))))))))
