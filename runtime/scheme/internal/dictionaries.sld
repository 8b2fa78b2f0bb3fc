;;; Persistent dictionaries on a tree or a trie, of which mappings, sets and bags are made.
;;;
;;; An entry is a pair of a key and a value, which is never changed and which no program sees. A
;;; *change* is a procedure from an entry, or #f for none, to another or #f.

(define-library (internal dictionaries)
  (export admitted close define-kinds dictionary-alter dictionary-comparator dictionary-filter
          dictionary-find dictionary-fold dictionary-intersection dictionary-merge dictionary-root
          dictionary-search dictionary-size dictionary-within? dictionaries-disjoint?
          hashed-dictionary make-kind new-dictionary open ordered-dictionary refuse
          related-in-turn? unordered-hash usable-hasher with-root)
  (import (scheme base) (scheme case-lambda) (core checks) (core comparators) (core hashing)
          (internal dictionaries trees) (internal dictionaries tries))
  (begin
    ;; `find` and `alter` take the dictionary's `guide`, which is what the structure needs of the
    ;; comparator. `alter` gives the root that it was given if the change gives its own argument.
    (define-record-type structure
      (make-structure find alter size search fold filter)
      structure?
      (find structure-find)
      (alter structure-alter)
      (size structure-size)
      (search structure-search)
      (fold structure-fold)
      (filter structure-filter))

    (define trees (make-structure tree-find tree-alter tree-size tree-search tree-fold tree-filter))
    (define tries (make-structure trie-find trie-alter trie-size trie-search trie-fold trie-filter))

    (define-record-type dictionary
      (make-dictionary structure comparator guide root)
      dictionary?
      (structure structure-of)
      (comparator dictionary-comparator)
      (guide dictionary-guide)
      (root dictionary-root))

    (define (with-root d root)
      (make-dictionary (structure-of d) (dictionary-comparator d) (dictionary-guide d) root))

    (define (ordered-dictionary who comparator)
      (make-dictionary trees comparator
                       (or (comparator-compare comparator)
                           (refuse who "an ordered comparator" comparator))
                       #f))

    (define (hashed-dictionary who comparator)
      (make-dictionary tries comparator
                       (make-hashing (or (usable-hasher comparator)
                                         (refuse who "a hashable comparator" comparator))
                                     (comparator-equality comparator))
                       #f))

    (define (usable-hasher comparator)
      (let ((function (or (comparator-hasher comparator)
                          (standard-hash-function (comparator-equality comparator)))))
        (if (comparator-plain? comparator) function (and function (custom-hasher function)))))

    ;;; Operations

    (define (dictionary-size d)
      ((structure-size (structure-of d)) (dictionary-root d)))

    (define (dictionary-find d key)
      ((structure-find (structure-of d)) (dictionary-guide d) (dictionary-root d) key))

    (define (dictionary-alter d key change)
      (with-root d ((structure-alter (structure-of d))
                    (dictionary-guide d) (dictionary-root d) key change)))

    ;; The first entry that is wanted, or #f.
    (define (dictionary-search wanted? d)
      ((structure-search (structure-of d)) wanted? (dictionary-root d)))

    (define (dictionary-fold combine initial d)
      ((structure-fold (structure-of d)) combine initial (dictionary-root d)))

    ;; Applies a change, which keeps the key, to every entry.
    (define (dictionary-filter change d)
      (with-root d ((structure-filter (structure-of d)) change (dictionary-root d))))

    ;;; Two dictionaries. With sizes m and n, and m the smaller, each takes time in m log n.
    ;;; `resolve` gives an entry, or #f, from the two that have one key.

    ;; Whether it is both quicker and sound to look up the keys of `a` in `b` and not the other way.
    (define (led-by-first? a b)
      (and (< (dictionary-size a) (dictionary-size b))
           (eq? (dictionary-comparator a) (dictionary-comparator b))))

    ;; Keeps the entries that only `a` has, and those that only `b` has if `add?`.
    (define (dictionary-merge a b resolve add?)
      (define (pour from into resolve)
        (define (add new into)
          (dictionary-alter into (car new)
                            (lambda (old) (if old (resolve old new) (and add? new)))))
        (dictionary-fold add into from))
      (cond ((not (led-by-first? a b)) (pour b a resolve))
            (add? (pour a b (lambda (second first) (resolve first second))))
            (else (dictionary-filter (lambda (first)
                                       (let ((second (dictionary-find b (car first))))
                                         (if second (resolve first second) first)))
                                     a))))

    (define (dictionary-intersection a b resolve)
      (if (led-by-first? b a)
          (dictionary-intersection b a (lambda (second first) (resolve first second)))
          (dictionary-filter (lambda (first)
                               (let ((second (dictionary-find b (car first))))
                                 (and second (resolve first second))))
                             a)))

    (define (dictionaries-disjoint? a b)
      (if (led-by-first? b a)
          (dictionaries-disjoint? b a)
          (not (dictionary-search (lambda (entry) (dictionary-find b (car entry))) a))))

    ;; Whether `b` has every key of `a`, with a value that the one in `a` fits.
    (define (dictionary-within? fits? a b)
      (and (<= (dictionary-size a) (dictionary-size b))
           (not (dictionary-search (lambda (first)
                                     (let ((second (dictionary-find b (car first))))
                                       (not (and second (fits? (cdr first) (cdr second))))))
                                   a))))

    ;; The same for dictionaries with the same entries, in whatever order they were added.
    (define (unordered-hash hash-value d)
      (let ((hash-key (or (usable-hasher (dictionary-comparator d)) (lambda (key) 0))))
        (dictionary-fold (lambda (entry sum)
                           (let ((hash (combine-hashes (combine-hashes 1 (hash-key (car entry)))
                                                       (hash-value (cdr entry)))))
                             (+ sum (remainder (combine-hashes hash 0) #x7fffffff))))
                         0
                         d)))

    ;;; Kinds. A kind is a type of collection that wraps a dictionary. The procedures that two kinds
    ;;; share are written once, in terms of `kind` and of `who`, the symbol that the program called.

    (define-record-type kind
      (make-kind description test unwrap wrap empty)
      kind?
      (description kind-description)
      (test kind-test)
      (unwrap kind-unwrap)
      (wrap kind-wrap)
      (empty kind-empty))

    ;; Defines each name as a `case-lambda` of the clauses, with `kind` bound to its value.
    (define-syntax define-kinds
      (syntax-rules ()
        ((_ () . rest) (begin))
        ((_ ((name value) . others) (who kind) (formals . body) ...)
         (begin
           (define name (case-lambda (formals (let ((who 'name) (kind value)) . body)) ...))
           (define-kinds others (who kind) (formals . body) ...)))))

    (define (refuse who expected value)
      (wrong-type (symbol->string who) expected value))

    (define (open who kind collection)
      (if ((kind-test kind) collection)
          ((kind-unwrap kind) collection)
          (refuse who (kind-description kind) collection)))

    (define (close kind d)
      ((kind-wrap kind) d))

    (define (new-dictionary who kind comparator)
      (unless (comparator? comparator) (refuse who "a comparator" comparator))
      ((kind-empty kind) who comparator))

    ;; `key`, which is to be put in `d`.
    (define (admitted who d key)
      (if ((comparator-test (dictionary-comparator d)) key)
          key
          (refuse who "of the comparator's type" key)))

    (define (related-in-turn? who kind related? first rest)
      (chained? related? (open who kind first) (map (lambda (next) (open who kind next)) rest)))))
