;;; The classes of characters that a tree cannot tell apart. A DFA's state has a slot for each.
;;;
;;; A character gets its class when it is first met in a text, and until then has the class 0.

;; `singles` are the tree's characters and sets. `classes` pairs those that admit a class with its
;; number, newest first. `page` has the classes of the first 256 characters, and `pages`, which is
;; #f until it is needed, has a page for each further 256 of which one has been met.
(define-record-type alphabet
  (make-alphabet singles classes page pages)
  #f
  (singles alphabet-singles)
  (classes alphabet-classes set-alphabet-classes!)
  (page alphabet-page)
  (pages alphabet-pages set-alphabet-pages!))

(define page-size 256)
(define page-count #x1100)

(define (tree->alphabet tree)
  (define (gather trees singles)
    (cond ((null? trees) singles)
          ((single? (car trees)) (gather (cdr trees) (cons (car trees) singles)))
          (else (gather (cdr trees) (gather (subtrees (car trees)) singles)))))
  (make-alphabet (gather (list tree) '()) '() (make-vector page-size 0) #f))

(define (class-of alphabet char)
  (let* ((code (char->integer char))
         (page (if (< code page-size)
                   (alphabet-page alphabet)
                   (further-page alphabet (quotient code page-size))))
         (index (remainder code page-size)))
    (when (eq? (vector-ref page index) 0)
      (vector-set! page index (classify! alphabet char)))
    (vector-ref page index)))

(define (further-page alphabet number)
  (unless (alphabet-pages alphabet)
    (set-alphabet-pages! alphabet (make-vector page-count #f)))
  (let ((pages (alphabet-pages alphabet)))
    (unless (vector-ref pages number)
      (vector-set! pages number (make-vector page-size 0)))
    (vector-ref pages number)))

(define (classify! alphabet char)
  (let ((admitting (filter (lambda (single) (admits? single char)) (alphabet-singles alphabet)))
        (classes (alphabet-classes alphabet)))
    (let search ((rest classes))
      (cond ((null? rest)
             (let ((class (if (null? classes) first-class (+ (cdar classes) 1))))
               (set-alphabet-classes! alphabet (cons (cons admitting class) classes))
               class))
            ((same-items? (caar rest) admitting) (cdar rest))
            (else (search (cdr rest)))))))

(define (same-items? a b)
  (if (pair? a)
      (and (pair? b) (eq? (car a) (car b)) (same-items? (cdr a) (cdr b)))
      (null? b)))
