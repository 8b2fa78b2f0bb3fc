(import (scheme base) (scheme mapping hash) (srfi 1) (srfi 128) (srfi 146 hash) (support check))

(define m (hashmap default-comparator "a" 1 '(b) 2 "a" 3))
(check (list (hashmap-size m) (hashmap-ref m "a") (hashmap-ref/default m '(c) #f)) '(2 1 #f))
(check (hashmap-ref (hashmap (make-comparator string? string=? #f #f) "a" 1) (string #\a)) 1)
(check (hashmap-ref (hashmap hashmap-comparator m 'found) (hashmap default-comparator '(b) 2 "a" 1))
       'found)
(check-error (hashmap-ref m 9) "hashmap-ref: no such key")
(check-error (hashmap-union m '()) "hashmap-union: not a hashmap")
(check-error (hashmap (make-comparator real? = < #f)) "hashmap: not a hashable comparator")

;;; Against association lists. Every version is checked again at the end, since none may change.

(define keys (append (iota 20) (iota 10 -48 16) (map (lambda (n) (expt 16 n)) (iota 18))))

(define (agrees m alist)
  (check (map (lambda (key) (hashmap-ref/default m key #f)) keys)
         (map (lambda (key) (cond ((assv key alist) => cdr) (else #f))) keys))
  (check (hashmap-size m) (length alist))
  (check (lset= equal? (hashmap->alist m) alist)))

(define (step m alist)
  (let ((key (pick keys)) (value (pick-below 100)))
    (case (pick-below 12)
      ((0 1 2) (values (hashmap-delete m key) (alist-delete key alist)))
      ((3) (values (hashmap-remove (lambda (key old) (> old (+ value 50))) m)
                   (remove (lambda (entry) (> (cdr entry) (+ value 50))) alist)))
      ((4) (let-values (((rest key value) (hashmap-pop m (lambda () (values m #f #f)))))
             (values rest (delete (cons key value) alist))))
      (else (values (hashmap-set m key value) (alist-cons key value (alist-delete key alist)))))))

(define (exercise comparator)
  (let loop ((left 80) (m (hashmap comparator)) (alist '()) (versions '()))
    (if (zero? left)
        (for-each (lambda (version) (agrees (car version) (cdr version))) versions)
        (let-values (((m alist) (step m alist)))
          (loop (- left 1) m alist (alist-cons m alist versions))))))

(for-seeds 4 (lambda ()
               (exercise real-comparator)
               (exercise (make-comparator real? = #f (lambda (n) (* 4096 (modulo n 5)))))))
(finish)
