;;; SRFI 1: making lists, telling their shapes, and taking them apart.
;;;
;;; The SRFI allows a procedure whose name ends in `!` to leave its argument alone. All but
;;; `append!` do, and are other names for the pure ones, as a program that mutates no pair is
;;; compiled better.

(define (xcons tail head) (cons head tail))

(define cons*
  (case-lambda
    ((a b) (cons a b))
    ((a b c) (cons a (cons b c)))
    ((head . rest)
     (let join ((head head) (rest rest))
       (if (null? rest) head (cons head (join (car rest) (cdr rest))))))))

(define (list-tabulate size element)
  (check-count "list-tabulate" size)
  (list-over-range (index 0 size) (element index)))

(define (circular-list head . rest)
  (let ((items (cons head rest)))
    (set-cdr! (last-pair items) items)
    items))

(define iota
  (case-lambda
    ((size)
     (check-count "iota" size)
     (list-over-range (index 0 size) index))
    ((size start) (iota size start 1))
    ((size start step)
     (check-count "iota" size)
     (list-over-range (index 0 size) (+ start (* index step))))))

;;; Shapes

(define (proper-list? value) (list? value))
(define (not-pair? value) (not (pair? value)))

(define (circular-list? value)
  (let loop ((fast value) (slow value))
    (and (pair? fast)
         (pair? (cdr fast))
         (let ((fast (cdr (cdr fast))) (slow (cdr slow)))
           (or (eq? fast slow) (loop fast slow))))))

(define (dotted-list? value)
  (not (or (list? value) (circular-list? value))))

(define (null-list? items)
  (ended? "null-list?" items))

(define (ended? who rest)
  (and (not (pair? rest)) (at-end who rest rest #t)))

(define (length+ items)
  (and (not (circular-list? items)) (length items)))

(define (list= same? . lists)
  (define (same-lists? as bs)
    (if (or (ended? "list=" as) (ended? "list=" bs))
        (eq? as bs)
        (and (same? (car as) (car bs)) (same-lists? (cdr as) (cdr bs)))))
  (or (null? lists) (every same-lists? lists (cdr lists))))

;;; Parts

(define (element-at who items index)
  (let loop ((rest items) (index index))
    (cond ((not (pair? rest)) (wrong-type who "a long enough list" items))
          ((eq? index 0) (car rest))
          (else (loop (cdr rest) (previous-index index))))))

(define (first items) (element-at "first" items 0))
(define (second items) (element-at "second" items 1))
(define (third items) (element-at "third" items 2))
(define (fourth items) (element-at "fourth" items 3))
(define (fifth items) (element-at "fifth" items 4))
(define (sixth items) (element-at "sixth" items 5))
(define (seventh items) (element-at "seventh" items 6))
(define (eighth items) (element-at "eighth" items 7))
(define (ninth items) (element-at "ninth" items 8))
(define (tenth items) (element-at "tenth" items 9))

(define (car+cdr pair) (values (car pair) (cdr pair)))

(define (take items size)
  (check-count "take" size)
  (let copy ((rest items) (left size))
    (cond ((eq? left 0) '())
          ((pair? rest) (cons (car rest) (copy (cdr rest) (previous-index left))))
          (else (bad-index "take" size (- size left))))))

(define (drop items size) (skip-pairs "drop" items size))

(define (split-at items size)
  (let ((back (skip-pairs "split-at" items size)))
    (values (take items size) back)))

(define (take-right items size)
  (let loop ((lag items) (lead (skip-pairs "take-right" items size)))
    (if (pair? lead) (loop (cdr lag) (cdr lead)) lag)))

(define (drop-right items size)
  (let copy ((lag items) (lead (skip-pairs "drop-right" items size)))
    (if (pair? lead) (cons (car lag) (copy (cdr lag) (cdr lead))) '())))

(define (final-pair who items)
  (unless (pair? items) (wrong-type who "a pair" items))
  (let loop ((rest items))
    (if (pair? (cdr rest)) (loop (cdr rest)) rest)))

(define (last-pair items) (final-pair "last-pair" items))
(define (last items) (car (final-pair "last" items)))

;;; Joining

(define append!
  (case-lambda
    ((front back)
     (cond ((null? front) back)
           (else (set-cdr! (final-pair "append!" front) back) front)))
    (lists (reduce-right (lambda (front back) (append! front back)) '() lists))))

(define (concatenate lists)
  (reduce-right (lambda (front back) (append front back)) '() lists))

(define (append-reverse reversed tail)
  (if (ended? "append-reverse" reversed)
      tail
      (append-reverse (cdr reversed) (cons (car reversed) tail))))

(define (zip items . others)
  (apply-to-list map (cons list (cons items others))))

(define (unzip1 rows) (map first rows))
(define (unzip2 rows) (values (map first rows) (map second rows)))
(define (unzip3 rows) (values (map first rows) (map second rows) (map third rows)))

(define (unzip4 rows)
  (values (map first rows) (map second rows) (map third rows) (map fourth rows)))

(define (unzip5 rows)
  (values (map first rows) (map second rows) (map third rows) (map fourth rows) (map fifth rows)))
