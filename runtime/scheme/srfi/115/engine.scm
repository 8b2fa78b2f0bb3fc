;;; The automata of one tree, and the searches that they make. Each is built when it is first used.

(define-record-type engine
  (make-engine tree alphabet nfa anchored?)
  #f
  (tree engine-tree)
  (alphabet engine-alphabet)
  (nfa engine-nfa)
  (anchored? engine-anchored?)
  (searcher engine-searcher set-engine-searcher!)
  (forwards engine-forwards set-engine-forwards!)
  (backwards engine-backwards set-engine-backwards!))

(define (tree->engine tree)
  (make-engine tree (tree->alphabet tree) (tree->nfa tree #t) (anchored? tree)))

;; Whether every match must be at the start of the subject.
(define (anchored? tree)
  (cond ((assertion? tree) (eq? (assertion-predicate tree) at-start?))
        ((choice? tree) (every anchored? (choice-branches tree)))
        ((repetition? tree) #f)
        (else (and (pair? (subtrees tree)) (anchored? (car (subtrees tree)))))))

(define (greedy? tree)
  (and (or (not (repetition? tree)) (repetition-greedy? tree))
       (every greedy? (subtrees tree))))

;; The characters with which every match begins, as far as they are plain to see.
(define (leading-chars trees)
  (if (null? trees)
      '()
      (let ((tree (car trees)))
        (cond ((char? tree) (cons tree (leading-chars (cdr trees))))
              ((or (sequence? tree) (group? tree) (assertion? tree))
               (leading-chars (append (subtrees tree) (cdr trees))))
              (else '())))))

(define (engine->dfa engine forward? searching? policy prefix)
  (nfa->dfa (if forward? (engine-nfa engine) (tree->nfa (engine-tree engine) #f))
            (engine-alphabet engine)
            searching?
            policy
            prefix))

(define (searcher engine)
  (unless (engine-searcher engine)
    (let* ((tree (engine-tree engine))
           (searching? (not (engine-anchored? engine)))
           (prefix (leading-chars (list tree))))
      (set-engine-searcher! engine
                            (engine->dfa engine #t searching? (if (greedy? tree) 'longest 'first)
                                         (and searching? (pair? prefix) (list->string prefix))))))
  (engine-searcher engine))

;; The DFAs that accept at the far end of every match from where they start.
(define (forwards engine)
  (unless (engine-forwards engine)
    (set-engine-forwards! engine (engine->dfa engine #t #f 'all #f)))
  (engine-forwards engine))

(define (backwards engine)
  (unless (engine-backwards engine)
    (set-engine-backwards! engine (engine->dfa engine #f #f 'all #f)))
  (engine-backwards engine))

;;; Searches

(define (matches-whole? engine subject)
  (let-values (((end from) (scan-forwards (forwards engine) subject (subject-start subject))))
    (eq? end (subject-end subject))))

;; The start and the end of the leftmost match from `from` on, or #f twice. Nothing starts further
;; left, so it is the longest match that has its end.
(define (find engine subject from)
  (let-values (((end from) (scan-forwards (searcher engine) subject from)))
    (values (and end (if (engine-anchored? engine) from (furthest-start engine subject from end)))
            end)))

(define (furthest-start engine subject from end)
  (scan-backwards (backwards engine) subject end from))

;;; Looking around
;;;
;;; A look is at first made from each position that asks. Once that has cost as much as reading the
;;; whole subject, one pass in the other direction answers for every position.

;; `sweeper` is the DFA of that pass.
(define-record-type look
  (make-look ahead? engine)
  #f
  (ahead? look-ahead?)
  (engine look-engine)
  (sweeper look-sweeper set-look-sweeper!))

(define (look-finds? look subject at)
  (let* ((progress (look-progress look subject)) (known (cdr progress)))
    (cond ((bytevector? known) (= (bytevector-u8-ref known (- at (subject-start subject))) 1))
          ((> known (- (subject-end subject) (subject-start subject)))
           (set-cdr! progress (sweep look subject))
           (look-finds? look subject at))
          (else
           (walk ((if (look-ahead? look) forwards backwards) (look-engine look))
                 subject at (look-ahead? look)
                 (lambda (at accepts?)
                   (set-cdr! progress (+ (cdr progress) 1))
                   accepts?))))))

;; A pair of `look` and either the steps that it has taken in `subject`, or all its answers.
(define (look-progress look subject)
  (let ((looks (or (subject-looks subject) '())))
    (or (assq look looks)
        (let ((progress (cons look 0)))
          (set-subject-looks! subject (cons progress looks))
          progress))))

(define (sweep look subject)
  (let* ((forward? (not (look-ahead? look)))
         (start (subject-start subject))
         (answers (make-bytevector (+ (- (subject-end subject) start) 1) 0)))
    (unless (look-sweeper look)
      (set-look-sweeper! look (engine->dfa (look-engine look) forward? #t 'all #f)))
    (walk (look-sweeper look) subject (if forward? start (subject-end subject)) forward?
          (lambda (at accepts?)
            (when accepts? (bytevector-u8-set! answers (- at start) 1))
            #f))
    answers))

;; Runs a DFA until `stop?` holds of a position and whether it accepts there, or else returns #f.
(define (walk dfa subject from forward? stop?)
  (let loop ((state (start-state dfa subject from)) (at from))
    (cond ((not (vector? state)) #f)
          ((stop? at (state-accepts? state)) #t)
          ((if forward? (at-end? subject at) (at-start? subject at)) #f)
          (else
           (let ((char (if forward? (char-after subject at) (char-before subject at)))
                 (at (if forward? (+ at 1) (- at 1))))
             (loop (next-state dfa state char subject at) at))))))
