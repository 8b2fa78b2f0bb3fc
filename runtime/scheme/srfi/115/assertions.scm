;;; The text that is being matched, and the assertions about a position in it.
;;;
;;; An assertion is a predicate of a subject and an index. It sees nothing outside the subject.

;; `clusters` and `looks` keep what has been learnt about graphemes and by looking around.
(define-record-type subject
  (make-subject text start end)
  #f
  (text subject-text)
  (start subject-start)
  (end subject-end)
  (clusters subject-clusters set-subject-clusters!)
  (looks subject-looks set-subject-looks!))

(define (at-start? subject at) (= at (subject-start subject)))
(define (at-end? subject at) (= at (subject-end subject)))

;; The subject is taken to lie between two line feeds.
(define (char-before subject at)
  (if (at-start? subject at) #\newline (string-ref (subject-text subject) (- at 1))))

(define (char-after subject at)
  (if (at-end? subject at) #\newline (string-ref (subject-text subject) at)))

;;; Lines

(define (within-line-ending? subject at)
  (and (eq? (char-before subject at) #\return)
       (eq? (char-after subject at) #\newline)
       (not (at-end? subject at))))

(define (line-edge? subject at char)
  (and (or (eq? char #\newline) (eq? char #\return)) (not (within-line-ending? subject at))))

(define (line-start? subject at) (line-edge? subject at (char-before subject at)))
(define (line-end? subject at) (line-edge? subject at (char-after subject at)))

;;; Words

(define (word-start word)
  (lambda (subject at)
    (and (admits? word (char-after subject at)) (not (admits? word (char-before subject at))))))

(define (word-end word)
  (lambda (subject at)
    (and (not (admits? word (char-after subject at))) (admits? word (char-before subject at)))))

(define (no-word-edge word)
  (lambda (subject at)
    (eq? (admits? word (char-before subject at)) (admits? word (char-after subject at)))))

;;; Graphemes

;; Whether a cluster ends at a position can depend on all the text before it, so clusters are found
;; in order. `edges` has a 1 for each offset where one ends, as far as `frontier`.
(define-record-type clusters
  (make-clusters edges frontier)
  #f
  (edges clusters-edges set-clusters-edges!)
  (frontier clusters-frontier set-clusters-frontier!))

(define (grapheme-edge? subject at)
  (cond ((or (at-start? subject at) (at-end? subject at)) #t)
        ((and (ascii? (char-before subject at)) (ascii? (char-after subject at)))
         (not (within-line-ending? subject at)))
        (else
         (let ((offset (- at (subject-start subject))))
           (= (bytevector-u8-ref (edges-as-far-as subject offset) offset) 1)))))

(define (within-grapheme? subject at)
  (not (grapheme-edge? subject at)))

(define (edges-as-far-as subject offset)
  (unless (subject-clusters subject)
    (set-subject-clusters! subject (make-clusters (make-bytevector 1 0) 0)))
  (let ((clusters (subject-clusters subject)))
    (do () ((>= (clusters-frontier clusters) offset) (clusters-edges clusters))
      (let* ((frontier (clusters-frontier clusters))
             (next (+ frontier (grapheme-size (subject-text subject)
                                              (+ (subject-start subject) frontier)
                                              (subject-end subject)))))
        (when (>= next (bytevector-length (clusters-edges clusters)))
          (let ((wider (make-bytevector (* 2 next) 0)))
            (bytevector-copy! wider 0 (clusters-edges clusters))
            (set-clusters-edges! clusters wider)))
        (bytevector-u8-set! (clusters-edges clusters) next 1)
        (set-clusters-frontier! clusters next)))))
