;;; SRFI 134: what takes linear time, which is done on the list of the elements.

(define (list->ideque items)
  (let* ((size (length (checked-list "list->ideque" items)))
         (half (quotient size 2)))
    (new-ideque half (take items half) (- size half) (reverse (drop items half)))))

(define (elements who deque)
  (let copy ((items (force (front-items (checked-ideque who deque)))))
    (if (null? items)
        (lazy-append-reverse (back-items deque) '())
        (cons (car items) (copy (force (cdr items)))))))

(define (elements-from-back who deque)
  (elements who (reversed (checked-ideque who deque))))

(define (from-back items)
  (reversed (list->ideque items)))

;; Takes time for `count` elements only.
(define (first-elements deque count)
  (if (zero? count)
      '()
      (cons (first-element deque) (first-elements (without-first deque) (- count 1)))))

(define (ideque->list deque) (elements "ideque->list" deque))
(define (ideque . items) (list->ideque items))

(define (ideque-tabulate size element)
  (check-count "ideque-tabulate" size)
  (list->ideque (map (checked-procedure "ideque-tabulate" element) (iota size))))

(define (ideque-unfold stop? element next seed)
  (list->ideque (unfold stop? element next seed)))

(define (ideque-unfold-right stop? element next seed)
  (list->ideque (unfold-right stop? element next seed)))

(define (generator->ideque generator)
  (checked-procedure "generator->ideque" generator)
  (ideque-unfold eof-object? values (lambda (previous) (generator)) (generator)))

(define (ideque->generator deque)
  (checked-ideque "ideque->generator" deque)
  (lambda ()
    (if (ideque-empty? deque)
        (eof-object)
        (let ((element (first-element deque)))
          (set! deque (without-first deque))
          element))))

;;; Parts

(define (ideque-ref deque index)
  (check-room "ideque-ref" index (size-of "ideque-ref" deque) 0 1)
  (car (force (if (< index (front-size deque))
                  (lazy-drop (front-items deque) index)
                  (lazy-drop (back-items deque) (- (ideque-length deque) index 1))))))

;; How many elements there are besides `count` of them.
(define (remainder-size who deque count)
  (let ((size (size-of who deque)))
    (check-room who count size 0 0)
    (- size count)))

(define (prefix deque count) (list->ideque (first-elements deque count)))
(define (suffix deque count) (from-back (first-elements (reversed deque) count)))

(define (ideque-take deque count)
  (remainder-size "ideque-take" deque count)
  (prefix deque count))

(define (ideque-take-right deque count)
  (remainder-size "ideque-take-right" deque count)
  (suffix deque count))

(define (ideque-drop deque count)
  (suffix deque (remainder-size "ideque-drop" deque count)))

(define (ideque-drop-right deque count)
  (prefix deque (remainder-size "ideque-drop-right" deque count)))

(define (ideque-split-at deque count)
  (let ((rest (remainder-size "ideque-split-at" deque count)))
    (values (prefix deque count) (suffix deque rest))))

;;; Several ideques

(define (ideque= same? . deques)
  (apply list= (checked-procedure "ideque=" same?)
         (map (lambda (deque) (elements "ideque=" deque)) deques)))

(define (ideque-append . deques)
  (list->ideque (append-map (lambda (deque) (elements "ideque-append" deque)) deques)))

(define (ideque-zip deque . others)
  (let* ((deques (cons deque others))
         (size (apply min (map (lambda (deque) (size-of "ideque-zip" deque)) deques))))
    (list->ideque (apply zip (map (lambda (deque) (first-elements deque size)) deques)))))

;;; With a procedure

;; Calls `operation` with a procedure and the list that `listed` gives, and `finish` on its result.
(define-syntax through-list
  (syntax-rules ()
    ((_ who listed operation finish)
     (lambda (procedure deque)
       (finish (operation (checked-procedure who procedure) (listed who deque)))))))

(define-syntax two-ideques
  (syntax-rules ()
    ((_ lists) (let-values (((as bs) lists)) (values (list->ideque as) (list->ideque bs))))))

(define ideque-any (through-list "ideque-any" elements any begin))
(define ideque-every (through-list "ideque-every" elements every begin))
(define ideque-count (through-list "ideque-count" elements count begin))
(define ideque-for-each (through-list "ideque-for-each" elements for-each begin))
(define ideque-map (through-list "ideque-map" elements map list->ideque))
(define ideque-filter-map (through-list "ideque-filter-map" elements filter-map list->ideque))
(define ideque-filter (through-list "ideque-filter" elements filter list->ideque))
(define ideque-remove (through-list "ideque-remove" elements remove list->ideque))
(define ideque-take-while (through-list "ideque-take-while" elements take-while list->ideque))
(define ideque-drop-while (through-list "ideque-drop-while" elements drop-while list->ideque))
(define ideque-partition (through-list "ideque-partition" elements partition two-ideques))
(define ideque-span (through-list "ideque-span" elements span two-ideques))
(define ideque-break (through-list "ideque-break" elements break two-ideques))

(define ideque-for-each-right
  (through-list "ideque-for-each-right" elements-from-back for-each begin))

(define ideque-take-while-right
  (through-list "ideque-take-while-right" elements-from-back take-while from-back))

(define ideque-drop-while-right
  (through-list "ideque-drop-while-right" elements-from-back drop-while from-back))

(define (ideque-append-map procedure deque)
  (checked-procedure "ideque-append-map" procedure)
  (list->ideque (append-map (lambda (item) (checked-list "ideque-append-map" (procedure item)))
                            (elements "ideque-append-map" deque))))

(define (ideque-fold combine seed deque)
  (fold (checked-procedure "ideque-fold" combine) seed (elements "ideque-fold" deque)))

(define (ideque-fold-right combine seed deque)
  (fold (checked-procedure "ideque-fold-right" combine) seed
        (elements-from-back "ideque-fold-right" deque)))

(define-syntax finding-lambda
  (syntax-rules ()
    ((_ who name listed)
     (case-lambda
       ((found? deque) (name found? deque (lambda () #f)))
       ((found? deque failure)
        (let ((rest (find-tail (checked-procedure who found?) (listed who deque))))
          (if rest (car rest) ((checked-procedure who failure)))))))))

(define ideque-find (finding-lambda "ideque-find" ideque-find elements))
(define ideque-find-right (finding-lambda "ideque-find-right" ideque-find-right elements-from-back))
