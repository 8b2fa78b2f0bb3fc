;;; SRFI 158: making generators.

(define-syntax check-procedures
  (syntax-rules ()
    ((_ who value ...) (begin (checked-procedure who value) ...))))

(define (generator . items)
  (list->generator items))

;; The list is not walked ahead, since it may be circular or still growing.
(define (list->generator items)
  (unless (or (pair? items) (null? items)) (wrong-type "list->generator" "a list" items))
  (lambda ()
    (cond ((pair? items) (let ((item (car items))) (set! items (cdr items)) item))
          ((null? items) (eof-object))
          (else (wrong-type "list->generator" "a list" items)))))

(define (circular-generator first . others)
  (let ((rest '()))
    (lambda ()
      (if (null? rest)
          (begin (set! rest others) first)
          (let ((item (car rest))) (set! rest (cdr rest)) item)))))

(define (make-unfold-generator stop? element next seed)
  (check-procedures "make-unfold-generator" stop? element next)
  (let ((stopped? #f))
    (lambda ()
      (if (or stopped? (stop? seed))
          (begin (set! stopped? #t) (eof-object))
          (let ((item (element seed))) (set! seed (next seed)) item)))))

;;; Numbers

;; Generates `element` for each index from `start` until `stop?`.
(define-syntax counting-generator
  (syntax-rules ()
    ((_ (index start step) stop? element)
     (let ((next start))
       (lambda ()
         (let ((index next))
           (if stop? (eof-object) (begin (set! next (+ index step)) element))))))))

;; The first number is inexact if the later ones are.
(define (first-number who start step)
  (checked-number who start)
  (if (exact? (checked-number who step)) start (inexact start)))

(define make-iota-generator
  (case-lambda
    ((count) (make-iota-generator count 0 1))
    ((count start) (make-iota-generator count start 1))
    ((count start step)
     (checked-real "make-iota-generator" count)
     (let ((start (first-number "make-iota-generator" start step)))
       (counting-generator (index 0 1) (>= index count) (+ start (* index step)))))))

(define make-range-generator
  (case-lambda
    ((start)
     (counting-generator (number (checked-number "make-range-generator" start) 1) #f number))
    ((start end) (make-range-generator start end 1))
    ((start end step)
     (checked-real "make-range-generator" end)
     (counting-generator (number (first-number "make-range-generator" start step) step)
                         (not (< number end))
                         number))))

;;; Sequences

(define-syntax sequence-generator-lambda
  (syntax-rules ()
    ((_ who name size-of element-at)
     (ranged-lambda (name source) (start end) (who (size-of who source))
       (counting-generator (index start 1) (= index end) (element-at source index))))))

(define vector->generator
  (sequence-generator-lambda "vector->generator" vector->generator vector-size vector-ref))

(define string->generator
  (sequence-generator-lambda "string->generator" string->generator string-size string-ref))

(define bytevector->generator
  (sequence-generator-lambda "bytevector->generator" bytevector->generator
                             bytevector-size bytevector-u8-ref))

(define reverse-vector->generator
  (ranged-lambda (reverse-vector->generator source) (start end)
                 ("reverse-vector->generator" (vector-size "reverse-vector->generator" source))
    (counting-generator (index (- end 1) -1) (< index start) (vector-ref source index))))

;;; Coroutines

;; These are continuations and not the coroutines of `(exprsc control)`, whose `yield` suspends the
;; innermost one: a generator's own `yield` may be called from within another generator.
(define (make-coroutine-generator procedure)
  (define return #f)
  (define (proceed ignored)
    (procedure yield)
    (set! proceed #f)
    (return (eof-object)))
  (define (yield item)
    (call/cc (lambda (continuation) (set! proceed continuation) (return item))))
  (checked-procedure "make-coroutine-generator" procedure)
  (lambda ()
    (if proceed
        (call/cc (lambda (continuation) (set! return continuation) (proceed (if #f #f))))
        (eof-object))))

(define (make-for-each-generator for-each collection)
  (checked-procedure "make-for-each-generator" for-each)
  (make-coroutine-generator (lambda (yield) (for-each yield collection))))
