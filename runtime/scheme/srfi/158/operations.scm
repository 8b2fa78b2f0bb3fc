;;; SRFI 158: making generators from generators. None reads its source before it must.

;; In `body`, `item` is the next of `source`. If there is none, that is the result.
(define-syntax with-next
  (syntax-rules ()
    ((_ (item source) body ...)
     (let ((item (source)))
       (if (eof-object? item) item (begin body ...))))))

(define (checked-generators who sources)
  (map (lambda (source) (checked-procedure who source)) sources))

;; Generates lists of an item from each source, until one is exhausted.
(define (rows-of who sources)
  (let ((sources (checked-generators who sources)))
    (lambda ()
      (let next ((sources sources) (row '()))
        (if (null? sources)
            (reverse row)
            (with-next (item (car sources)) (next (cdr sources) (cons item row))))))))

;;; Joining

(define (gcons* first . others)
  (define items (cons first others))
  (checked-procedure "gcons*" (list-ref items (length others)))
  (lambda ()
    (let ((item (car items)))
      (if (null? (cdr items)) (item) (begin (set! items (cdr items)) item)))))

(define (gappend . sources)
  (define rest (checked-generators "gappend" sources))
  (define (next)
    (cond ((null? rest) (eof-object))
          ((null? (cdr rest)) ((car rest)))
          (else (let ((item ((car rest))))
                  (if (eof-object? item) (begin (set! rest (cdr rest)) (next)) item)))))
  next)

(define (gflatten source)
  (define pending '())
  (define (next)
    (if (pair? pending)
        (let ((item (car pending))) (set! pending (cdr pending)) item)
        (with-next (items source) (set! pending (checked-list "gflatten" items)) (next))))
  (checked-procedure "gflatten" source)
  next)

;; A balanced tree of merges, so an item takes a logarithmic number of comparisons.
(define (gmerge less? source . others)
  (checked-procedure "gmerge" less?)
  (let tree ((sources (checked-generators "gmerge" (cons source others)))
             (count (+ (length others) 1)))
    (if (= count 1)
        (car sources)
        (let ((half (quotient count 2)))
          (merge-two less? (tree sources half) (tree (list-tail sources half) (- count half)))))))

(define (merge-two less? left right)
  (let ((a #f) (b #f) (need-a? #t) (need-b? #t))
    (lambda ()
      (when need-a? (set! a (left)) (set! need-a? #f))
      (when need-b? (set! b (right)) (set! need-b? #f))
      (cond ((and (not (eof-object? b)) (or (eof-object? a) (less? b a))) (set! need-b? #t) b)
            (else (set! need-a? (not (eof-object? a))) a)))))

;;; Mapping

(define gmap
  (case-lambda
    ((procedure source)
     (check-procedures "gmap" procedure source)
     (lambda () (with-next (item source) (procedure item))))
    ((procedure as bs)
     (check-procedures "gmap" procedure as bs)
     (lambda () (with-next (a as) (with-next (b bs) (procedure a b)))))
    ((procedure source . others)
     (checked-procedure "gmap" procedure)
     (gmap (lambda (row) (apply procedure row)) (rows-of "gmap" (cons source others))))))

(define gcombine
  (case-lambda
    ((step seed source)
     (check-procedures "gcombine" step source)
     (lambda ()
       (with-next (item source)
         (let-values (((result next-seed) (step item seed)))
           (set! seed next-seed)
           result))))
    ((step seed source . others)
     (gcombine (on-row-and-seed "gcombine" step) seed (rows-of "gcombine" (cons source others))))))

(define (on-row-and-seed who procedure)
  (checked-procedure who procedure)
  (lambda (row seed) (apply procedure (append row (list seed)))))

(define ggroup
  (case-lambda
    ((source size)
     (checked-procedure "ggroup" source)
     (check-count "ggroup" size)
     (when (zero? size) (out-of-range "ggroup" size))
     (lambda ()
       (let ((group (generator->list source size)))
         (if (null? group) (eof-object) group))))
    ((source size padding)
     (gmap (lambda (group) (append group (make-list (- size (length group)) padding)))
           (ggroup source size)))))

;;; Selecting

(define (gfilter keep? source)
  (check-procedures "gfilter" keep? source)
  (lambda ()
    (let next ()
      (with-next (item source) (if (keep? item) item (next))))))

(define (gremove drop? source)
  (check-procedures "gremove" drop? source)
  (gfilter (lambda (item) (not (drop? item))) source))

(define (gstate-filter step seed source)
  (check-procedures "gstate-filter" step source)
  (gfilter (lambda (item)
             (let-values (((keep? next-seed) (step item seed)))
               (set! seed next-seed)
               keep?))
           source))

(define gdelete
  (case-lambda
    ((unwanted source) (gdelete unwanted source equal?))
    ((unwanted source same?)
     (check-procedures "gdelete" source same?)
     (gremove (lambda (item) (same? unwanted item)) source))))

(define gdelete-neighbor-dups
  (case-lambda
    ((source) (gdelete-neighbor-dups source equal?))
    ((source same?)
     (check-procedures "gdelete-neighbor-dups" source same?)
     (gstate-filter (lambda (item kept)
                      (if (and (not (eof-object? kept)) (same? kept item))
                          (values #f kept)
                          (values #t item)))
                    (eof-object)
                    source))))

(define (gselect source flags)
  (check-procedures "gselect" source flags)
  (lambda ()
    (let next ()
      (with-next (item source) (with-next (keep? flags) (if keep? item (next)))))))

(define (gindex source indices)
  (check-procedures "gindex" source indices)
  (let ((position 0))
    (lambda ()
      (with-next (index indices)
        (check-count "gindex" index)
        (when (< index position) (wrong-type "gindex" "an increasing index" index))
        (let skip ()
          (with-next (item source)
            (set! position (+ position 1))
            (if (> position index) item (skip))))))))

;;; Parts

(define gtake
  (case-lambda
    ((source count)
     (checked-procedure "gtake" source)
     (check-count "gtake" count)
     (counting-generator (index 0 1) (= index count) (source)))
    ((source count padding)
     (gtake (gappend (checked-procedure "gtake" source) (lambda () padding)) count))))

(define (gdrop source count)
  (checked-procedure "gdrop" source)
  (check-count "gdrop" count)
  (gfilter (lambda (item) (or (zero? count) (begin (set! count (- count 1)) #f))) source))

(define (gtake-while keep? source)
  (check-procedures "gtake-while" keep? source)
  (lambda ()
    (if source
        (with-next (item source) (if (keep? item) item (begin (set! source #f) (eof-object))))
        (eof-object))))

(define (gdrop-while drop? source)
  (check-procedures "gdrop-while" drop? source)
  (let ((dropping? #t))
    (gremove (lambda (item) (set! dropping? (and dropping? (drop? item))) dropping?) source)))
