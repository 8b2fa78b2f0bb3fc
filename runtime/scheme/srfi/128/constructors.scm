;;; Making comparators, and the hash functions and comparators of the simple types.

(define (make-comparator test equality ordering hash)
  (define (checked value) (checked-procedure "make-comparator" value))
  (assemble (if (eq? test #t) anything? (checked test))
            (if (and (eq? equality #t) ordering)
                (lambda (a b) (not (or (ordering a b) (ordering b a))))
                (checked equality))
            (and ordering (checked ordering))
            (and hash (checked hash))))

(define (anything? value) #t)

(define (assemble test same? less? hash)
  (new-comparator test same? less?
                  (and less? (lambda (a b) (cond ((less? a b) -1) ((same? a b) 0) (else 1))))
                  hash
                  #f))

;; For a comparator whose order is best told in one pass. `compare` may be #f.
(define (assemble-from-compare test same? compare hash plain?)
  (new-comparator test same? (and compare (lambda (a b) (negative? (compare a b)))) compare hash
                  plain?))

(define (hasher-of comparator)
  (and (comparator-hasher comparator) (custom-hasher (comparator-hasher comparator))))

;; The first of the orders that is not zero.
(define-syntax in-turn
  (syntax-rules ()
    ((_ last) last)
    ((_ first later ...) (let ((order first)) (if (eq? order 0) (in-turn later ...) order)))))

;;; Aggregates. Each is ordered, or hashable, if its parts are.

(define (make-pair-comparator first second)
  (checked-comparator "make-pair-comparator" first)
  (checked-comparator "make-pair-comparator" second)
  (let ((compare-cars (comparator-compare first)) (compare-cdrs (comparator-compare second))
        (hash-car (hasher-of first)) (hash-cdr (hasher-of second)))
    (assemble-from-compare
     (lambda (value)
       (and (pair? value)
            ((comparator-test first) (car value))
            ((comparator-test second) (cdr value))))
     (lambda (a b)
       (and ((comparator-equality first) (car a) (car b))
            ((comparator-equality second) (cdr a) (cdr b))))
     (and compare-cars compare-cdrs
          (lambda (a b) (in-turn (compare-cars (car a) (car b)) (compare-cdrs (cdr a) (cdr b)))))
     (and hash-car hash-cdr
          (lambda (pair)
            (combine-hashes (combine-hashes 1 (hash-car (car pair))) (hash-cdr (cdr pair)))))
     #f)))

(define (make-list-comparator element test empty? head tail)
  (check-parts "make-list-comparator" element (list test empty? head tail))
  (let ((element? (comparator-test element)) (same? (comparator-equality element))
        (compare (comparator-compare element)) (hash (hasher-of element)))
    (define (all-elements? items)
      (or (empty? items) (and (element? (head items)) (all-elements? (tail items)))))
    (define (same-lists? a b)
      (if (or (empty? a) (empty? b))
          (and (empty? a) (empty? b))
          (and (same? (head a) (head b)) (same-lists? (tail a) (tail b)))))
    (define (compare-lists a b)
      (cond ((empty? a) (if (empty? b) 0 -1))
            ((empty? b) 1)
            (else (in-turn (compare (head a) (head b)) (compare-lists (tail a) (tail b))))))
    (define (hash-list items)
      (do ((items items (tail items))
           (result 1 (combine-hashes result (hash (head items)))))
          ((empty? items) result)))
    (assemble-from-compare (lambda (value) (and (test value) (all-elements? value)))
                           same-lists? (and compare compare-lists) (and hash hash-list) #f)))

(define (make-vector-comparator element test size ref)
  (check-parts "make-vector-comparator" element (list test size ref))
  (let ((element? (comparator-test element)) (same? (comparator-equality element))
        (compare (comparator-compare element)) (hash (hasher-of element)))
    (define (every-index? items holds?)
      (let ((end (size items)))
        (let loop ((index 0))
          (or (= index end) (and (holds? index) (loop (+ index 1)))))))
    (assemble-from-compare
     (lambda (value)
       (and (test value) (every-index? value (lambda (index) (element? (ref value index))))))
     (lambda (a b)
       (and (= (size a) (size b))
            (every-index? a (lambda (index) (same? (ref a index) (ref b index))))))
     (and compare (lambda (a b) (compare-indexed compare size ref a b)))
     (and hash (lambda (items) (hash-indexed hash size ref items)))
     #f)))

(define (check-parts who element procedures)
  (checked-comparator who element)
  (for-each (lambda (procedure) (checked-procedure who procedure)) procedures))

(define (compare-indexed compare size ref a b)
  (let ((end (size a)))
    (in-turn (- end (size b))
             (let loop ((index 0))
               (if (= index end)
                   0
                   (in-turn (compare (ref a index) (ref b index)) (loop (+ index 1))))))))

(define (hash-indexed hash size ref items)
  (do ((end (size items))
       (index 0 (+ index 1))
       (result 3 (combine-hashes result (hash (ref items index)))))
      ((= index end) result)))

;;; The simple types

(define (boolean-hash value)
  (if (boolean? value) (identity-hash value) (wrong-type "boolean-hash" "a boolean" value)))

(define (char-hash char) (char->integer (checked-char "char-hash" char)))
(define (char-ci-hash char) (char->integer (char-foldcase (checked-char "char-ci-hash" char))))
(define (symbol-hash symbol) (hash-by-identity (checked-symbol "symbol-hash" symbol)))

(define (number-hash number)
  (if (number? number) (numeric-hash number) (wrong-type "number-hash" "a number" number)))

(define-syntax hash-bound (syntax-rules () ((_) #x80000000)))

;; Fixed, so that every run of a program walks its sets in the same order.
(define-syntax hash-salt (syntax-rules () ((_) #x2545f491)))

(define boolean-comparator
  (assemble boolean? boolean=? (lambda (a b) (and (not a) b)) boolean-hash))

(define real-comparator (assemble real? = < number-hash))
(define char-comparator (assemble char? char=? char<? char-hash))
(define char-ci-comparator (assemble char? char-ci=? char-ci<? char-ci-hash))
(define string-comparator (assemble string? string=? string<? string-hash))
(define string-ci-comparator (assemble string? string-ci=? string-ci<? string-ci-hash))
