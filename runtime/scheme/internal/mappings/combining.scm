;;; Mappings and hashmaps as sets of associations: inclusion, set theory and comparators.

(define (same-associations? same? a b)
  (and (eq? (dictionary-comparator a) (dictionary-comparator b))
       (= (dictionary-size a) (dictionary-size b))
       (dictionary-within? same? a b)))

(define (strictly-within? same? a b)
  (and (< (dictionary-size a) (dictionary-size b)) (dictionary-within? same? a b)))

(define-syntax define-relation
  (syntax-rules ()
    ((_ names (same? a b) related?)
     (define-both names (who kind)
       ((comparator first . rest)
        (let ((same? (comparator-equality (value-comparator who comparator))))
          (related-in-turn? who kind (lambda (a b) related?) first rest)))))))

(define (value-comparator who comparator)
  (if (comparator? comparator) comparator (refuse who "a comparator" comparator)))

(define-relation (mapping=? hashmap=?) (same? a b) (same-associations? same? a b))
(define-relation (mapping<? hashmap<?) (same? a b) (strictly-within? same? a b))
(define-relation (mapping>? hashmap>?) (same? a b) (strictly-within? same? b a))
(define-relation (mapping<=? hashmap<=?) (same? a b) (dictionary-within? same? a b))
(define-relation (mapping>=? hashmap>=?) (same? a b) (dictionary-within? same? b a))

;;; Set theory

(define (the-first first second) first)
(define (neither first second) #f)

(define-syntax define-combination
  (syntax-rules ()
    ((_ names (a b) combined)
     (define-both names (who kind)
       ((first . rest)
        (close kind (fold (lambda (next a) (let ((b (open who kind next))) combined))
                          (open who kind first)
                          rest)))))))

(define-combination (mapping-union hashmap-union mapping-union! hashmap-union!) (a b)
  (dictionary-merge a b the-first #t))

(define-combination (mapping-intersection hashmap-intersection
                     mapping-intersection! hashmap-intersection!)
                    (a b)
  (dictionary-intersection a b the-first))

(define-combination (mapping-difference hashmap-difference mapping-difference! hashmap-difference!)
                    (a b)
  (dictionary-merge a b neither #f))

(define-both (mapping-xor hashmap-xor mapping-xor! hashmap-xor!) (who kind)
  ((a b) (close kind (dictionary-merge (open who kind a) (open who kind b) neither #t))))

;;; Comparators

(define (make-mapping-comparator comparator)
  (value-comparator 'make-mapping-comparator comparator)
  (make-comparator mapping?
                   (lambda (a b) (mapping=? comparator a b))
                   (and (comparator-ordered? comparator)
                        (lambda (a b)
                          (let ((association (make-pair-comparator (mapping-key-comparator a)
                                                                   comparator)))
                            (<? (make-list-comparator association list? null? car cdr)
                                (mapping->alist a)
                                (mapping->alist b)))))
                   (hash-function-for 'mapping-comparator mappings comparator)))

(define (make-hashmap-comparator comparator)
  (value-comparator 'make-hashmap-comparator comparator)
  (make-comparator hashmap?
                   (lambda (a b) (hashmap=? comparator a b))
                   #f
                   (hash-function-for 'hashmap-comparator hashmaps comparator)))

(define (hash-function-for who kind comparator)
  (let ((hash-value (or (usable-hasher comparator) (lambda (value) 0))))
    (lambda (m) (unordered-hash hash-value (open who kind m)))))

(define mapping-comparator (make-mapping-comparator default-comparator))
(define hashmap-comparator (make-hashmap-comparator default-comparator))
