;;; SRFI 95: sorting and merging.

(define-library (srfi 95)
  (export merge merge! sort sort! sorted?)
  (import (scheme base) (scheme case-lambda) (core checks) (core merge-sort) (internal sorting))
  (begin
    (define sorted?
      (case-lambda
        ((sequence less?) (sorted? sequence less? values))
        ((sequence less? key)
         (list-in-order? "sorted?" less? (checked-procedure "sorted?" key)
                         (cond ((vector? sequence) (vector->list sequence))
                               ((string? sequence) (string->list sequence))
                               (else sequence))))))

    (define merge
      (case-lambda
        ((as bs less?)
         (list-copy (merge-lists (checked-procedure "merge" less?)
                                 (checked-list "merge" as)
                                 (checked-list "merge" bs))))
        ((as bs less? key)
         (define (keyed items)
           (map (lambda (element) (cons (key element) element)) (checked-list "merge" items)))
         (checked-procedure "merge" less?)
         (checked-procedure "merge" key)
         (map cdr (merge-lists (lambda (a b) (less? (car a) (car b))) (keyed as) (keyed bs))))))

    (define merge!
      (case-lambda
        ((as bs less?) (merge! as bs less? values))
        ((as bs less? key) (merge-lists! "merge!" less? (checked-procedure "merge!" key) as bs))))))
