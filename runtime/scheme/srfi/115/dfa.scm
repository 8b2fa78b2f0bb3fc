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
;; `start` is the transition to the first state, and `states` a hash table of them all. Each has
;; `width` slots, and together they take about `weight` words.
(define-record-type dfa
  (make-dfa nfa alphabet searching? policy width)
  #f
  (nfa dfa-nfa)
  (alphabet dfa-alphabet)
  (searching? dfa-searching?)
  (policy dfa-policy)
  (width dfa-width set-dfa-width!)
  (start dfa-start set-dfa-start!)
  (states dfa-states set-dfa-states!)
  (weight dfa-weight set-dfa-weight!))

(define weight-budget 1000000)

(define (nfa->dfa nfa alphabet searching? policy)
  (let ((dfa (make-dfa nfa alphabet searching? policy 16)))
    (forget-states! dfa)
    dfa))

(define (forget-states! dfa)
  (set-dfa-start! dfa #f)
  (set-dfa-states! dfa (make-vector 8 '()))
  (set-dfa-weight! dfa 0))

;;; States and transitions
;;;
;;; A state is a vector, with a transition at the index of each class. A transition is the next
;;; state, `dead` if no match can follow, #f if it is not yet known, or a question.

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
  (if (question? transition)
      (follow (if ((question-predicate transition) subject at)
                  (question-yes transition)
                  (question-no transition))
              subject at)
      transition))

;; `transition`, extended to lead to `state` by these pairs of a predicate and its answer.
(define (graft transition answers state)
  (if (null? answers)
      state
      (let ((question (or transition (make-question (caar answers)))))
        (if (cdar answers)
            (set-question-yes! question (graft (question-yes question) (cdr answers) state))
            (set-question-no! question (graft (question-no question) (cdr answers) state)))
        question)))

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
  (let-values (((next answers)
                (spread dfa (survivors dfa state char) (state-searching? state) subject at)))
    (when (< class (vector-length state))
      (vector-set! state class (graft (vector-ref state class) answers next)))
    next))

;;; Making states

;; Where the threads are once they have taken `char`, followed by the new thread of a search.
(define (survivors dfa state char)
  (let step ((threads (state-threads state)))
    (cond ((null? threads) (if (state-searching? state) (list #f (nfa-entry (dfa-nfa dfa))) '()))
          ((not (car threads)) (cons #f (step (cdr threads))))
          ((admits? (node-operand (car threads)) char)
           (cons (node-next (car threads)) (step (cdr threads))))
          (else (step (cdr threads))))))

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
          ((assert) (when (holds? (assertion-predicate (node-operand node))) (visit (node-next node))))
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

;; No state weighs less than its width, so the table has a bucket for each.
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

;;; Scanning

;; A procedure that runs a DFA from `from` towards `to`, and returns the last position at which it
;; accepts, or #f. It moves by `step`, and the next character is at `offset` from the position.
(define-syntax scanner
  (syntax-rules ()
    ((_ step offset)
     (lambda (dfa subject from to)
       (let ((text (subject-text subject)) (page (alphabet-page (dfa-alphabet dfa))))
         (define (known-transition state char)
           (let ((code (char->integer char)))
             (and (< code (vector-length page))
                  (let ((class (vector-ref page code)))
                    (and (< class (vector-length state)) (vector-ref state class))))))
         (let enter ((state (start-state dfa subject from)) (at from) (last #f))
           (if (vector? state)
               ;; While a state leads to itself, no step has to wait for the load of the one before.
               (let stay ((at at))
                 (if (eq? at to)
                     (if (state-accepts? state) at last)
                     (let* ((char (string-ref text (+ at offset)))
                            (next (known-transition state char)))
                       (if (eq? next state)
                           (stay (+ at step))
                           (let ((last (if (state-accepts? state) at last)) (at (+ at step)))
                             (cond ((vector? next) (enter next at last))
                                   ((eq? next 'dead) last)
                                   (else (enter (or (and (question? next) (follow next subject at))
                                                    (next-state dfa state char subject at))
                                                at last))))))))
               last)))))))

(define scan-forwards (scanner 1 0))
(define scan-backwards (scanner -1 -1))
