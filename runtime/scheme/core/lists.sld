;;; Lists.

(define-library (core lists)
  (export all-pairs? append assoc assq assv at-end for-each heads-of length list list-copy
          list-ref list-set! list-tail list? make-list map member memq memv next-index
          previous-index reverse search-elements skip-pairs tails-of)
  (import (core builtins) (core checks) (core equivalence) (core primitives))
  (begin
    (define (list . elements) elements)

    (define (list? value)
      (let loop ((fast value) (slow value))
        (if (pair? fast)
            (let ((fast (cdr fast)))
              (if (pair? fast)
                  (let ((fast (cdr fast)) (slow (cdr slow)))
                    (and (not (eq? fast slow)) (loop fast slow)))
                  (null? fast)))
            (null? fast))))

    ;; Yields `result` if `end`, where a walk down `items` has stopped, is the empty list.
    (define-syntax at-end
      (syntax-rules ()
        ((_ who end items result)
         (if (null? end) result (wrong-type who "a list" items)))))

    ;; Only a list this long is suspected of being circular.
    (define suspicious-length 10000000)

    (define (length items)
      (let loop ((rest items) (count 0))
        (cond ((not (pair? rest)) (at-end "length" rest items count))
              ((and (%unlikely (eq? count suspicious-length)) (not (list? rest)))
               (wrong-type "length" "a list" items))
              (else (loop (cdr rest) (%fx+ count 1))))))

    (define make-list
      (case-lambda
        ((count) (make-list count 0))
        ((count fill)
         (check-count "make-list" count)
         (list-over-range (index 0 count) fill))))

    (define append
      (case-lambda
        ((front back)
         (if (pair? front)
             (cons (car front) (append (cdr front) back))
             (at-end "append" front front back)))
        ((front middle back) (append front (append middle back)))
        (() '())
        ((first . rest)
         (let join ((first first) (rest rest))
           (if (null? rest) first (append first (join (car rest) (cdr rest))))))))

    (define (reverse items)
      (let loop ((rest items) (reversed '()))
        (if (pair? rest)
            (loop (cdr rest) (cons (car rest) reversed))
            (at-end "reverse" rest items reversed))))

    (define (list-copy items)
      (if (pair? items) (cons (car items) (list-copy (cdr items))) items))

    (define (skip-pairs who items count)
      (check-count who count)
      (let loop ((rest items) (left count))
        (cond ((eq? left 0) rest)
              ((pair? rest) (loop (cdr rest) (%fx- left 1)))
              (else (bad-index who count (%fx- count left))))))

    (define (pair-at who items index)
      (let ((rest (skip-pairs who items index)))
        (if (pair? rest) rest (bad-index who index index))))

    (define (list-tail items count) (skip-pairs "list-tail" items count))
    (define (list-ref items index) (car (pair-at "list-ref" items index)))
    (define (list-set! items index value) (set-car! (pair-at "list-set!" items index) value))

    ;;; Searching

    (define-syntax search-elements
      (syntax-rules ()
        ((_ who (element items) found?)
         (let loop ((rest items))
           (if (pair? rest)
               (let ((element (car rest)))
                 (if found? rest (loop (cdr rest))))
               (at-end who rest items #f))))))

    (define-syntax search-keys
      (syntax-rules ()
        ((_ who (key entries) found?)
         (let loop ((rest entries))
           (if (pair? rest)
               (let* ((entry (car rest))
                      (key (if (pair? entry) (car entry) (wrong-type who "a pair" entry))))
                 (if found? entry (loop (cdr rest))))
               (at-end who rest entries #f))))))

    (define (memq wanted items)
      (search-elements "memq" (element items) (eq? wanted element)))

    (define (memv wanted items)
      (if (boxed-number? wanted)
          (search-elements "memv" (element items) (eqv? wanted element))
          (search-elements "memv" (element items) (eq? wanted element))))

    (define member
      (case-lambda
        ((wanted items) (search-elements "member" (element items) (equal? element wanted)))
        ((wanted items same?) (search-elements "member" (element items) (same? wanted element)))))

    (define (assq wanted entries)
      (search-keys "assq" (key entries) (eq? wanted key)))

    (define (assv wanted entries)
      (if (boxed-number? wanted)
          (search-keys "assv" (key entries) (eqv? wanted key))
          (search-keys "assv" (key entries) (eq? wanted key))))

    (define assoc
      (case-lambda
        ((wanted entries) (search-keys "assoc" (key entries) (equal? key wanted)))
        ((wanted entries same?) (search-keys "assoc" (key entries) (same? wanted key)))))

    ;;; Mapping. Nothing is mutated, so a continuation may re-enter any call of the procedure.

    (define map
      (case-lambda
        ((procedure items)
         (if (pair? items)
             (let* ((rest (cdr items)) (head (procedure (car items))))
               (cons head (map procedure rest)))
             (at-end "map" items items '())))
        ((procedure as bs)
         (if (and (pair? as) (pair? bs))
             (let ((head (procedure (car as) (car bs))))
               (cons head (map procedure (cdr as) (cdr bs))))
             (begin (check-ends "map" as bs) '())))
        ((procedure first . others)
         (let loop ((lists (cons first others)))
           (if (all-pairs? "map" lists)
               (let ((head (%apply procedure (heads-of lists))))
                 (cons head (loop (tails-of lists))))
               '())))))

    (define for-each
      (case-lambda
        ((procedure items)
         (let loop ((rest items))
           (if (pair? rest)
               (begin (procedure (car rest)) (loop (cdr rest)))
               (at-end "for-each" rest rest (%void)))))
        ((procedure as bs)
         (let loop ((as as) (bs bs))
           (if (and (pair? as) (pair? bs))
               (begin (procedure (car as) (car bs)) (loop (cdr as) (cdr bs)))
               (check-ends "for-each" as bs))))
        ((procedure first . others)
         (let loop ((lists (cons first others)))
           (when (all-pairs? "for-each" lists)
             (%apply procedure (heads-of lists))
             (loop (tails-of lists)))))))

    (define (check-ends who a b)
      (unless (or (pair? a) (null? a)) (wrong-type who "a list" a))
      (unless (or (pair? b) (null? b)) (wrong-type who "a list" b)))

    (define (all-pairs? who lists)
      (or (null? lists)
          (if (pair? (car lists))
              (all-pairs? who (cdr lists))
              (at-end who (car lists) (car lists) #f))))

    (define (heads-of lists)
      (if (null? lists) '() (cons (car (car lists)) (heads-of (cdr lists)))))

    (define (tails-of lists)
      (if (null? lists) '() (cons (cdr (car lists)) (tails-of (cdr lists)))))

    ;; The index after `index`, which is known to be a fixnum since it counts what is in memory.
    (define (next-index index) (%fx+ index 1))
    (define (previous-index index) (%fx- index 1))))
