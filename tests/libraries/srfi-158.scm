(import (scheme base) (srfi 1) (srfi 158) (scheme generator) (support check))

(define-syntax gives
  (syntax-rules () ((_ source expected) (check (generator->list source) 'expected))))

(gives (gtake (circular-generator 1 2) 3) (1 2 1))
(gives (make-iota-generator 2 1 .5) (1. 1.5))
(gives (make-range-generator 1 6. 2) (1 3 5))
(gives (make-unfold-generator zero? - (lambda (n) (- n 1)) 2) (-2 -1))
(gives (gappend (string->generator "abc" 2) (bytevector->generator #u8(1 2) 0 1)) (#\c 1))
(gives (gcons* 0 (reverse-vector->generator '#(a b c d) 1 3)) (0 c b))
(gives (gflatten (generator '(1) '() '(2 3))) (1 2 3))
(gives (ggroup (vector->generator '#(1 2 3)) 2 0) ((1 2) (3 0)))
(gives (gmerge < (generator 1 4) (generator 1. 2) (generator 0 3)) (0 1 1. 2 3 4))
(gives (gcombine (lambda (a b sum) (values sum (+ a b sum))) 0 (generator 1 2) (generator 3 4 5))
       (0 4))
(gives (gtake (generator 1) 2 'pad) (1 pad))
(gives (gdelete-neighbor-dups (generator 1 1 #f #f 1)) (1 #f 1))
(gives (gindex (make-range-generator 10) (generator 0 1 5)) (10 11 15))
(gives (gselect (make-range-generator 0) (generator #t #f #t)) (0 2))

;; The outer generator's `yield` is called from within the inner one.
(gives (make-coroutine-generator
        (lambda (outer)
          (generator-for-each outer (make-coroutine-generator
                                     (lambda (inner) (inner 1) (outer 2) (inner 3))))))
       (1 2 3))

(let ((source (make-for-each-generator string-for-each "abcd")) (target (vector 0 0)))
  (check (generator->string source 2) "ab")
  (check (generator->vector! target 1 source) 1)
  (check (list target (generator->vector source)) '(#(0 #\c) #(#\d)))
  (check (eof-object? (source))))

;; The model is SRFI 1.
(for-seeds 40
  (lambda ()
    (let* ((as (pick-list 8 (lambda () (pick-below 5))))
           (bs (pick-list 8 (lambda () (pick-below 5))))
           (size (pick-below 10)) (cut (min size (length as))))
      (define (a) (list->generator as))
      (define (b) (list->generator bs))
      (check (map generator->list
                  (list (gtake (a) size) (gdrop (a) size) (gtake-while odd? (a))
                        (gdrop-while odd? (a)) (gdelete 2 (a) <) (gmap list (a) (b) (a))))
             (list (take as cut) (drop as cut) (take-while odd? as)
                   (drop-while odd? as) (delete 2 as <) (zip as bs as)))
      (check (list (generator-fold cons* '() (a) (b)) (generator-map->list - (a) (b))
                   (generator-count odd? (a)) (generator-find odd? (a)) (generator-any odd? (a))
                   (generator-every - (a)) (generator-unfold (a) unfold))
             (list (fold cons* '() as bs) (map - as bs)
                   (count odd? as) (find odd? as) (any odd? as)
                   (every - as) as)))))

(define (fed accumulator . items)
  (for-each accumulator items)
  (accumulator (eof-object)))

(check (map (lambda (accumulator) (fed accumulator 3 4))
            (list (count-accumulator) (sum-accumulator) (product-accumulator) (list-accumulator)
                  (reverse-list-accumulator) (vector-accumulator) (reverse-vector-accumulator)
                  (vector-accumulator! (vector 0 0 0) 1) (bytevector-accumulator)
                  (bytevector-accumulator! (bytevector 0 0 0) 0)))
       '(2 7 12 (3 4) (4 3) #(3 4) #(4 3) #(0 3 4) #u8(3 4) #u8(3 4 0)))
(check (fed (string-accumulator) #\a #\b) "ab")

(check-error (gmap - '(1)) "gmap: not a procedure")
(check-error (gtake (generator) -1) "gtake: not an exact integer")
(check-error (vector->generator '#(1) 2) "vector->generator: out of range")
(check-error (generator->list (gindex (generator 1 2) (generator 1 1))) "gindex: not an increasing")
(check-error (generator->string (generator 1)) "generator->string: not a character")
(check-error (fed (vector-accumulator! (vector) 0) 1) "vector-accumulator!: no room")
(finish)
