;;; Persistent weight-balanced trees, with the balance of Hirai and Yamamoto, "Balancing
;;; weight-balanced trees" (2011).
;;;
;;; A tree is #f or a node. An entry is a pair of a key and a value, and is never changed. `compare`
;;; takes two keys and gives a negative number, zero or a positive one.

(define-library (internal dictionaries trees)
  (export tree-above tree-alter tree-below tree-filter tree-find tree-first tree-fold
          tree-fold-reverse tree-join tree-last tree-search tree-size vector->tree)
  (import (scheme base))
  (begin
    (define-record-type node
      (make-node left entry right size)
      node?
      (left node-left)
      (entry node-entry)
      (right node-right)
      (size node-size))

    (define (tree-size tree) (if tree (node-size tree) 0))
    (define (node-key node) (car (node-entry node)))

    (define (node left entry right)
      (make-node left entry right (+ (tree-size left) (tree-size right) 1)))

    ;;; Balance

    (define (weight tree) (+ (tree-size tree) 1))
    (define (outweighs? a b) (> (weight a) (* 3 (weight b))))
    (define (needs-one-turn? inner outer) (< (weight inner) (* 2 (weight outer))))

    ;; A node of two trees that were in balance before one step of insertion, deletion or joining.
    (define (balance left entry right)
      (cond ((outweighs? right left)
             (let ((inner (node-left right)) (outer (node-right right)))
               (if (needs-one-turn? inner outer)
                   (node (node left entry inner) (node-entry right) outer)
                   (node (node left entry (node-left inner))
                         (node-entry inner)
                         (node (node-right inner) (node-entry right) outer)))))
            ((outweighs? left right)
             (let ((inner (node-right left)) (outer (node-left left)))
               (if (needs-one-turn? inner outer)
                   (node outer (node-entry left) (node inner entry right))
                   (node (node outer (node-entry left) (node-left inner))
                         (node-entry inner)
                         (node (node-right inner) entry right)))))
            (else (node left entry right))))

    ;; The tree of `left`, then `entry` unless it is #f, then `right`, whatever their sizes.
    (define (tree-join left entry right)
      (cond ((not entry) (if right (tree-join left (tree-first right) (without-first right)) left))
            ((outweighs? right left)
             (balance (tree-join left entry (node-left right))
                      (node-entry right)
                      (node-right right)))
            ((outweighs? left right)
             (balance (node-left left) (node-entry left) (tree-join (node-right left) entry right)))
            (else (node left entry right))))

    (define (without-first tree)
      (if (node-left tree)
          (balance (without-first (node-left tree)) (node-entry tree) (node-right tree))
          (node-right tree)))

    ;; The entries are in order.
    (define (vector->tree entries)
      (let build ((start 0) (end (vector-length entries)))
        (and (< start end)
             (let ((middle (quotient (+ start end) 2)))
               (node (build start middle) (vector-ref entries middle) (build (+ middle 1) end))))))

    ;;; By key

    (define (tree-find compare tree key)
      (and tree
           (let ((order (compare key (node-key tree))))
             (cond ((< order 0) (tree-find compare (node-left tree) key))
                   ((> order 0) (tree-find compare (node-right tree) key))
                   (else (node-entry tree))))))

    (define (tree-alter compare tree key change)
      (if tree
          (let ((order (compare key (node-key tree)))
                (left (node-left tree)) (entry (node-entry tree)) (right (node-right tree)))
            (cond ((< order 0)
                   (let ((new (tree-alter compare left key change)))
                     (if (eq? new left) tree (balance new entry right))))
                  ((> order 0)
                   (let ((new (tree-alter compare right key change)))
                     (if (eq? new right) tree (balance left entry new))))
                  (else
                   (let ((new (change entry)))
                     (if (eq? new entry) tree (tree-join left new right))))))
          (let ((new (change #f)))
            (and new (node #f new #f)))))

    ;; The entries whose keys are less than `key`, or the same if `inclusive?`.
    (define (tree-below compare tree key inclusive?)
      (and tree
           (let ((order (compare (node-key tree) key)))
             (if (if inclusive? (<= order 0) (< order 0))
                 (tree-join (node-left tree)
                            (node-entry tree)
                            (tree-below compare (node-right tree) key inclusive?))
                 (tree-below compare (node-left tree) key inclusive?)))))

    (define (tree-above compare tree key inclusive?)
      (and tree
           (let ((order (compare key (node-key tree))))
             (if (if inclusive? (<= order 0) (< order 0))
                 (tree-join (tree-above compare (node-left tree) key inclusive?)
                            (node-entry tree)
                            (node-right tree))
                 (tree-above compare (node-right tree) key inclusive?)))))

    ;;; In order

    (define (tree-first tree)
      (and tree (or (tree-first (node-left tree)) (node-entry tree))))

    (define (tree-last tree)
      (and tree (or (tree-last (node-right tree)) (node-entry tree))))

    (define (tree-search wanted? tree)
      (and tree
           (or (tree-search wanted? (node-left tree))
               (if (wanted? (node-entry tree))
                   (node-entry tree)
                   (tree-search wanted? (node-right tree))))))

    (define (tree-fold combine result tree)
      (if tree
          (tree-fold combine
                     (combine (node-entry tree) (tree-fold combine result (node-left tree)))
                     (node-right tree))
          result))

    (define (tree-fold-reverse combine result tree)
      (if tree
          (tree-fold-reverse
           combine
           (combine (node-entry tree) (tree-fold-reverse combine result (node-right tree)))
           (node-left tree))
          result))

    (define (tree-filter change tree)
      (and tree
           (let* ((left (tree-filter change (node-left tree)))
                  (entry (change (node-entry tree)))
                  (right (tree-filter change (node-right tree))))
             (tree-join left entry right))))))
