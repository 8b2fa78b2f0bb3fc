(import (scheme base) (scheme ephemeron) (scheme inexact) (srfi 124) (exprsc memory)
        (support check))

(define (state ephemeron)
  (list (ephemeron-broken? ephemeron) (ephemeron-key ephemeron) (ephemeron-datum ephemeron)))

(define (collected ephemeron)
  (collect-garbage)
  (state ephemeron))

(check (map ephemeron? (list (make-ephemeron 1 2) (cons 1 2) (bytevector))) '(#t #f #f))
(check-error (ephemeron-key (bytevector)) "ephemeron-key: not an ephemeron")
(check-error (ephemeron-datum 1) "ephemeron-datum: not an ephemeron")
(check-error (ephemeron-broken? '()) "ephemeron-broken?: not an ephemeron")

;; A key of each size and kind holds its datum, and the datum does not hold the key.
(for-each (lambda (make)
            (let* ((key (make)) (ephemeron (make-ephemeron key (cons "datum" key))))
              (collect-garbage)
              (check (eq? (ephemeron-key ephemeron) key))
              (check (car (ephemeron-datum ephemeron)) "datum")
              (reference-barrier key)
              (check (collected ephemeron) '(#t #f #f))))
          (list (lambda () (list 1))
                (lambda () (make-string 3 #\a))
                (lambda () (make-vector 20000 0))
                (lambda () (make-ephemeron 1 2))))

;; What has no place in memory never dies.
(for-each (lambda (make) (check (collected (make-ephemeron (make) (list 1))) (list #f (make) '(1))))
          (list (lambda () #f)
                (lambda () (string->symbol "made"))
                (lambda () (sqrt 2))
                (lambda () (expt 7 77))
                (lambda () (/ 1 (string->number "3")))))

;; Ordinary allocation breaks one too.
(check (let ((ephemeron (make-ephemeron (list 1) 2)))
         (let churn ((last #f))
           (if (ephemeron-broken? ephemeron) (vector? last) (churn (make-vector 100 0))))))

;; Each datum is the next key, with the ephemerons made in either order.
(define (chain keys order)
  (order (map (lambda (index)
                (make-ephemeron (vector-ref keys index) (vector-ref keys (+ index 1))))
              (order (do ((index (- (vector-length keys) 2) (- index 1)) (all '() (cons index all)))
                         ((< index 0) all))))))

(for-each (lambda (order)
            (let* ((keys (vector-map list (make-vector 20000 0)))
                   (links (chain keys order))
                   (middle (vector-ref keys 5000)))
              (collect-garbage)
              (check (length (memv #f (map ephemeron-broken? links))) 14999)
              (check (not (memv #t (map ephemeron-broken? (list-tail links 5000)))))
              (reference-barrier middle)))
          (list values reverse))

;; In a random graph, just the ephemerons whose keys a naive search reaches stay whole. A node is a
;; list of the ephemerons that it holds, after its number. An edge is (holder key datum).
(define (reachable roots edges)
  (let search ((left edges))
    (cond ((null? left) roots)
          ((and (memv (caar left) roots)
                (memv (cadr (car left)) roots)
                (not (memv (list-ref (car left) 2) roots)))
           (reachable (cons (list-ref (car left) 2) roots) edges))
          (else (search (cdr left))))))

(define (graph size roots edges)
  (let ((nodes (make-vector size)))
    (do ((number 0 (+ number 1))) ((= number size))
      (vector-set! nodes number (list number)))
    (for-each (lambda (edge)
                (let ((ends (map (lambda (number) (vector-ref nodes number)) edge)))
                  (set-cdr! (car ends) (cons (apply make-ephemeron (cdr ends)) (cdar ends)))
                  (when (= (pick-below 20) 0) (collect-garbage))))
              edges)
    (list (map (lambda (number) (vector-ref nodes number)) roots)
          (vector-map (lambda (node) (make-ephemeron node #f)) nodes))))

(for-seeds 100
  (lambda ()
    (let* ((node (lambda () (pick-below 10)))
           (roots (pick-list 4 node))
           (edges (pick-list 60 (lambda () (list (node) (node) (node)))))
           (made (graph 10 roots edges))
           (expected (reachable roots edges)))
      (collect-garbage)
      (do ((number 0 (+ number 1))) ((= number 10))
        (let ((found (ephemeron-key (vector-ref (cadr made) number))))
          (check (and found (car found)) (and (memv number expected) number))))
      (reference-barrier made))))

(finish)
