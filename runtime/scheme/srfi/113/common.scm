;;; The procedures that sets and bags share. The value of an entry is how many times its key is
;;; there, which in a set is always once.

(define-record-type set (wrap-set dictionary) set? (dictionary set-dictionary set-set-dictionary!))
(define-record-type bag (wrap-bag dictionary) bag? (dictionary bag-dictionary set-bag-dictionary!))

(define (any-dictionary who comparator)
  (if (and (comparator-ordered? comparator) (not (comparator-hashable? comparator)))
      (ordered-dictionary who comparator)
      (hashed-dictionary who comparator)))

(define sets (make-kind "a set" set? set-dictionary wrap-set any-dictionary))
(define bags (make-kind "a bag" bag? bag-dictionary wrap-bag any-dictionary))

(define-syntax define-both
  (syntax-rules ()
    ((_ (for-sets for-bags) . rest) (define-kinds ((for-sets sets) (for-bags bags)) . rest))))

;; Defines pure procedures and linear updates from the dictionary that results from `subject`.
(define-syntax define-updaters
  (syntax-rules ()
    ((_ (for-sets for-bags for-sets! for-bags!) (who kind subject) formals result)
     (begin (define-both (for-sets for-bags) (who kind) (formals (close kind result)))
            (define-both (for-sets! for-bags!) (who kind) (formals (store! subject result)))))))

;; Many programs ignore the result of a linear update, so it always changes its argument.
(define (store! collection d)
  (if (set? collection) (set-set-dictionary! collection d) (set-bag-dictionary! collection d))
  collection)

;; `other`, which is to be compared or combined with `d`.
(define (alike who d other)
  (if (eq? (comparator-equality-predicate (dictionary-comparator d))
           (comparator-equality-predicate (dictionary-comparator other)))
      other
      (refuse who "a comparator with the same equality" (dictionary-comparator other))))

;;; Counts

(define (counted element count)
  (and (positive? count) (cons element count)))

(define (count-of entry)
  (if entry (cdr entry) 0))

;; Adds `element` `count` times, or takes it away if that is negative.
(define (adjust who kind d element count)
  (dictionary-alter d (admitted who d element)
                    (lambda (old)
                      (if (eq? kind sets)
                          (or old (cons element 1))
                          (counted (if old (car old) element) (+ (count-of old) count))))))

(define (checked-elements who elements)
  (if (list? elements) elements (refuse who "a list" elements)))

(define (adjoin-all who kind d elements)
  (fold (lambda (element d) (adjust who kind d element 1)) d (checked-elements who elements)))

(define (take-one element d)
  (dictionary-alter d element (lambda (old) (and old (counted (car old) (- (cdr old) 1))))))

(define (total-count counts? d)
  (dictionary-fold (lambda (entry sum) (if (counts? (car entry)) (+ sum (cdr entry)) sum)) 0 d))

(define (fold-elements combine initial d)
  (dictionary-fold (lambda (entry result)
                     (do ((left (cdr entry) (- left 1))
                          (result result (combine (car entry) result)))
                         ((zero? left) result)))
                   initial
                   d))

;;; Making

(define (from-list who kind comparator elements)
  (close kind (adjoin-all who kind (new-dictionary who kind comparator) elements)))

(define-both (set bag) (who kind)
  ((comparator . elements) (from-list who kind comparator elements)))

(define-both (list->set list->bag) (who kind)
  ((comparator elements) (from-list who kind comparator elements)))

(define-both (list->set! list->bag!) (who kind)
  ((s elements) (store! s (adjoin-all who kind (open who kind s) elements))))

;; Here and in `set-map`, SRFI 113 has the comparator first and R7RS-large has it later.
(define-both (set-unfold bag-unfold) (who kind)
  ((a b c d e) (if (procedure? a)
                   (from-list who kind e (unfold a b c d))
                   (from-list who kind a (unfold b c d e)))))

(define-both (set-map bag-map) (who kind)
  ((a b s) (if (procedure? a) (map-elements who kind b a s) (map-elements who kind a b s))))

(define (map-elements who kind comparator change s)
  (close kind (dictionary-fold (lambda (entry d)
                                 (adjust who kind d (change (car entry)) (cdr entry)))
                               (new-dictionary who kind comparator)
                               (open who kind s))))

(define-both (set-copy bag-copy) (who kind)
  ((s) (close kind (open who kind s))))

;;; Asking

(define-both (set-element-comparator bag-element-comparator) (who kind)
  ((s) (dictionary-comparator (open who kind s))))

