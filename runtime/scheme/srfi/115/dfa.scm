;;; DFAs, whose states are made from an NFA as a text leads to them.
;;;
;;; A state stands for threads: the NFA's `take` nodes that are waiting for the next character, best
;;; first. Making one takes time in proportion to the NFA, and at most one is made for a character
;;; of the text. When the states outgrow a budget they are all forgotten.

;; A DFA that is `searching?` starts a new thread at each position. Its policy says which threads
;; are dropped when one accepts:
;;
;;   first     all that are worse, as in Perl
;;   longest   those that started later; a #f among the threads parts each start from the next
;;   all       none
;;
;; `prefix` is a string with which every match begins, for a search to skip to, or #f.
;; `start` is the transition to the first state, and `states` a hash table of them all. Each has
;; `width` slots, and together they take about `weight` words.
(define-record-type dfa
  (make-dfa nfa alphabet searching? policy prefix width)
  #f
  (nfa dfa-nfa)
  (alphabet dfa-alphabet)
  (searching? dfa-searching?)
  (policy dfa-policy)
  (prefix dfa-prefix)
  (width dfa-width set-dfa-width!)
  (start dfa-start set-dfa-start!)
  (states dfa-states set-dfa-states!)
  (weight dfa-weight set-dfa-weight!))

(define weight-budget 1000000)

(define (nfa->dfa nfa alphabet searching? policy prefix)
  (let ((dfa (make-dfa nfa alphabet searching? policy prefix 16)))
    (forget-states! dfa)
    dfa))

