;;; SRFI 134: the representation, and what takes constant time.
;;;
;;; This is Okasaki's banker's deque. It has a lazy list for each end, and neither is longer than
;;; three times the other and one more. To restore that, part of the longer is reversed on to the
;;; shorter. The work is delayed until enough operations have paid for it, and every version that
;;; needs it shares it, so the amortised bounds hold even when an old version is used many times.
;;;
;;; A lazy list is the empty list, a pair of an element and a lazy list, or a promise of either.

(define-record-type ideque
  (new-ideque front-size front back-size back)
  ideque?
  (front-size front-size)
  (front front-items)
  (back-size back-size)
  (back back-items))

(define (checked-ideque who value)
  (if (ideque? value) value (wrong-type who "an ideque" value)))

(define (lazy-take items count)
  (if (zero? count)
      '()
      (delay (let ((items (force items)))
               (cons (car items) (lazy-take (cdr items) (- count 1)))))))

(define (lazy-drop items count)
  (if (zero? count) items (lazy-drop (cdr (force items)) (- count 1))))

(define (lazy-append items tail)
  (delay (let ((items (force items)))
           (if (null? items) (force tail) (cons (car items) (lazy-append (cdr items) tail))))))

(define (lazy-append-reverse items tail)
  (let ((items (force items)))
    (if (null? items) tail (lazy-append-reverse (cdr items) (cons (car items) tail)))))

(define (reversed deque)
  (new-ideque (back-size deque) (back-items deque) (front-size deque) (front-items deque)))

(define (balanced front-size front back-size back)
  (cond ((> front-size (+ (* 3 back-size) 1)) (rotated (+ front-size back-size) front back))
        ((> back-size (+ (* 3 front-size) 1))
         (reversed (rotated (+ front-size back-size) back front)))
        (else (new-ideque front-size front back-size back))))

(define (rotated size long short)
  (let ((kept (quotient size 2)))
    (new-ideque kept
                (lazy-take long kept)
                (- size kept)
                (lazy-append short (delay (lazy-append-reverse (lazy-drop long kept) '()))))))

(define (size-of who deque)
  (+ (front-size (checked-ideque who deque)) (back-size deque)))

(define (ideque-length deque) (size-of "ideque-length" deque))
(define (ideque-empty? deque) (zero? (size-of "ideque-empty?" deque)))
(define (ideque-reverse deque) (reversed (checked-ideque "ideque-reverse" deque)))

(define (occupied who deque)
  (if (zero? (size-of who deque)) (error (string-append who ": the ideque is empty") deque) deque))

;; If one list is empty, the other has the only element.
(define (first-element deque)
  (car (force (if (zero? (front-size deque)) (back-items deque) (front-items deque)))))

(define (without-first deque)
  (if (zero? (front-size deque))
      (new-ideque 0 '() 0 '())
      (balanced (- (front-size deque) 1) (cdr (force (front-items deque)))
                (back-size deque) (back-items deque))))

(define (with-first deque element)
  (balanced (+ (front-size deque) 1) (cons element (front-items deque))
            (back-size deque) (back-items deque)))

(define (ideque-front deque) (first-element (occupied "ideque-front" deque)))
(define (ideque-back deque) (first-element (reversed (occupied "ideque-back" deque))))

(define (ideque-remove-front deque)
  (without-first (occupied "ideque-remove-front" deque)))

(define (ideque-remove-back deque)
  (reversed (without-first (reversed (occupied "ideque-remove-back" deque)))))

(define (ideque-add-front deque element)
  (with-first (checked-ideque "ideque-add-front" deque) element))

(define (ideque-add-back deque element)
  (reversed (with-first (reversed (checked-ideque "ideque-add-back" deque)) element)))
