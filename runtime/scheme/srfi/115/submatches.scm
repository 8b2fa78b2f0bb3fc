;;; Finding the submatches of a match whose ends are known.
;;;
;;; This backtracks. Once it has used up an allowance of steps, it notes each fork that it tries at
;;; each position and never tries that again, so it takes linear time.

;; Fills `slots` from the best path through the NFA that leads from `start` to `end`. They are
;; filled on the way back from `end`, so the first value to be offered is the one that is kept.
(define (trace! engine subject start end slots)
  (let* ((text (subject-text subject))
         (nfa (engine-nfa engine))
         (positions (+ (- end start) 1))
         (allowance (if (nfa-spins? nfa) 0 (* 4 positions)))
         (tried #f)
         (looked '()))
    (define (worth-trying? fork at)
      (if (> allowance 0) (begin (set! allowance (- allowance 1)) #t) (first-try? fork at)))

    (define (first-try? fork at)
      (unless tried
        (set! tried (make-bytevector (+ (quotient (* (nfa-forks nfa) positions) 8) 1) 0)))
      (let* ((index (+ (* (- at start) (nfa-forks nfa)) (node-operand fork)))
             (byte (bytevector-u8-ref tried (quotient index 8)))
             (marked (fxior byte (fxarithmetic-shift-left 1 (fxand index 7)))))
        (bytevector-u8-set! tried (quotient index 8) marked)
        (not (eq? marked byte))))

    (define (takes? node at)
      (and (< at end) (admits? (node-operand node) (string-ref text at))))

    (define (try node at)
      (let ((next (node-next node)) (operand (node-operand node)))
        (case (node-kind node)
          ((take) (and (takes? node at) (try next (+ at 1))))
          ((fork)
           (and (worth-trying? node at)
                (if (and (eq? (node-next next) node) (eq? (node-kind next) 'take))
                    (try-run node next at)
                    (or (try next at) (try (node-other node) at)))))
          ((save)
           (and (try next at)
                (begin (unless (vector-ref slots operand) (vector-set! slots operand at)) #t)))
          ((assert)
           (and ((assertion-predicate operand) subject at)
                (try next at)
                (begin (note-look! (assertion-look operand) at) #t)))
          (else (= at end)))))

    ;; A greedy run of one set needs no frame for each character.
    (define (try-run fork take from)
      (let retreat ((at (far-end fork take from)))
        (or (try (node-other fork) at) (and (> at from) (retreat (- at 1))))))

    (define (far-end fork take from)
      (if (> allowance 0)
          (let ((at (run-end (node-operand take) text from end)))
            (set! allowance (- allowance (- at from)))
            at)
          (do ((at from (+ at 1)))
              ((not (and (takes? take at) (first-try? fork (+ at 1)))) at))))

    (define (note-look! look at)
      (when (and look (not (memq look looked)))
        (set! looked (cons look looked))
        (trace-look! look subject at slots)))

    (try (nfa-entry nfa) start)))

(define (trace-look! look subject at slots)
  (let ((engine (look-engine look)))
    (let-values (((start end)
                  (if (look-ahead? look)
                      (find engine subject at)
                      (values (furthest-start engine subject (subject-start subject) at) at))))
      (trace! engine subject start end slots))))
