;;; Stable merge sort of a range of a vector, which it only reads.
;;;
;;; No index depends on the predicate being an order, so any predicate gives a permutation, after
;;; at most n log n calls. No pair is mutated.
;;;
;;; A short range is sorted by merging lists, which a continuation may re-enter anywhere. A long one
;;; is merged back and forth between two private vectors, which re-entry would spoil. So the answers
;;; of the predicate are counted twice, once by mutation and once without, and if the counts differ
;;; the range is sorted again as a short one is.

(define-library (core merge-sort)
  (export merge-lists merge-ranges! with-sorted-range)
  (import (core builtins) (core checks) (core numbers order) (core primitives) (core vectors))
  (begin
    (define-record-type tally
      (make-tally answers)
      tally?
      (answers tally-answers set-tally-answers!))

    (define longest-short-range 12)

    ;; Gives the sorted elements to `from-list` as a new list, or to `from-vector` as a vector that
    ;; it must copy from, since re-entry may write to it again.
    (define (with-sorted-range less? source start end from-list from-vector)
      (let ((sorted (and (%fx> (%fx- end start) longest-short-range)
                         (sort-by-vectors less? source start end))))
        (cond (sorted (from-vector sorted))
              ((eq? start end) (from-list '()))
              (else (from-list (sort-by-lists less? source start end))))))

    ;; A call of `<` or `>` through a variable makes a list of its arguments. One by name does not.
    (define-syntax before?
      (syntax-rules ()
        ((_ less? a b) (cond ((eq? less? <) (< a b)) ((eq? less? >) (> a b)) (else (less? a b))))))

    (define (halfway start end)
      (%fxshift-right (%fx+ start end) 1))

    ;;; By lists

    (define (sort-by-lists less? source start end)
      (let ((a (%vector-ref source start)))
        (case (%fx- end start)
          ((1) (cons a '()))
          ((2) (let ((b (%vector-ref source (%fx+ start 1))))
                 (if (before? less? b a) (cons b (cons a '())) (cons a (cons b '())))))
          (else (let* ((middle (halfway start end))
                       (front (sort-by-lists less? source start middle)))
                  (merge-lists less? front (sort-by-lists less? source middle end)))))))

    (define (merge-lists less? as bs)
      (cond ((not (pair? as)) bs)
            ((not (pair? bs)) as)
            ((before? less? (car bs) (car as))
             (cons (car bs) (merge-lists less? as (cdr bs))))
            (else (cons (car as) (merge-lists less? (cdr as) bs)))))

    ;;; By vectors

    ;; Merges two ranges, neither empty, into `to`. `answered` follows each call of `less?`. The
    ;; result is the number of those calls.
    (define-syntax merge-into!
      (syntax-rules ()
        ((_ less? answered (to start) (as a-start a-end) (bs b-start b-end))
         (let loop ((at start)
                    (i a-start) (a (%vector-ref as a-start))
                    (j b-start) (b (%vector-ref bs b-start)))
           (define (finish from index end)
             (let ((shift (%fx- (%fx+ at 1) index)))
               (do-range (index index end)
                 (%vector-set! to (%fx+ index shift) (%vector-ref from index))))
             (%fx+ (%fx- at start) 1))
           (if (before? less? b a)
               (let ((j (%fx+ j 1)))
                 answered
                 (%vector-set! to at b)
                 (if (%fx< j b-end)
                     (loop (%fx+ at 1) i a j (%vector-ref bs j))
                     (finish as i a-end)))
               (let ((i (%fx+ i 1)))
                 answered
                 (%vector-set! to at a)
                 (if (%fx< i a-end)
                     (loop (%fx+ at 1) i (%vector-ref as i) j b)
                     (finish bs j b-end))))))))

    ;; The caller has checked all three ranges.
    (define (merge-ranges! less? to at as a-start a-end bs b-start b-end)
      (cond ((eq? a-start a-end) (vector-copy! to at bs b-start b-end))
            ((eq? b-start b-end) (vector-copy! to at as a-start a-end))
            (else (merge-into! less? #f (to at) (as a-start a-end) (bs b-start b-end)) (%void))))

    ;; Gives #f if a call of `less?` has returned more than once.
    (define (sort-by-vectors less? source offset limit)
      (let* ((size (%fx- limit offset))
             (tally (make-tally 0))
             (sorted (%make-filled-vector size (%vector-ref source offset)))
             (spare (%make-filled-vector size (%vector-ref source offset))))
        (define (element index)
          (%vector-ref source (%fx+ offset index)))
        (define (count-answer!)
          (set-tally-answers! tally (%fx+ (tally-answers tally) 1)))
        (define (sort-into! to spare start end)
          (case (%fx- end start)
            ((1) (%vector-set! to start (element start)) 0)
            ((2) (let* ((a (element start))
                        (b (element (%fx+ start 1)))
                        (swap? (before? less? b a)))
                   (count-answer!)
                   (%vector-set! to start (if swap? b a))
                   (%vector-set! to (%fx+ start 1) (if swap? a b))
                   1))
            (else (let* ((middle (halfway start end))
                         (front (sort-into! spare to start middle))
                         (halves (%fx+ front (sort-into! spare to middle end))))
                    (%fx+ halves
                          (merge-into! less? (count-answer!)
                                       (to start) (spare start middle) (spare middle end)))))))
        (let ((answers (sort-into! sorted spare 0 size)))
          (and (eq? answers (tally-answers tally)) sorted))))))
