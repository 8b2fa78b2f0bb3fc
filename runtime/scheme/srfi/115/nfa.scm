;;; From a tree to an NFA, by Thompson's construction.

;; A node goes on to `next`, in a way that depends on its kind:
;;
;;   take     after a character that `operand` admits
;;   fork     or else to `other`; `operand` is its number among the forks
;;   save     and notes the position in the slot `operand` of the submatches
;;   assert   if the assertion `operand` holds
;;   accept   never
;;
;; `mark` tells whether the search in hand has been here.
(define-record-type node
  (make-node number kind operand next other)
  #f
  (number node-number)
  (kind node-kind)
  (operand node-operand)
  (next node-next set-node-next!)
  (other node-other set-node-other!)
  (mark node-mark set-node-mark!))

;; It `spins?` if a path can lead back to a node without taking a character.
(define-record-type nfa
  (make-nfa entry forks spins?)
  #f
  (entry nfa-entry)
  (forks nfa-forks)
  (spins? nfa-spins?))

(define (may-be-empty? tree)
  (cond ((single? tree) #f)
        ((choice? tree) (any may-be-empty? (subtrees tree)))
        ((and (repetition? tree) (= (repetition-least tree) 0)) #t)
        (else (every may-be-empty? (subtrees tree)))))

;; An NFA that is not `forward?` takes the characters of a match from last to first.
(define (tree->nfa tree forward?)
  (define nodes 0)
  (define forks 0)
  (define spins? #f)

  (define (node kind operand next other)
    (set! nodes (+ nodes 1))
    (make-node nodes kind operand next other))

  (define (fork first second)
    (set! forks (+ forks 1))
    (node 'fork (- forks 1) first second))

  (define (build tree next)
    (cond ((sequence? tree)
           (do ((parts (if forward? (reverse (subtrees tree)) (subtrees tree)) (cdr parts))
                (next next (build (car parts) next)))
               ((null? parts) next)))
          ((choice? tree)
           (let branch ((rest (choice-branches tree)))
             (let ((first (build (car rest) next)))
               (if (null? (cdr rest)) first (fork first (branch (cdr rest)))))))
          ((group? tree)
           (let ((slot (* 2 (group-number tree))))
             (node 'save slot (build (group-body tree) (node 'save (+ slot 1) next #f)) #f)))
          ((repetition? tree)
           (repeat (repetition-body tree) (repetition-least tree) (repetition-most tree)
                   (repetition-greedy? tree) next))
          ((assertion? tree) (node 'assert tree next #f))
          (else (node 'take tree next #f))))

  (define (repeat body least most greedy? next)
    (define (maybe entry)
      (if greedy? (fork entry next) (fork next entry)))
    (define (once-or-more)
      (let* ((again (maybe #f)) (entry (build body again)))
        (when (may-be-empty? body) (set! spins? #t))
        (if greedy? (set-node-next! again entry) (set-node-other! again entry))
        entry))
    (define (copies count optional? next)
      (if (= count 0)
          next
          (let ((entry (build body next)))
            (copies (- count 1) optional? (if optional? (maybe entry) entry)))))
    (cond (most (copies least #f (copies (- most least) #t next)))
          ((= least 0) (maybe (once-or-more)))
          (else (copies (- least 1) #f (once-or-more)))))

  (let ((entry (build tree (node 'accept #f #f #f))))
    (make-nfa entry forks spins?)))
