;; A plain file, whose top level evaluated code shares.
(define (twice x) (* 2 x))
(define found (list (defined? 'twice) (defined? 'car) (defined? 'if) (defined? 'nowhere)))
(display (if (equal? found '(#t #t #t #f)) "ok" found))
(newline)
