;;; The procedures that only mappings have, since they rely on the order of the keys.

(define-syntax define-ordered
  (syntax-rules ()
    ((_ (name ...) who . clauses) (define-kinds ((name mappings) ...) (who kind) . clauses))))

(define (compare-of d)
  (comparator-compare (dictionary-comparator d)))

;;; Making, in linear time

(define (ascending? compare entries)
  (or (null? entries)
      (null? (cdr entries))
      (and (negative? (compare (caar entries) (car (cadr entries))))
           (ascending? compare (cdr entries)))))

;; Entries that are out of order after all are added one by one.
(define (from-ordered-entries who comparator entries)
  (let ((d (new-dictionary who mappings comparator)))
    (for-each (lambda (entry) (admitted who d (car entry))) entries)
    (wrap-mapping (if (ascending? (compare-of d) entries)
                      (with-root d (vector->tree (list->vector entries)))
                      (adjoin-entries who d entries)))))

(define-ordered (mapping/ordered) who
  ((comparator . arguments)
   (from-ordered-entries who comparator (arguments->entries who arguments))))

(define-ordered (mapping-unfold/ordered) who
  ((stop? mapper successor seed comparator)
   (from-ordered-entries who comparator (unfold-entries stop? mapper successor seed))))

(define-ordered (alist->mapping/ordered) who
  ((comparator alist) (from-ordered-entries who comparator (alist->entries who alist))))

(define-ordered (alist->mapping/ordered!) who
  ((m alist) (wrap-mapping (adjoin-entries who (open who mappings m) (alist->entries who alist)))))

(define-ordered (mapping-map/monotone mapping-map/monotone!) who
  ((mapper comparator m)
   (from-ordered-entries who comparator (map-entries mapper (open who mappings m)))))

;;; Ends and neighbours

(define (end-entry who end m)
  (or (end (dictionary-root (open who mappings m))) ((failing who ": no associations" m))))

(define (mapping-min-key m) (car (end-entry 'mapping-min-key tree-first m)))
(define (mapping-max-key m) (car (end-entry 'mapping-max-key tree-last m)))
(define (mapping-min-value m) (cdr (end-entry 'mapping-min-value tree-first m)))
(define (mapping-max-value m) (cdr (end-entry 'mapping-max-value tree-last m)))
(define (mapping-min-entry m) (car+cdr (end-entry 'mapping-min-entry tree-first m)))
(define (mapping-max-entry m) (car+cdr (end-entry 'mapping-max-entry tree-last m)))

(define (neighbour who side end m key fail)
  (let* ((d (open who mappings m))
         (entry (end (side (compare-of d) (dictionary-root d) key #f))))
    (if entry (car entry) (fail))))

(define (mapping-key-predecessor m key fail)
  (neighbour 'mapping-key-predecessor tree-below tree-last m key fail))

(define (mapping-key-successor m key fail)
  (neighbour 'mapping-key-successor tree-above tree-first m key fail))

(define (mapping-fold/reverse combine initial m)
  (tree-fold-reverse (lambda (entry result) (combine (car entry) (cdr entry) result))
                     initial
                     (dictionary-root (open 'mapping-fold/reverse mappings m))))

;;; Cutting and joining, in logarithmic time

(define (range who side inclusive? m key)
  (let ((d (open who mappings m)))
    (wrap-mapping (with-root d (side (compare-of d) (dictionary-root d) key inclusive?)))))

(define (tree-at compare tree key inclusive?)
  (tree-join #f (tree-find compare tree key) #f))

(define-ordered (mapping-range= mapping-range=!) who ((m key) (range who tree-at #t m key)))
(define-ordered (mapping-range< mapping-range<!) who ((m key) (range who tree-below #f m key)))
(define-ordered (mapping-range> mapping-range>!) who ((m key) (range who tree-above #f m key)))
(define-ordered (mapping-range<= mapping-range<=!) who ((m key) (range who tree-below #t m key)))
(define-ordered (mapping-range>= mapping-range>=!) who ((m key) (range who tree-above #t m key)))

(define-ordered (mapping-split mapping-split!) who
  ((m key) (values (range who tree-below #f m key) (range who tree-below #t m key)
                   (range who tree-at #t m key)
                   (range who tree-above #t m key) (range who tree-above #f m key))))

(define (catenate who comparator front key value back)
  (let* ((d (new-dictionary who mappings comparator))
         (left (tree-in-order who comparator front))
         (entry (cons (admitted who d key) value))
         (right (tree-in-order who comparator back)))
    (unless (ascending? (compare-of d)
                        (filter values (list (tree-last left) entry (tree-first right))))
      ((failing who ": the key does not lie between the mappings" key)))
    (wrap-mapping (with-root d (tree-join left entry right)))))

(define (tree-in-order who comparator m)
  (let ((d (open who mappings m)))
    (dictionary-root
     (if (eq? (dictionary-comparator d) comparator)
         d
         (mapping-dictionary (from-ordered-entries who comparator (collect cons d)))))))

(define-ordered (mapping-catenate) who
  ((comparator front key value back) (catenate who comparator front key value back)))

;; The SRFI lists this without a comparator, yet calls it the same as `mapping-catenate`.
(define-ordered (mapping-catenate!) who
  ((front key value back)
   (catenate who (dictionary-comparator (open who mappings front)) front key value back))
  ((comparator front key value back) (catenate who comparator front key value back)))
