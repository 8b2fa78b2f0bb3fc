;;; Persistent hash tries.
;;;
;;; A trie is #f, a leaf or a branch. A leaf holds the entries, pairs of a key and a value, whose
;;; keys have one hash. A branch is a vector of sixteen tries, one for each value of the next four
;;; bits of the hash from the low end, and then the number of entries in them. It has at least two
;;; leaves below it, so deletion leaves no empty paths.

(define-library (internal dictionaries tries)
  (export make-hashing trie-alter trie-filter trie-find trie-fold trie-search trie-size)
  (import (scheme base))
  (begin
    (define-record-type hashing
      (make-hashing hasher equality)
      hashing?
      (hasher hashing-hasher)
      (equality hashing-equality))

    (define-record-type leaf
      (make-leaf hash entries)
      leaf?
      (hash leaf-hash)
      (entries leaf-entries))

    (define (leaf hash entries)
      (and (pair? entries) (make-leaf hash entries)))

    (define width 16)

    (define (trie-size trie)
      (cond ((vector? trie) (vector-ref trie width))
            (trie (length (leaf-entries trie)))
            (else 0)))

    (define (empty-branch size)
      (let ((branch (make-vector (+ width 1) #f)))
        (vector-set! branch width size)
        branch))

    ;; `branch`, or what is left of it if it no longer has two leaves.
    (define (collapse branch)
      (let scan ((index 0) (only #f))
        (if (= index width)
            only
            (let ((child (vector-ref branch index)))
              (cond ((not child) (scan (+ index 1) only))
                    ((or only (vector? child)) branch)
                    (else (scan (+ index 1) child)))))))

    (define (with-child branch index child)
      (let ((copy (vector-copy branch))
            (growth (- (trie-size child) (trie-size (vector-ref branch index)))))
        (vector-set! copy index child)
        (vector-set! copy width (+ (trie-size branch) growth))
        (if (< growth 0) (collapse copy) copy)))

    ;; The branch over two leaves. `a-bits` and `b-bits` are what is left of their hashes, and
    ;; differ.
    (define (fork a a-bits b b-bits)
      (let ((branch (empty-branch (+ (trie-size a) (trie-size b))))
            (a-index (remainder a-bits width))
            (b-index (remainder b-bits width)))
        (cond ((= a-index b-index)
               (vector-set! branch a-index
                            (fork a (quotient a-bits width) b (quotient b-bits width))))
              (else (vector-set! branch a-index a)
                    (vector-set! branch b-index b)))
        branch))

    ;;; By key

    (define (entry-among hashing entries key)
      (cond ((null? entries) #f)
            ((or (eq? (caar entries) key) ((hashing-equality hashing) (caar entries) key))
             (car entries))
            (else (entry-among hashing (cdr entries) key))))

    (define (trie-find hashing trie key)
      (let ((hash ((hashing-hasher hashing) key)))
        (let descend ((trie trie) (bits hash))
          (if (vector? trie)
              (descend (vector-ref trie (remainder bits width)) (quotient bits width))
              (and trie (= (leaf-hash trie) hash) (entry-among hashing (leaf-entries trie) key))))))

    (define (trie-alter hashing trie key change)
      (let ((hash ((hashing-hasher hashing) key)))
        (let descend ((trie trie) (bits hash) (depth 0))
          (cond ((vector? trie)
                 (let* ((index (remainder bits width))
                        (old (vector-ref trie index))
                        (new (descend old (quotient bits width) (+ depth 1))))
                   (if (eq? new old) trie (with-child trie index new))))
                ((and trie (= (leaf-hash trie) hash))
                 (let* ((old (entry-among hashing (leaf-entries trie) key))
                        (new (change old)))
                   (if (eq? new old) trie (leaf hash (exchange old new (leaf-entries trie))))))
                ((change #f)
                 => (lambda (entry)
                      (let ((new (leaf hash (list entry))))
                        (if trie (fork new bits trie (bits-at depth (leaf-hash trie))) new))))
                (else trie)))))

    (define (bits-at depth hash)
      (if (= depth 0) hash (bits-at (- depth 1) (quotient hash width))))

    ;; Either entry may be #f, for none.
    (define (exchange old new entries)
      (cond ((not old) (cons new entries))
            ((not (eq? old (car entries))) (cons (car entries) (exchange old new (cdr entries))))
            (new (cons new (cdr entries)))
            (else (cdr entries))))

    ;;; All the entries

    (define (trie-search wanted? trie)
      (if (vector? trie)
          (let scan ((index 0))
            (and (< index width)
                 (or (trie-search wanted? (vector-ref trie index)) (scan (+ index 1)))))
          (let scan ((entries (if trie (leaf-entries trie) '())))
            (and (pair? entries) (if (wanted? (car entries)) (car entries) (scan (cdr entries)))))))

    (define (trie-fold combine result trie)
      (if (vector? trie)
          (do ((index 0 (+ index 1))
               (result result (trie-fold combine result (vector-ref trie index))))
              ((= index width) result))
          (do ((entries (if trie (leaf-entries trie) '()) (cdr entries))
               (result result (combine (car entries) result)))
              ((null? entries) result))))

    (define (trie-filter change trie)
      (define (keep entry kept)
        (let ((new (change entry)))
          (if new (cons new kept) kept)))
      (cond ((vector? trie)
             ;; The branch is made last, since `change` may return more than once.
             (let gather ((index 0) (children '()) (size 0))
               (if (= index width)
                   (collapse (list->vector (reverse (cons size children))))
                   (let ((child (trie-filter change (vector-ref trie index))))
                     (gather (+ index 1) (cons child children) (+ size (trie-size child)))))))
            (trie (leaf (leaf-hash trie) (trie-fold keep '() trie)))
            (else #f)))))
