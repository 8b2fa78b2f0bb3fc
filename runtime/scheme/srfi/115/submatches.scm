;;; Finding the submatches of a match whose ends are known.
;;;
;;; This backtracks, but never tries one fork twice at one position, so it takes linear time.

;; Fills `slots` from the best path through the NFA that leads from `start` to `end`. They are
;; filled on the way back from `end`, so the first value to be offered is the one that is kept.
(define (trace! engine subject start end slots)
  (let* ((text (subject-text subject))
         (forks (nfa-forks (engine-nfa engine)))
         (tried (make-bytevector (+ (quotient (* forks (+ (- end start) 1)) 8) 1) 0))
         (looked '()))
    (define (first-try? fork at)
      (let* ((index (+ (* (- at start) forks) (node-operand fork)))
             (place (fxarithmetic-shift-right index 3))
             (byte (bytevector-u8-ref tried place))
             (marked (fxior byte (fxarithmetic-shift-left 1 (fxand index 7)))))
        (bytevector-u8-set! tried place marked)
        (not (eq? marked byte))))

    (define (takes? node at)
      (and (< at end) (admits? (node-operand node) (string-ref text at))))

    (define (try node at)
      (let ((next (node-next node)) (operand (node-operand node)))
        (case (node-kind node)
          ((take) (and (takes? node at) (try next (+ at 1))))
          ((fork)
           (and (first-try? node at)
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
      (let advance ((at from))
        (if (and (takes? take at) (first-try? fork (+ at 1)))
            (advance (+ at 1))
            (let retreat ((at at))
              (or (try (node-other fork) at) (and (> at from) (retreat (- at 1))))))))

    (define (note-look! look at)
      (when (and look (not (memq look looked)))
        (set! looked (cons look looked))
        (trace-look! look subject at slots)))

    (try (nfa-entry (engine-nfa engine)) start)))

(define (trace-look! look subject at slots)
  (let* ((engine (look-engine look))
         (start (if (look-ahead? look) at (find-start engine subject (subject-start subject) at)))
         (end (if (look-ahead? look) (find-end engine subject at) at)))
    (trace! engine subject start end slots)))
