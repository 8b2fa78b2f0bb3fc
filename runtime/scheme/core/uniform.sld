;;; What serves the uniform vectors of SRFI 4 whatever they hold. A bytevector is not among them.

(define-library (core uniform)
  (export %uniform-literal list->uniform uniform-length uniform-ref uniform-tag uniform-tag?
          uniform-vector?)
  (import (core builtins) (core checks) (core exceptions) (core lists) (core numbers kinds)
          (core primitives))
  (begin
    ;; Types leave only the tests for those that the program makes.
    (define (uniform-vector? value)
      (or (f64vector? value) (f32vector? value) (s64vector? value) (u64vector? value)
          (s32vector? value) (u32vector? value) (s16vector? value) (u16vector? value)
          (s8vector? value)))

    ;;; The caller has checked the vector and the index.

    (define (uniform-tag vector) (%uniform-tag vector))
    (define (uniform-length vector) (%uniform-length vector))
    (define (uniform-ref vector index) (%uniform-ref vector index))

    ;;; Reading

    (define (make-tagged tag size)
      (let-syntax ((tag-is? (syntax-rules () ((_ name) (eq? (%compare-strings tag name) 0)))))
        (cond ((tag-is? "s8") (%make-s8vector size))
              ((tag-is? "s16") (%make-s16vector size))
              ((tag-is? "u16") (%make-u16vector size))
              ((tag-is? "s32") (%make-s32vector size))
              ((tag-is? "u32") (%make-u32vector size))
              ((tag-is? "s64") (%make-s64vector size))
              ((tag-is? "u64") (%make-u64vector size))
              ((tag-is? "f32") (%make-f32vector size))
              ((tag-is? "f64") (%make-f64vector size))
              (else #f))))

    (define (uniform-tag? tag) (and (make-tagged tag 0) #t))

    ;; Gives #f if an item does not fit. A vector of floats takes any real number.
    (define (list->uniform tag items)
      (let ((vector (make-tagged tag (length items))))
        (let loop ((index 0) (rest items))
          (if (and vector (pair? rest))
              (let ((item (car rest)))
                (and (or (%uniform-set! vector index item)
                         (and (real? item) (%uniform-set! vector index (real->flonum item))))
                     (loop (%fx+ index 1) (cdr rest))))
              vector))))

    (define (%uniform-literal tag items)
      (or (list->uniform tag items) (error "an element of this literal does not fit" tag items)))))
