;;; The classes of characters that a tree cannot tell apart. A DFA's state has a slot for each.
;;;
;;; A character gets its class when it is first met in a text, and until then has the class 0.

;; `singles` are the characters and sets that the tree tests for. `classes` pairs those that admit a
;; class with its number, newest first. `page` has the classes of the first 256 characters. `pages`
;; is empty until it is needed, and then has a page for each further 256 of which one has been met.
;; The alphabet is `complete?` if the classes on either side of a position decide every assertion.
(define-record-type alphabet
  (make-alphabet singles complete? classes page pages)
  #f
  (singles alphabet-singles)
  (complete? alphabet-complete?)
  (classes alphabet-classes set-alphabet-classes!)
  (page alphabet-page)
  (pages alphabet-pages set-alphabet-pages!))

(define page-size 256)
(define page-count #x1100)

(define (tree->alphabet tree)
  (let gather ((trees (list tree)) (singles '()) (complete? #t))
    (if (null? trees)
        (make-alphabet singles complete? '() (make-vector page-size 0) #())
        (let ((tree (car trees)) (rest (cdr trees)))
          (cond ((single? tree) (gather rest (cons tree singles) complete?))
                ((not (assertion? tree)) (gather (append (subtrees tree) rest) singles complete?))
                ((assertion-singles tree)
                 (gather rest (append (assertion-singles tree) singles) complete?))
                (else (gather rest singles #f)))))))

(define (class-of alphabet char)
  (let* ((code (char->integer char))
         (page (if (< code page-size)
                   (alphabet-page alphabet)
                   (further-page alphabet (quotient code page-size))))
         (index (fxand code (- page-size 1))))
    (when (eq? (vector-ref page index) 0)
      (vector-set! page index (classify! alphabet char)))
    (vector-ref page index)))

(define (further-page alphabet number)
  (when (= (vector-length (alphabet-pages alphabet)) 0)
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