(define (forget-states! dfa)
  (set-dfa-start! dfa #f)
  (set-dfa-states! dfa (make-vector 8 '()))
  (set-dfa-weight! dfa 0))

;;; States and transitions
;;;
;;; A state is a vector, with a transition at the index of each class. A transition is the next
;;; state, `dead` if no match can follow, `idle` if none can before the next prefix, #f if it is not
;;; yet known, or a question. If the alphabet is complete, a question may become the cdr of a pair,
;;; whose car keeps its outcome for each class of the character beyond.

(define (state-accepts? state) (vector-ref state 0))
(define (state-searching? state) (vector-ref state 1))
(define (state-threads state) (vector-ref state 2))
(define first-class 3)

;; A choice between two transitions, by whether an assertion holds at the new position.
(define-record-type question
  (make-question predicate)
  question?
  (predicate question-predicate)
  (yes question-yes set-question-yes!)
  (no question-no set-question-no!))

(define (follow transition subject at)
  (cond ((question? transition)
         (follow (if ((question-predicate transition) subject at)
                     (question-yes transition)
                     (question-no transition))
                 subject at))
        ((pair? transition) (follow (cdr transition) subject at))
        (else transition)))

;; `transition`, extended to lead to `state` by these pairs of a predicate and its answer.
(define (graft transition answers state)
  (cond ((null? answers) state)
        ((pair? transition) (cons (car transition) (graft (cdr transition) answers state)))
        (else
         (let ((question (or transition (make-question (caar answers)))))
           (if (cdar answers)
               (set-question-yes! question (graft (question-yes question) (cdr answers) state))
               (set-question-no! question (graft (question-no question) (cdr answers) state)))
           question))))

(define (start-state dfa subject at)
  (or (follow (dfa-start dfa) subject at)
      (let-values (((state answers)
                    (spread dfa (list (nfa-entry (dfa-nfa dfa))) (dfa-searching? dfa) subject at)))
        (set-dfa-start! dfa (graft (dfa-start dfa) answers state))
        state)))

;; The state that `char` leads to, which is that of the position `at`.
(define (next-state dfa state char subject at)
  (let ((class (class-of (dfa-alphabet dfa) char)))
    (or (and (< class (vector-length state)) (follow (vector-ref state class) subject at))
        (learn-transition! dfa state class char subject at))))

(define (learn-transition! dfa state class char subject at)
  (cond ((>= class (dfa-width dfa))
         (set-dfa-width! dfa (* 2 class))
         (forget-states! dfa))
        ((> (dfa-weight dfa) weight-budget) (forget-states! dfa)))
  (let-values (((next answers) (successor dfa state char subject at)))
    (when (< class (vector-length state))
      (vector-set! state class (graft (vector-ref state class) answers next)))
    next))

;;; Making states

(define (successor dfa state char subject at)
  (let ((nodes (survivors (state-threads state) char)))
    (cond ((not (state-searching? state)) (spread dfa nodes #f subject at))
          ((and (null? nodes) (dfa-prefix dfa)) (values 'idle '()))
          (else (spread dfa (append nodes (list #f (nfa-entry (dfa-nfa dfa)))) #t subject at)))))

;; Where the threads are once they have taken `char`.
(define (survivors threads char)
  (if (null? threads)
      '()
      (let ((thread (car threads)) (others (survivors (cdr threads) char)))
        (cond ((not thread) (if (null? others) '() (cons #f others)))
              ((admits? (node-operand thread) char) (cons (node-next thread) others))
              (else others)))))

;; Runs each of `nodes` as far as it goes without a character. Returns the state that they make,
;; and the answers about the position `at` on which that depends, in the order of asking.
(define (spread dfa nodes searching? subject at)
  (let ((policy (dfa-policy dfa)) (mark (list 'mark)) (threads '()) (answers '()) (accepts? #f))
    (define (holds? predicate)
      (cdr (or (assq predicate answers)
               (let ((answer (cons predicate (predicate subject at))))
                 (set! answers (cons answer answers))
                 answer))))
    (define (visit node)
      (unless (or (eq? (node-mark node) mark) (and accepts? (eq? policy 'first)))
        (set-node-mark! node mark)
        (case (node-kind node)
          ((take) (set! threads (cons node threads)))
          ((fork) (visit (node-next node)) (visit (node-other node)))
          ((save) (visit (node-next node)))
          ((assert)
           (when (holds? (assertion-predicate (node-operand node))) (visit (node-next node))))
          (else (set! accepts? #t)))))
    (let each ((nodes nodes))
      (cond ((null? nodes))
            ((car nodes) (visit (car nodes)) (each (cdr nodes)))
            ((not (eq? policy 'longest)) (each (cdr nodes)))
            ((not accepts?)
             (when (and (pair? threads) (car threads)) (set! threads (cons #f threads)))
             (each (cdr nodes)))))
    (set-dfa-weight! dfa (+ (dfa-weight dfa) (* 4 (length answers))))
    (let ((searching? (and searching? (or (not accepts?) (eq? policy 'all)))))
      (values (if (or accepts? searching? (pair? threads))
                  (intern-state dfa accepts? searching? (reverse threads))
                  'dead)
              (reverse answers)))))

(define (intern-state dfa accepts? searching? threads)
  (let search ((bucket (vector-ref (dfa-states dfa) (bucket-index (dfa-states dfa) threads))))
    (cond ((null? bucket)
           (let ((state (make-vector (dfa-width dfa) #f)))
             (vector-set! state 0 accepts?)
             (vector-set! state 1 searching?)
             (vector-set! state 2 threads)
             (add-state! dfa state)
             state))
          ((and (eq? (state-accepts? (car bucket)) accepts?)
                (eq? (state-searching? (car bucket)) searching?)
                (same-items? (state-threads (car bucket)) threads))
           (car bucket))
          (else (search (cdr bucket))))))

;; No state weighs less than its width, so the table keeps about a bucket for each.
(define (add-state! dfa state)
  (define (insert! state)
    (let* ((table (dfa-states dfa)) (index (bucket-index table (state-threads state))))
      (vector-set! table index (cons state (vector-ref table index)))))
  (set-dfa-weight! dfa (+ (dfa-weight dfa) (dfa-width dfa) (* 2 (length (state-threads state)))))
  (let ((table (dfa-states dfa)))
    (when (> (dfa-weight dfa) (* (dfa-width dfa) (vector-length table)))
      (set-dfa-states! dfa (make-vector (* 4 (vector-length table)) '()))
      (do ((index 0 (+ index 1))) ((= index (vector-length table)))
        (for-each insert! (vector-ref table index)))))
  (insert! state))

(define (bucket-index table threads)
  (do ((rest threads (cdr rest))
       (hash 0 (fxand (+ (* hash 31) (if (car rest) (node-number (car rest)) 0)) #xfffffff)))
      ((null? rest) (remainder hash (vector-length table)))))
