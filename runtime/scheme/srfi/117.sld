;;; SRFI 117: queues based on lists.

(define-library (srfi 117)
  (export list-queue list-queue-add-back! list-queue-add-front! list-queue-append
          list-queue-append! list-queue-back list-queue-concatenate list-queue-copy
          list-queue-empty? list-queue-first-last list-queue-for-each list-queue-front
          list-queue-list list-queue-map list-queue-map! list-queue-remove-all!
          list-queue-remove-back! list-queue-remove-front! list-queue-set-list! list-queue-unfold
          list-queue-unfold-right list-queue? make-list-queue)
  (import (scheme base) (scheme case-lambda) (core checks)
          (only (srfi 1) append-map last-pair unfold-right))
  (begin
    ;; The first and last pairs of the list, or both the empty list.
    (define-record-type list-queue
      (new-queue first last)
      list-queue?
      (first queue-first set-queue-first!)
      (last queue-last set-queue-last!))

    (define (checked-queue who value)
      (if (list-queue? value) value (wrong-type who "a list queue" value)))

    (define (items-of who queue)
      (queue-first (checked-queue who queue)))

    (define (occupied who queue)
      (if (pair? (items-of who queue))
          queue
          (error (string-append who ": the queue is empty") queue)))

    (define (last-of who items)
      (if (null? (checked-list who items)) '() (last-pair items)))

    (define (checked-last who items last)
      (cond ((null? items) (if (null? last) last (wrong-type who "the empty list" last)))
            ((not (pair? items)) (wrong-type who "a list" items))
            ((pair? last) last)
            (else (wrong-type who "a pair" last))))

    (define (set-ends! queue first last)
      (set-queue-first! queue first)
      (set-queue-last! queue last))

    ;; Joins the pairs from `first` to `last` to the back of `queue`.
    (define (attach! queue first last)
      (when (pair? first)
        (if (pair? (queue-first queue))
            (set-cdr! (queue-last queue) first)
            (set-queue-first! queue first))
        (set-queue-last! queue last)))

    ;;; Making queues

    (define make-list-queue
      (case-lambda
        ((items) (new-queue items (last-of "make-list-queue" items)))
        ((items last) (new-queue items (checked-last "make-list-queue" items last)))))

    (define (list-queue . items)
      (make-list-queue items))

    (define (list-queue-copy queue)
      (make-list-queue (list-copy (items-of "list-queue-copy" queue))))

    (define list-queue-unfold
      (case-lambda
        ((stop? element next seed) (list-queue-unfold stop? element next seed (list-queue)))
        ((stop? element next seed queue)
         (checked-queue "list-queue-unfold" queue)
         (for-each (lambda (item) (list-queue-add-front! queue item))
                   (unfold-right stop? element next seed))
         queue)))

    (define list-queue-unfold-right
      (case-lambda
        ((stop? element next seed) (list-queue-unfold-right stop? element next seed (list-queue)))
        ((stop? element next seed queue)
         (checked-queue "list-queue-unfold-right" queue)
         (for-each (lambda (item) (list-queue-add-back! queue item))
                   (unfold-right stop? element next seed))
         queue)))

    (define (joined-copies who queues)
      (make-list-queue (list-copy (append-map (lambda (queue) (items-of who queue)) queues))))

    (define (list-queue-append . queues)
      (joined-copies "list-queue-append" queues))

    (define (list-queue-concatenate queues)
      (joined-copies "list-queue-concatenate" (checked-list "list-queue-concatenate" queues)))

    ;; The first queue gets all the elements. Each is emptied as it is taken, so one that is given
    ;; twice makes no cycle.
    (define (list-queue-append! . queues)
      (let ((result (list-queue)))
        (for-each (lambda (queue)
                    (let ((items (items-of "list-queue-append!" queue)))
                      (attach! result items (queue-last queue))
                      (set-ends! queue '() '())))
                  queues)
        (if (null? queues)
            result
            (begin (set-ends! (car queues) (queue-first result) (queue-last result))
                   (car queues)))))

    ;;; Looking

    (define (list-queue-empty? queue) (null? (items-of "list-queue-empty?" queue)))
    (define (list-queue-front queue) (car (queue-first (occupied "list-queue-front" queue))))
    (define (list-queue-back queue) (car (queue-last (occupied "list-queue-back" queue))))
    (define (list-queue-list queue) (items-of "list-queue-list" queue))

    (define (list-queue-first-last queue)
      (let ((items (items-of "list-queue-first-last" queue)))
        (values items (queue-last queue))))

    ;;; Changing

    (define (list-queue-add-front! queue element)
      (let ((items (cons element (items-of "list-queue-add-front!" queue))))
        (when (null? (cdr items)) (set-queue-last! queue items))
        (set-queue-first! queue items)))

    (define (list-queue-add-back! queue element)
      (let ((pair (cons element '())))
        (attach! (checked-queue "list-queue-add-back!" queue) pair pair)))

    (define (list-queue-remove-front! queue)
      (let ((items (queue-first (occupied "list-queue-remove-front!" queue))))
        (set-queue-first! queue (cdr items))
        (when (null? (cdr items)) (set-queue-last! queue '()))
        (car items)))

    (define (list-queue-remove-back! queue)
      (let ((items (queue-first (occupied "list-queue-remove-back!" queue))))
        (if (null? (cdr items))
            (list-queue-remove-front! queue)
            (let loop ((before items) (last (cdr items)))
              (cond ((pair? (cdr last)) (loop last (cdr last)))
                    (else (set-cdr! before '())
                          (set-queue-last! queue before)
                          (car last)))))))

    (define (list-queue-remove-all! queue)
      (let ((items (items-of "list-queue-remove-all!" queue)))
        (set-ends! queue '() '())
        items))

    (define list-queue-set-list!
      (case-lambda
        ((queue items) (list-queue-set-list! queue items (last-of "list-queue-set-list!" items)))
        ((queue items last)
         (set-ends! (checked-queue "list-queue-set-list!" queue)
                    items
                    (checked-last "list-queue-set-list!" items last)))))

    ;;; Mapping

    (define (list-queue-map procedure queue)
      (make-list-queue (map (checked-procedure "list-queue-map" procedure)
                            (items-of "list-queue-map" queue))))

    (define (list-queue-map! procedure queue)
      (checked-procedure "list-queue-map!" procedure)
      (do ((rest (items-of "list-queue-map!" queue) (cdr rest))) ((null? rest))
        (set-car! rest (procedure (car rest)))))

    (define (list-queue-for-each procedure queue)
      (for-each (checked-procedure "list-queue-for-each" procedure)
                (items-of "list-queue-for-each" queue)))))
