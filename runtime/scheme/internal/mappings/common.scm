;;; The procedures that mappings and hashmaps share.

(define-record-type mapping (wrap-mapping dictionary) mapping? (dictionary mapping-dictionary))
(define-record-type hashmap (wrap-hashmap dictionary) hashmap? (dictionary hashmap-dictionary))

(define mappings
  (make-kind "a mapping" mapping? mapping-dictionary wrap-mapping ordered-dictionary))
(define hashmaps
  (make-kind "a hashmap" hashmap? hashmap-dictionary wrap-hashmap hashed-dictionary))

;; The names come in twos, a mapping's and then a hashmap's. A linear update changes nothing either.
(define-syntax define-both
  (syntax-rules ()
    ((_ (ordered hashed) . rest) (define-kinds ((ordered mappings) (hashed hashmaps)) . rest))
    ((_ (ordered hashed ordered! hashed!) . rest)
     (begin (define-both (ordered hashed) . rest) (define-both (ordered! hashed!) . rest)))))

(define (on-entries procedure)
  (lambda (entry) (procedure (car entry) (cdr entry))))

(define (failing who problem irritant)
  (lambda () (error (string-append (symbol->string who) problem) irritant)))

;;; Making

;; Each of these gives fresh entries, in order.

(define (arguments->entries who arguments)
  (do ((rest arguments (cddr rest))
       (entries '() (cons (cons (car rest) (cadr rest)) entries)))
      ((null? rest) (reverse entries))
    (when (null? (cdr rest)) ((failing who ": no value for the key" (car rest))))))

(define (alist->entries who alist)
  (unless (list? alist) (refuse who "a list" alist))
  (map (lambda (pair) (if (pair? pair) (cons (car pair) (cdr pair)) (refuse who "a pair" pair)))
       alist))

(define (unfold-entries stop? mapper successor seed)
  (let loop ((seed seed) (entries '()))
    (if (stop? seed)
        (reverse entries)
        (let-values (((key value) (mapper seed)))
          (loop (successor seed) (cons (cons key value) entries))))))

(define (map-entries mapper d)
  (collect (lambda (key value) (let-values (((key value) (mapper key value))) (cons key value))) d))

(define (adjoin-entries who d entries)
  (fold (lambda (new d) (dictionary-alter d (admitted who d (car new)) (lambda (old) (or old new))))
        d
        entries))

(define (from-entries who kind comparator entries)
  (close kind (adjoin-entries who (new-dictionary who kind comparator) entries)))

(define-both (mapping hashmap) (who kind)
  ((comparator . arguments) (from-entries who kind comparator (arguments->entries who arguments))))

(define-both (mapping-unfold hashmap-unfold) (who kind)
  ((stop? mapper successor seed comparator)
   (from-entries who kind comparator (unfold-entries stop? mapper successor seed))))

(define-both (alist->mapping alist->hashmap) (who kind)
  ((comparator alist) (from-entries who kind comparator (alist->entries who alist))))

(define-both (alist->mapping! alist->hashmap!) (who kind)
  ((m alist) (close kind (adjoin-entries who (open who kind m) (alist->entries who alist)))))

(define-both (mapping-copy hashmap-copy) (who kind)
  ((m) (close kind (open who kind m))))

;;; Asking

(define-both (mapping-key-comparator hashmap-key-comparator) (who kind)
  ((m) (dictionary-comparator (open who kind m))))

(define-both (mapping-size hashmap-size) (who kind)
  ((m) (dictionary-size (open who kind m))))

(define-both (mapping-empty? hashmap-empty?) (who kind)
  ((m) (zero? (dictionary-size (open who kind m)))))

(define-both (mapping-contains? hashmap-contains?) (who kind)
  ((m key) (and (dictionary-find (open who kind m) key) #t)))

(define-both (mapping-disjoint? hashmap-disjoint?) (who kind)
  ((a b) (dictionaries-disjoint? (open who kind a) (open who kind b))))

(define-both (mapping-ref hashmap-ref) (who kind)
  ((m key) (cdr (or (dictionary-find (open who kind m) key) ((failing who ": no such key" key)))))
  ((m key fail) (entry-value (dictionary-find (open who kind m) key) fail values))
  ((m key fail succeed) (entry-value (dictionary-find (open who kind m) key) fail succeed)))

(define (entry-value entry fail succeed)
  (if entry (succeed (cdr entry)) (fail)))

(define-both (mapping-ref/default hashmap-ref/default) (who kind)
  ((m key default) (let ((entry (dictionary-find (open who kind m) key)))
                     (if entry (cdr entry) default))))

;;; Updating

(define (put who d key value)
  (dictionary-alter d (admitted who d key) (lambda (old) (cons key value))))

(define (drop-key key d)
  (dictionary-alter d key (lambda (old) #f)))

(define-both (mapping-adjoin hashmap-adjoin mapping-adjoin! hashmap-adjoin!) (who kind)
  ((m . arguments)
   (close kind (adjoin-entries who (open who kind m) (arguments->entries who arguments)))))

(define-both (mapping-set hashmap-set mapping-set! hashmap-set!) (who kind)
  ((m key value) (close kind (put who (open who kind m) key value)))
  ((m . arguments)
   (close kind (fold (lambda (entry d) (put who d (car entry) (cdr entry)))
                     (open who kind m)
                     (arguments->entries who arguments)))))

(define-both (mapping-replace hashmap-replace mapping-replace! hashmap-replace!) (who kind)
  ((m key value) (let ((d (open who kind m)))
                   (if (dictionary-find d key) (close kind (put who d key value)) m))))

(define-both (mapping-delete hashmap-delete mapping-delete! hashmap-delete!) (who kind)
  ((m . keys) (close kind (fold drop-key (open who kind m) keys))))

(define-both (mapping-delete-all hashmap-delete-all mapping-delete-all! hashmap-delete-all!)
             (who kind)
  ((m keys)
   (unless (list? keys) (refuse who "a list" keys))
   (close kind (fold drop-key (open who kind m) keys))))

(define-both (mapping-intern hashmap-intern mapping-intern! hashmap-intern!) (who kind)
  ((m key fail)
   (let ((d (open who kind m)))
     (entry-value (dictionary-find d key)
                  (lambda ()
                    (let ((value (fail))) (values (close kind (put who d key value)) value)))
                  (lambda (value) (values m value))))))

(define (update who kind m key change fail succeed)
  (let ((d (open who kind m)))
    (close kind (dictionary-alter d (admitted who d key)
                                  (lambda (old)
                                    (cons key (change (entry-value old fail succeed))))))))

(define-both (mapping-update hashmap-update mapping-update! hashmap-update!) (who kind)
  ((m key change) (update who kind m key change (failing who ": no such key" key) values))
  ((m key change fail) (update who kind m key change fail values))
  ((m key change fail succeed) (update who kind m key change fail succeed)))

(define-both (mapping-update/default hashmap-update/default
              mapping-update!/default hashmap-update!/default)
             (who kind)
  ((m key change default) (update who kind m key change (lambda () default) values)))

(define (pop who kind m fail)
  (let* ((d (open who kind m))
         (entry (dictionary-search values d)))
    (if entry (values (close kind (drop-key (car entry) d)) (car entry) (cdr entry)) (fail))))

(define-both (mapping-pop hashmap-pop mapping-pop! hashmap-pop!) (who kind)
  ((m) (pop who kind m (failing who ": no associations" m)))
  ((m fail) (pop who kind m fail)))

(define-both (mapping-search hashmap-search mapping-search! hashmap-search!) (who kind)
  ((m key fail succeed)
   (let* ((d (open who kind m))
          (entry (dictionary-find d key)))
     (if entry
         (succeed (car entry) (cdr entry)
                  (lambda (new-key value result)
                    (values (close kind (put who (drop-key key d) new-key value)) result))
                  (lambda (result) (values (close kind (drop-key key d)) result)))
         (fail (lambda (value result) (values (close kind (put who d key value)) result))
               (lambda (result) (values m result)))))))

;;; All the associations

(define (fold-associations combine initial d)
  (dictionary-fold (lambda (entry result) (combine (car entry) (cdr entry) result)) initial d))

(define (collect element d)
  (reverse (fold-associations (lambda (key value rest) (cons (element key value) rest)) '() d)))

(define (keys-of d) (collect (lambda (key value) key) d))
(define (values-of d) (collect (lambda (key value) value) d))

(define-both (mapping-find hashmap-find) (who kind)
  ((wanted? m fail) (let ((entry (dictionary-search (on-entries wanted?) (open who kind m))))
                      (if entry (values (car entry) (cdr entry)) (fail)))))

(define-both (mapping-count hashmap-count) (who kind)
  ((counts? m)
   (fold-associations (lambda (key value n) (if (counts? key value) (+ n 1) n))
                      0
                      (open who kind m))))

(define-both (mapping-any? hashmap-any?) (who kind)
  ((holds? m) (and (dictionary-search (on-entries holds?) (open who kind m)) #t)))

(define-both (mapping-every? hashmap-every?) (who kind)
  ((holds? m) (not (dictionary-search (on-entries (opposite holds?)) (open who kind m)))))

(define (opposite holds?)
  (lambda (key value) (not (holds? key value))))

(define-both (mapping-keys hashmap-keys) (who kind)
  ((m) (keys-of (open who kind m))))

(define-both (mapping-values hashmap-values) (who kind)
  ((m) (values-of (open who kind m))))

(define-both (mapping-entries hashmap-entries) (who kind)
  ((m) (let ((d (open who kind m))) (values (keys-of d) (values-of d)))))

(define-both (mapping->alist hashmap->alist) (who kind)
  ((m) (collect cons (open who kind m))))

(define-both (mapping-map->list hashmap-map->list) (who kind)
  ((element m) (collect element (open who kind m))))

(define-both (mapping-map hashmap-map) (who kind)
  ((mapper comparator m) (from-entries who kind comparator (map-entries mapper (open who kind m)))))

(define-both (mapping-fold hashmap-fold) (who kind)
  ((combine initial m) (fold-associations combine initial (open who kind m))))

(define-both (mapping-for-each hashmap-for-each) (who kind)
  ((visit m) (fold-associations (lambda (key value nothing) (visit key value) nothing)
                                (if #f #f)
                                (open who kind m))))

(define (keep wanted? d)
  (dictionary-filter (lambda (entry) (and (wanted? (car entry) (cdr entry)) entry)) d))

(define-both (mapping-filter hashmap-filter mapping-filter! hashmap-filter!) (who kind)
  ((wanted? m) (close kind (keep wanted? (open who kind m)))))

(define-both (mapping-remove hashmap-remove mapping-remove! hashmap-remove!) (who kind)
  ((unwanted? m) (close kind (keep (opposite unwanted?) (open who kind m)))))

(define-both (mapping-partition hashmap-partition mapping-partition! hashmap-partition!) (who kind)
  ((wanted? m) (let ((d (open who kind m)))
                 (values (close kind (keep wanted? d)) (close kind (keep (opposite wanted?) d))))))