(define (set-size s) (dictionary-size (open 'set-size sets s)))
(define (bag-size b) (total-count (lambda (element) #t) (open 'bag-size bags b)))

(define-both (set-empty? bag-empty?) (who kind)
  ((s) (zero? (dictionary-size (open who kind s)))))

(define-both (set-contains? bag-contains?) (who kind)
  ((s element) (and (dictionary-find (open who kind s) element) #t)))

(define-both (set-member bag-member) (who kind)
  ((s element default) (let ((entry (dictionary-find (open who kind s) element)))
                         (if entry (car entry) default))))

(define-both (set-disjoint? bag-disjoint?) (who kind)
  ((a b) (combine-all who kind dictionaries-disjoint? a (list b))))

;;; Updating

(define-updaters (set-adjoin bag-adjoin set-adjoin! bag-adjoin!) (who kind s) (s . elements)
  (adjoin-all who kind (open who kind s) elements))

(define-updaters (set-replace bag-replace set-replace! bag-replace!) (who kind s) (s element)
  (dictionary-alter (open who kind s) element (lambda (old) (and old (cons element (cdr old))))))

(define-updaters (set-delete bag-delete set-delete! bag-delete!) (who kind s) (s . elements)
  (fold take-one (open who kind s) elements))

(define-updaters (set-delete-all bag-delete-all set-delete-all! bag-delete-all!) (who kind s)
                 (s elements)
  (fold take-one (open who kind s) (checked-elements who elements)))

(define-both (set-search! bag-search!) (who kind)
  ((s element fail succeed)
   (let* ((d (open who kind s))
          (entry (dictionary-find d element)))
     (if entry
         (succeed (car entry)
                  (lambda (new result)
                    (values (store! s (adjust who kind (take-one element d) new 1)) result))
                  (lambda (result) (values (store! s (take-one element d)) result)))
         (fail (lambda (result) (values (store! s (adjust who kind d element 1)) result))
               (lambda (result) (values s result)))))))

;;; All the elements

(define (first-entry wanted? d)
  (dictionary-search (lambda (entry) (wanted? (car entry))) d))

(define (keep wanted? d)
  (dictionary-filter (lambda (entry) (and (wanted? (car entry)) entry)) d))

(define (opposite holds?)
  (lambda (element) (not (holds? element))))

(define-both (set-find bag-find) (who kind)
  ((wanted? s fail) (let ((entry (first-entry wanted? (open who kind s))))
                      (if entry (car entry) (fail)))))

(define-both (set-count bag-count) (who kind)
  ((counts? s) (total-count counts? (open who kind s))))

(define-both (set-any? bag-any?) (who kind)
  ((holds? s) (and (first-entry holds? (open who kind s)) #t)))

(define-both (set-every? bag-every?) (who kind)
  ((holds? s) (not (first-entry (opposite holds?) (open who kind s)))))

(define-both (set-fold bag-fold) (who kind)
  ((combine initial s) (fold-elements combine initial (open who kind s))))

(define-both (set-for-each bag-for-each) (who kind)
  ((visit s)
   (fold-elements (lambda (element nothing) (visit element) nothing) (if #f #f) (open who kind s))))

(define-both (set->list bag->list) (who kind)
  ((s) (reverse (fold-elements cons '() (open who kind s)))))

(define-updaters (set-filter bag-filter set-filter! bag-filter!) (who kind s) (wanted? s)
  (keep wanted? (open who kind s)))

(define-updaters (set-remove bag-remove set-remove! bag-remove!) (who kind s) (unwanted? s)
  (keep (opposite unwanted?) (open who kind s)))

(define-both (set-partition bag-partition) (who kind)
  ((wanted? s) (let ((d (open who kind s)))
                 (values (close kind (keep wanted? d)) (close kind (keep (opposite wanted?) d))))))

(define-both (set-partition! bag-partition!) (who kind)
  ((wanted? s) (let ((d (open who kind s)))
                 (values (store! s (keep wanted? d)) (close kind (keep (opposite wanted?) d))))))

;;; Inclusion

(define (within? a b) (dictionary-within? <= a b))
(define (strictly-within? a b) (and (within? a b) (not (same-elements? a b))))

(define (same-elements? a b)
  (and (= (dictionary-size a) (dictionary-size b)) (dictionary-within? = a b)))

(define-syntax define-relation
  (syntax-rules ()
    ((_ names (a b) related?)
     (define-both names (who kind)
       ((first . rest)
        (related-in-turn? who kind (lambda (a b) (alike who a b) related?) first rest))))))

(define-relation (set=? bag=?) (a b) (same-elements? a b))
(define-relation (set<? bag<?) (a b) (strictly-within? a b))
(define-relation (set>? bag>?) (a b) (strictly-within? b a))
(define-relation (set<=? bag<=?) (a b) (within? a b))
(define-relation (set>=? bag>=?) (a b) (within? b a))

(define (set-hash s) (unordered-hash identity-hash (open 'set-comparator sets s)))
(define (bag-hash b) (unordered-hash identity-hash (open 'bag-comparator bags b)))

(define set-comparator (make-comparator set? set=? #f set-hash))
(define bag-comparator (make-comparator bag? bag=? #f bag-hash))

;;; Set theory

;; Resolves two entries for one element by an operation on their counts.
(define (by-counts operation)
  (lambda (first second) (counted (car first) (operation (cdr first) (cdr second)))))

(define (union a b) (dictionary-merge a b (by-counts max) #t))
(define (intersection a b) (dictionary-intersection a b (by-counts min)))
(define (difference a b) (dictionary-merge a b (by-counts -) #f))
(define (xor a b) (dictionary-merge a b (by-counts (lambda (m n) (abs (- m n)))) #t))

(define (combine-all who kind combine first rest)
  (fold (lambda (next d) (combine d (alike who d (open who kind next))))
        (open who kind first)
        rest))

(define-updaters (set-union bag-union set-union! bag-union!) (who kind s) (s . rest)
  (combine-all who kind union s rest))

(define-updaters (set-intersection bag-intersection set-intersection! bag-intersection!)
                 (who kind s) (s . rest)
  (combine-all who kind intersection s rest))

(define-updaters (set-difference bag-difference set-difference! bag-difference!)
                 (who kind s) (s . rest)
  (combine-all who kind difference s rest))

(define-updaters (set-xor bag-xor set-xor! bag-xor!) (who kind s) (s other)
  (combine-all who kind xor s (list other)))
