(import (scheme base) (srfi 27) (support check))

(define (draws count draw)
  (do ((left count (- left 1)) (drawn '() (cons (draw) drawn))) ((= left 0) (reverse drawn))))

(define (sample source)
  (let ((draw (random-source-make-integers source)))
    (draws 4 (lambda () (draw 1000000000)))))

(define (stream i j)
  (let ((source (make-random-source)))
    (random-source-pseudo-randomize! source i j)
    (sample source)))

(define (randomized)
  (let ((source (make-random-source)))
    (random-source-randomize! source)
    (sample source)))

(check (map random-source? (list default-random-source random-real)) '(#t #f))
(check (sample (make-random-source)) (sample (make-random-source)))
(check (draws 4 (lambda () (random-integer 1000000000))) (sample (make-random-source)))
(check (stream 3 (expt 10 30)) (stream 3 (expt 10 30)))
(check (let distinct? ((rest (list (stream 0 0) (stream 0 1) (stream 1 0) (stream (expt 2 60) 0)
                                   (stream 0 (expt 2 60)) (randomized) (randomized))))
         (or (null? rest) (and (not (member (car rest) (cdr rest))) (distinct? (cdr rest))))))

;; The words 1, 2, 3 and 4 lead xoshiro256++ to 41943041, 58720359 and 3588806011781223.
(let* ((source (make-random-source)) (draw (random-source-make-integers source)))
  (random-source-state-set!
   source #u8(1 0 0 0 0 0 0 0 2 0 0 0 0 0 0 0 3 0 0 0 0 0 0 0 4 0 0 0 0 0 0 0))
  (check (draws 3 (lambda () (draw (expt 2 59))))
         (map (lambda (word) (quotient word 32)) '(41943041 58720359 3588806011781223)))
  (let* ((state (random-source-state-ref source)) (first (sample source)))
    (random-source-state-set! source state)
    (check (sample source) first)))

;; Sorts 3000 numbers from zero up to one into ten bins. Chance exceeds this chi-square once in
;; a thousand times.
(define (uniform? draw)
  (let ((bins (make-vector 10 0)))
    (for-each (lambda (x)
                (let ((bin (exact (floor (* x 10)))))
                  (vector-set! bins bin (+ (vector-ref bins bin) 1))))
              (draws 3000 draw))
    (< (apply + (map (lambda (count) (/ (square (- count 300)) 300)) (vector->list bins))) 27.9)))

(for-each (lambda (limit)
            (check (uniform? (lambda () (/ (random-integer limit) limit))))
            (check (uniform? (lambda () (/ (modulo (random-integer limit) 10) 10)))))
          (list 10 (* 3 (expt 2 58)) (* 3 (expt 2 63)) (expt 10 50)))
(check (uniform? random-real))
(check (uniform? (random-source-make-reals default-random-source 1e-30)))
(check (random-integer 1) 0)
(check (inexact? ((random-source-make-reals default-random-source))))
(let ((thirds (draws 50 (random-source-make-reals default-random-source 1/3))))
  (check (list (apply min thirds) (apply max thirds)) '(1/3 2/3)))

(check-error (random-integer 0) "random-integer: not an exact integer above zero")
(check-error (random-integer 2.) "random-integer: not an exact integer above zero")
(check-error (random-source-randomize! 1) "random-source-randomize!: not a random source")
(check-error (random-source-make-reals default-random-source 1) "random-source-make-reals: not a")
(check-error (stream -1 0) "random-source-pseudo-randomize!: not an exact integer from zero up")
(for-each (lambda (state)
            (check-error (random-source-state-set! default-random-source state)
                         "random-source-state-set!: not the state of a random source"))
          (list (make-bytevector 32 0) (bytevector 1) 'state))
(finish)
