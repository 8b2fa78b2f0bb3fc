;;; Generators that are chosen at run time.
;;;
;;; A dispatcher takes a list of arguments, and returns a generator procedure or #f. That is called
;;; for each value in turn, and returns its argument when there are no more.

(define-syntax :
  (syntax-rules (index)
    ((_ k name (index i) argument ...) (:parallel k (: name argument ...) (:integers i)))
    ((_ k name first more ...)
     (:generated k name (dispatch ":" dispatcher (list first more ...))))))

(define-syntax :dispatched
  (syntax-rules (index)
    ((_ k name (index i) argument ...) (:parallel k (:dispatched name argument ...) (:integers i)))
    ((_ k name chooser first more ...)
     (:generated k name (dispatch ":dispatched" chooser (list first more ...))))))

(define-syntax :generated
  (syntax-rules ()
    ((_ k name procedure)
     (:do k (let ((next procedure)))
          ((name (next none))) (not (eq? name none)) (let ()) #t ((next none))))))

(define (dispatch who chooser arguments)
  (let ((next ((checked-procedure who chooser) arguments)))
    (if (procedure? next)
        next
        (error (string-append who ": no generator takes these arguments") arguments))))

(define-syntax :generator-proc
  (syntax-rules ()
    ((_ (generator argument ...)) (generator (loop->procedure item) item argument ...))))

(define-syntax loop->procedure
  (syntax-rules ()
    ((_ item
        (_ (_ outer set-up ...) ((variable initial) ...) enter? (_ inner prepare ...) go-on?
           (step ...)))
     (let outer
       set-up ...
       (let ((variable initial) ... (running? #t))
         (lambda (empty)
           (if (and running? enter?)
               (let inner
                 prepare ...
                 (let ((value item))
                   (if go-on? (assign-together (variable step) ...) (set! running? #f))
                   value))
               (begin (set! running? #f) empty))))))))

(define-syntax assign-together
  (syntax-rules ()
    ((_) #f)
    ((_ (variable step) more ...)
     (let ((value step))
       (assign-together more ...)
       (set! variable value)))))

;;; Dispatchers

(define (initial-dispatcher arguments)
  (let ((count (length arguments)))
    (define (all? kind?) (every kind? arguments))
    (define (start) (if (= count 1) 0 (car arguments)))
    (define (stop) (if (= count 1) (car arguments) (cadr arguments)))
    (define (step) (if (= count 3) (list-ref arguments 2) 1))
    (define (joined join) (if (= count 1) (car arguments) (apply join arguments)))
    (cond ((= count 0) 'SRFI42)
          ((and (<= count 3) (all? exact-integer?))
           (:generator-proc (:range (start) (stop) (step))))
          ((all? list?) (:generator-proc (:list (joined append))))
          ((all? string?) (:generator-proc (:string (joined string-append))))
          ((all? vector?) (:generator-proc (:vector (joined vector-append))))
          ((and (<= count 3) (all? real?)) (:generator-proc (:real-range (start) (stop) (step))))
          ((and (= count 2) (all? char?)) (:generator-proc (:char-range (start) (stop))))
          ((and (<= count 2) (input-port? (car arguments)) (every procedure? (cdr arguments)))
           (:generator-proc (:port (car arguments) (if (= count 2) (cadr arguments) read))))
          (else #f))))

(define (make-initial-:-dispatch) initial-dispatcher)

(define dispatcher initial-dispatcher)

(define (:-dispatch-ref) dispatcher)

(define (:-dispatch-set! chooser)
  (set! dispatcher (checked-procedure ":-dispatch-set!" chooser)))

(define (dispatch-union first second)
  (define (as-list identity) (if (list? identity) identity (list identity)))
  (checked-procedure "dispatch-union" first)
  (checked-procedure "dispatch-union" second)
  (lambda (arguments)
    (let ((one (first arguments)) (other (second arguments)))
      (cond ((null? arguments) (append (as-list one) (as-list other)))
            ((and one other)
             (error "dispatch-union: both dispatchers take these arguments" arguments))
            (else (or one other))))))
