;;; Guile's arrays, whose elements lie row by row in a vector. A vector is an array of rank one.

;; `bounds` has a list of the least and the greatest index for each dimension.
(define-record-type array
  (new-array bounds elements)
  shaped?
  (bounds array-bounds)
  (elements array-elements))

(define (array? value) (or (shaped? value) (vector? value)))

(define (as-array who value)
  (cond ((shaped? value) value)
        ((vector? value) (new-array `((0 ,(- (vector-length value) 1))) value))
        (else (wrong-type who "an array" value))))

(define (extent bound) (+ (- (cadr bound) (car bound)) 1))

(define (array-over bounds elements)
  (if (and (= (length bounds) 1) (eqv? (caar bounds) 0)) elements (new-array bounds elements)))

(define (make-array fill . dimensions)
  (let ((bounds (map dimension->bound dimensions)))
    (array-over bounds (make-vector (apply * (map extent bounds)) fill))))

(define (dimension->bound dimension)
  (match dimension
    ((? exact-nonnegative-integer? size) (list 0 (- size 1)))
    (((? exact-integer? low) (? exact-integer? high)) (guard (<= low (+ high 1))) (list low high))
    (_ (wrong-type "make-array" "a size or a list of two bounds" dimension))))

(define (array-shape from) (tree-copy (array-bounds (as-array "array-shape" from))))
(define (array-rank from) (length (array-bounds (as-array "array-rank" from))))
(define (array-contents from) (array-elements (as-array "array-contents" from)))

(define (array-dimensions from)
  (map (lambda (bound) (if (= (car bound) 0) (extent bound) (list-copy bound)))
       (array-bounds (as-array "array-dimensions" from))))

;;; Elements

;; Where the element at `indices` is, or #f.
(define (array-place from indices)
  (let loop ((bounds (array-bounds from)) (indices indices) (place 0))
    (if (and (pair? bounds) (pair? indices))
        (let ((bound (car bounds)) (index (car indices)))
          (and (exact-integer? index)
               (<= (car bound) index (cadr bound))
               (loop (cdr bounds)
                     (cdr indices)
                     (+ (* place (extent bound)) (- index (car bound))))))
        (and (null? bounds) (null? indices) place))))

(define (array-in-bounds? from . indices)
  (and (array-place (as-array "array-in-bounds?" from) indices) #t))

(define (array-ref from . indices)
  (let ((from (as-array "array-ref" from)))
    (vector-ref (array-elements from)
                (or (array-place from indices) (out-of-range "array-ref" indices)))))

(define (array-set! to value . indices)
  (let ((to (as-array "array-set!" to)))
    (vector-set! (array-elements to)
                 (or (array-place to indices) (out-of-range "array-set!" indices))
                 value)))

(define (array-fill! to value) (vector-fill! (array-elements (as-array "array-fill!" to)) value))

(define (array-for-each procedure first . others)
  (apply vector-for-each procedure
         (map (lambda (from) (array-elements (as-array "array-for-each" from)))
              (cons first others))))

;;; Nested lists

(define (array->list from)
  (let ((from (as-array "array->list" from)))
    (let nest ((bounds (array-bounds from)) (place 0))
      (if (null? bounds)
          (vector-ref (array-elements from) place)
          (let ((size (extent (car bounds))))
            (list-tabulate size (lambda (index) (nest (cdr bounds) (+ (* place size) index)))))))))

;; Takes off one level of nesting at a time.
(define (list->array rank nested)
  (check-count "list->array" rank)
  (let loop ((left rank) (rows (list nested)) (bounds '()))
    (if (= left 0)
        (array-over (reverse bounds) (list->vector rows))
        (let* ((sizes (map (lambda (row) (length (checked-list "list->array" row))) rows))
               (size (if (null? sizes) 0 (car sizes))))
          (unless (every (lambda (other) (= other size)) sizes)
            (wrong-type "list->array" "rectangular" nested))
          (loop (- left 1) (concatenate rows) (cons (list 0 (- size 1)) bounds))))))
