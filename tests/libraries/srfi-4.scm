(import (scheme base) (srfi 4) (support check))

;; Stores each of `items` between neighbours that must not change, and refuses each of `misfits`.
(define-syntax check-type
  (syntax-rules ()
    ((_ (make construct is? size ref store! to-list from-list) name items misfits)
     (let* ((fill (car items)) (vector (make 3 fill)))
       (for-each (lambda (item)
                   (store! vector 1 item)
                   (check (list (ref vector 0) (ref vector 1) (ref vector 2))
                          (list fill item fill)))
                 items)
       (for-each (lambda (misfit) (check-error (store! vector 1 misfit) name)) misfits)
       (check (list (is? vector) (is? '#(1)) (is? 1) (size vector)) '(#t #f #f 3))
       (check (to-list (from-list items)) items)
       (check (apply construct items) (from-list items))
       (check-error (ref vector 3) name)
       (check-error (store! vector -1 fill) name)))))

(define (signed bits) (list (- (expt 2 (- bits 1))) -1 0 1 (- (expt 2 (- bits 1)) 1)))
(define (unsigned bits) (list (- (expt 2 bits) 1) 0 1 (expt 2 (- bits 1))))
(define (beyond items) (list (- (apply min items) 1) (+ (apply max items) 1) 1. 'a (expt 2 70)))
(define ends-of-fixnums (list (- (expt 2 60) 1) (expt 2 60) (- (expt 2 60)) (- -1 (expt 2 60))))

(check-type (make-s8vector s8vector s8vector? s8vector-length s8vector-ref s8vector-set!
             s8vector->list list->s8vector)
            "s8vector-" (signed 8) (beyond (signed 8)))
(check-type (make-u8vector u8vector u8vector? u8vector-length u8vector-ref u8vector-set!
             u8vector->list list->u8vector)
            "u8vector-" (unsigned 8) (beyond (unsigned 8)))
(check-type (make-s16vector s16vector s16vector? s16vector-length s16vector-ref s16vector-set!
             s16vector->list list->s16vector)
            "s16vector-" (signed 16) (beyond (signed 16)))
(check-type (make-u16vector u16vector u16vector? u16vector-length u16vector-ref u16vector-set!
             u16vector->list list->u16vector)
            "u16vector-" (unsigned 16) (beyond (unsigned 16)))
(check-type (make-s32vector s32vector s32vector? s32vector-length s32vector-ref s32vector-set!
             s32vector->list list->s32vector)
            "s32vector-" (signed 32) (beyond (signed 32)))
(check-type (make-u32vector u32vector u32vector? u32vector-length u32vector-ref u32vector-set!
             u32vector->list list->u32vector)
            "u32vector-" (unsigned 32) (beyond (unsigned 32)))
(check-type (make-s64vector s64vector s64vector? s64vector-length s64vector-ref s64vector-set!
             s64vector->list list->s64vector)
            "s64vector-" (append (signed 64) ends-of-fixnums) (beyond (signed 64)))
(check-type (make-u64vector u64vector u64vector? u64vector-length u64vector-ref u64vector-set!
             u64vector->list list->u64vector)
            "u64vector-" (append (unsigned 64) (map abs ends-of-fixnums)) (beyond (unsigned 64)))
(check-type (make-f32vector f32vector f32vector? f32vector-length f32vector-ref f32vector-set!
             f32vector->list list->f32vector)
            "f32vector-" '(-1.5 0. -0. +inf.0 +nan.0 16777216.) '(1 a))
(check-type (make-f64vector f64vector f64vector? f64vector-length f64vector-ref f64vector-set!
             f64vector->list list->f64vector)
            "f64vector-" '(-.1 0. -0. +inf.0 +nan.0 5e-324) '(1 a))

(let ((singles (make-f32vector 1)))
  (f32vector-set! singles 0 .1)
  (check (f32vector-ref singles 0) 0.10000000149011612))
(check (f64vector 1 1/2) (f64vector 1. .5))
(check (u8vector 1 2) #u8(1 2))
(check (map equal?
            (list (s8vector 1) (s16vector 1) (s8vector 1) (f64vector 0.) (s8vector) (s8vector))
            (list (u8vector 1) (u16vector 1) (s8vector 1 0) (f64vector -0.) (vector) (s8vector)))
       '(#f #f #f #f #f #t))

;; The collector moves them whole, and takes nothing in them for a reference.
(let ((kept (map (lambda (size) (list (make-s16vector size -7) (make-u64vector size 4097)))
                 '(0 1 5 100000))))
  (do ((count 0 (+ count 1)) (last #f (make-f32vector 101 1.))) ((= count 50000) (check last)))
  (check (map (lambda (both)
                (list (apply + (s16vector->list (car both)))
                      (apply + (u64vector->list (cadr both)))))
              kept)
         '((0 0) (-7 4097) (-35 20485) (-700000 409700000))))

(check-error (make-s8vector -1) "make-s8vector: not an exact integer from zero up")
(check-error (make-u16vector 0 -1) "make-u16vector: out of range")
(check-error (s32vector 1.) "s32vector: not an exact integer")
(check-error (list->f64vector '(a)) "list->f64vector: not a real number")
(check-error (list->f64vector 1) "list->f64vector: not a list")
(check-error (f32vector->list (f64vector)) "f32vector->list: not an f32vector")
(check-error (f32vector-length (f64vector)) "f32vector-length: the argument is not an f32vector")
(finish)
