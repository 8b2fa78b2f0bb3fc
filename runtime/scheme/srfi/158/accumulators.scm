;;; SRFI 158: accumulators.

(define (make-accumulator combine state finish)
  (check-procedures "make-accumulator" combine finish)
  (lambda (item)
    (if (eof-object? item) (finish state) (set! state (combine item state)))))

(define (count-accumulator) (make-accumulator (lambda (item count) (+ count 1)) 0 values))
(define (sum-accumulator) (make-accumulator + 0 values))
(define (product-accumulator) (make-accumulator * 1 values))
(define (list-accumulator) (make-accumulator cons '() reverse))
(define (reverse-list-accumulator) (make-accumulator cons '() values))
(define (vector-accumulator) (make-accumulator cons '() reversed->vector))
(define (reverse-vector-accumulator) (make-accumulator cons '() list->vector))

(define (string-accumulator)
  (make-accumulator (lambda (item items) (cons (checked-char "string-accumulator" item) items))
                    '()
                    (lambda (items) (list->string (reverse items)))))

(define (bytevector-accumulator)
  (make-accumulator (lambda (item items) (cons (checked-byte "bytevector-accumulator" item) items))
                    '()
                    (lambda (items) (apply bytevector (reverse items)))))

(define (filling-accumulator who target at size store!)
  (check-room who at size 0 0)
  (make-accumulator (lambda (item index)
                      (when (= index size) (error (string-append who ": no room") item))
                      (store! index item)
                      (+ index 1))
                    at
                    (lambda (index) target)))

(define (vector-accumulator! target at)
  (define who "vector-accumulator!")
  (filling-accumulator who target at (vector-size who target)
                       (lambda (index item) (vector-set! target index item))))

(define (bytevector-accumulator! target at)
  (define who "bytevector-accumulator!")
  (filling-accumulator who target at (bytevector-size who target)
                       (lambda (index item)
                         (bytevector-u8-set! target index (checked-byte who item)))))
