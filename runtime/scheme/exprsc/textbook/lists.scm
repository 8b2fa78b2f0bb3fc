;;; Lists and association lists.

(define (atom? value) (not (pair? value)))

(define (list-head items count) (leading "list-head" items count))

(define (sublist items start end)
  (check-range "sublist" start end (length (checked-list "sublist" items)))
  (leading "sublist" (list-tail items start) (- end start)))

(define (leading who items count)
  (check-count who count)
  (let loop ((rest items) (left count))
    (cond ((= left 0) '())
          ((pair? rest) (cons (car rest) (loop (cdr rest) (- left 1))))
          (else (bad-index who count (- count left))))))

(define (except-last-pair items)
  (unless (pair? items) (wrong-type "except-last-pair" "a pair" items))
  (let loop ((rest items))
    (if (pair? (cdr rest)) (cons (car rest) (loop (cdr rest))) '())))

(define (except-last-pair! items)
  (unless (pair? items) (wrong-type "except-last-pair!" "a pair" items))
  (if (pair? (cdr items))
      (let loop ((before items))
        (if (pair? (cddr before))
            (loop (cdr before))
            (begin (set-cdr! before '()) items)))
      '()))

(define (tree-copy tree)
  (if (pair? tree) (cons (tree-copy (car tree)) (tree-copy (cdr tree))) tree))

(define (subst new old tree)
  (cond ((equal? tree old) new)
        ((pair? tree) (cons (subst new old (car tree)) (subst new old (cdr tree))))
        (else tree)))

(define (enumerate items) (iota (length (checked-list "enumerate" items))))

;;; Folding and testing

(define fold-left
  (case-lambda
    ((combine seed items)
     (let loop ((seed seed) (rest items))
       (if (pair? rest)
           (loop (combine seed (car rest)) (cdr rest))
           (at-end "fold-left" rest items seed))))
    ((combine seed first . others)
     (let loop ((seed seed) (lists (cons first others)))
       (if (all-pairs? "fold-left" lists)
           (loop (apply combine seed (heads-of lists)) (tails-of lists))
           seed)))))

(define (reduce-left combine identity items)
  (if (null? (checked-list "reduce-left" items))
      identity
      (fold-left combine (car items) (cdr items))))

;; SRFI 1's `every` or `any`, under a name of its own in errors.
(define-syntax quantifier
  (syntax-rules ()
    ((_ who search)
     (case-lambda
       ((test items) (search test (checked-start who items)))
       ((test . lists) (apply search test (map (lambda (it) (checked-start who it)) lists)))))))

(define (checked-start who items)
  (if (or (pair? items) (null? items)) items (wrong-type who "a list" items)))

(define andmap (quantifier "andmap" every))
(define ormap (quantifier "ormap" any))
(define for-all (quantifier "for-all" every))
(define exists (quantifier "exists" any))

;;; Searching

(define (memp test items) (search-elements "memp" (element items) (test element)))

(define (assp test entries)
  (let ((rest (search-elements "assp" (entry entries) (test (entry-key "assp" entry)))))
    (and rest (car rest))))

(define (list-search-positive items test)
  (let ((rest (search-elements "list-search-positive" (element items) (test element))))
    (and rest (car rest))))

;;; Removing

(define-syntax without
  (syntax-rules ()
    ((_ who (element items) unwanted?)
     (let loop ((rest items))
       (if (pair? rest)
           (let ((element (car rest)))
             (if unwanted? (loop (cdr rest)) (cons element (loop (cdr rest)))))
           (at-end who rest items '()))))))

;; SRFI 1's takes a predicate, and that of R6RS an item.
(define (remove unwanted items)
  (if (procedure? unwanted)
      (remove-if unwanted items)
      (without "remove" (element items) (equal? element unwanted))))

(define (remq unwanted items) (without "remq" (element items) (eq? element unwanted)))
(define (remv unwanted items) (without "remv" (element items) (eqv? element unwanted)))
(define (remp unwanted? items) (without "remp" (element items) (unwanted? element)))
(define (delq unwanted items) (without "delq" (element items) (eq? element unwanted)))
(define (delv unwanted items) (without "delv" (element items) (eqv? element unwanted)))

(define (keep-matching-items items wanted?)
  (without "keep-matching-items" (element items) (not (wanted? element))))

(define (delete-matching-items items unwanted?)
  (without "delete-matching-items" (element items) (unwanted? element)))

;;; Association lists

(define (alist? value) (and (list? value) (every pair? value)))
(define (acons key value entries) (cons (cons key value) entries))

(define (entry-key who entry)
  (if (pair? entry) (car entry) (wrong-type who "a pair" entry)))

(define (entry-for who same? key entries)
  (let ((rest (search-elements who (entry entries) (same? key (entry-key who entry)))))
    (and rest (car rest))))

(define (without-key who same? key entries)
  (without who (entry entries) (same? key (entry-key who entry))))

(define (with-key! who same? key value entries)
  (let ((entry (entry-for who same? key entries)))
    (cond (entry (set-cdr! entry value) entries)
          (else (acons key value entries)))))

(define (del-assq key entries) (without-key "del-assq" eq? key entries))
(define (del-assv key entries) (without-key "del-assv" eqv? key entries))
(define (del-assoc key entries) (without-key "del-assoc" equal? key entries))

(define (assq-ref entries key) (and=> (entry-for "assq-ref" eq? key entries) cdr))
(define (assv-ref entries key) (and=> (entry-for "assv-ref" eqv? key entries) cdr))
(define (assoc-ref entries key) (and=> (entry-for "assoc-ref" equal? key entries) cdr))

(define (assq-set! entries key value) (with-key! "assq-set!" eq? key value entries))
(define (assv-set! entries key value) (with-key! "assv-set!" eqv? key value entries))
(define (assoc-set! entries key value) (with-key! "assoc-set!" equal? key value entries))

(define (assq-remove! entries key) (without-key "assq-remove!" eq? key entries))
(define (assv-remove! entries key) (without-key "assv-remove!" eqv? key entries))
(define (assoc-remove! entries key) (without-key "assoc-remove!" equal? key entries))
