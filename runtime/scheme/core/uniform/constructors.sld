;;; Making the uniform vectors of SRFI 4, and turning them into lists. Their predicates and their
;;; accessors are primitives.

(define-library (core uniform constructors)
  (export f32vector f32vector->list f64vector f64vector->list list->f32vector list->f64vector
          list->s16vector list->s32vector list->s64vector list->s8vector list->u16vector
          list->u32vector list->u64vector list->u8vector make-f32vector make-f64vector
          make-s16vector make-s32vector make-s64vector make-s8vector make-u16vector make-u32vector
          make-u64vector make-u8vector s16vector s16vector->list s32vector s32vector->list
          s64vector s64vector->list s8vector s8vector->list u16vector u16vector->list u32vector
          u32vector->list u64vector u64vector->list u8vector u8vector->list)
  (import (core builtins) (core checks) (core lists) (core numbers kinds) (core numbers order)
          (core primitives))
  (begin
    ;; `checked` takes the name of a procedure and a value, and gives the element to be stored.
    (define-syntax define-uniform
      (syntax-rules ()
        ((_ (make-zeros is? ref store! noun)
            checked
            (make make-name) (construct construct-name)
            (from-list from-list-name) (to-list to-list-name))
         (begin
           (define make
             (case-lambda
               ((size) (check-count make-name size) (make-zeros size))
               ((size fill)
                (let ((fill (checked make-name fill)) (vector (make size)))
                  (do-range (index 0 size) (store! vector index fill))
                  vector))))
           (define (construct . items)
             (filled-from items make-zeros store! checked construct-name))
           (define (from-list items)
             (checked-list from-list-name items)
             (filled-from items make-zeros store! checked from-list-name))
           (define (to-list vector)
             (unless (is? vector) (wrong-type to-list-name noun vector))
             (list-over-range (index 0 (%uniform-length vector)) (ref vector index)))))))

    (define-syntax filled-from
      (syntax-rules ()
        ((_ items make-zeros store! checked who)
         (let ((vector (make-zeros (length items))))
           (do ((index 0 (%fx+ index 1)) (rest items (cdr rest))) ((null? rest) vector)
             (store! vector index (checked who (car rest))))))))

    (define-syntax integers-within
      (syntax-rules ()
        ((_ least greatest)
         (lambda (who value)
           (cond ((not (exact-integer? value)) (wrong-type who "an exact integer" value))
                 ((<= least value greatest) value)
                 (else (out-of-range who value)))))))

    (define (checked-flonum who value) (real->flonum (checked-real who value)))
    (define (make-zero-bytes size) (%make-bytes size 0))

    (define-uniform (%make-s8vector s8vector? s8vector-ref s8vector-set! "an s8vector")
      (integers-within #x-80 #x7f)
      (make-s8vector "make-s8vector") (s8vector "s8vector")
      (list->s8vector "list->s8vector") (s8vector->list "s8vector->list"))

    (define-uniform (make-zero-bytes bytevector? u8vector-ref u8vector-set! "a u8vector")
      checked-byte
      (make-u8vector "make-u8vector") (u8vector "u8vector")
      (list->u8vector "list->u8vector") (u8vector->list "u8vector->list"))

    (define-uniform (%make-s16vector s16vector? s16vector-ref s16vector-set! "an s16vector")
      (integers-within #x-8000 #x7fff)
      (make-s16vector "make-s16vector") (s16vector "s16vector")
      (list->s16vector "list->s16vector") (s16vector->list "s16vector->list"))

    (define-uniform (%make-u16vector u16vector? u16vector-ref u16vector-set! "a u16vector")
      (integers-within 0 #xffff)
      (make-u16vector "make-u16vector") (u16vector "u16vector")
      (list->u16vector "list->u16vector") (u16vector->list "u16vector->list"))

    (define-uniform (%make-s32vector s32vector? s32vector-ref s32vector-set! "an s32vector")
      (integers-within #x-80000000 #x7fffffff)
      (make-s32vector "make-s32vector") (s32vector "s32vector")
      (list->s32vector "list->s32vector") (s32vector->list "s32vector->list"))

    (define-uniform (%make-u32vector u32vector? u32vector-ref u32vector-set! "a u32vector")
      (integers-within 0 #xffffffff)
      (make-u32vector "make-u32vector") (u32vector "u32vector")
      (list->u32vector "list->u32vector") (u32vector->list "u32vector->list"))

    (define-uniform (%make-s64vector s64vector? s64vector-ref s64vector-set! "an s64vector")
      (integers-within #x-8000000000000000 #x7fffffffffffffff)
      (make-s64vector "make-s64vector") (s64vector "s64vector")
      (list->s64vector "list->s64vector") (s64vector->list "s64vector->list"))

    (define-uniform (%make-u64vector u64vector? u64vector-ref u64vector-set! "a u64vector")
      (integers-within 0 #xffffffffffffffff)
      (make-u64vector "make-u64vector") (u64vector "u64vector")
      (list->u64vector "list->u64vector") (u64vector->list "u64vector->list"))

    (define-uniform (%make-f32vector f32vector? f32vector-ref f32vector-set! "an f32vector")
      checked-flonum
      (make-f32vector "make-f32vector") (f32vector "f32vector")
      (list->f32vector "list->f32vector") (f32vector->list "f32vector->list"))

    (define-uniform (%make-f64vector f64vector? f64vector-ref f64vector-set! "an f64vector")
      checked-flonum
      (make-f64vector "make-f64vector") (f64vector "f64vector")
      (list->f64vector "list->f64vector") (f64vector->list "f64vector->list"))))
