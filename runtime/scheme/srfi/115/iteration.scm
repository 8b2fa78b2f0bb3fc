;;; Going through all the matches in a string.

(define (empty-match? match)
  (= (match-start match) (match-end match)))

(define (first-match regexp subject)
  (search regexp subject (subject-start subject)))

;; After an empty match, the search goes on from the next character.
(define (next-match match)
  (let ((subject (match-subject match))
        (from (if (empty-match? match) (+ (match-end match) 1) (match-end match))))
    (and (<= from (subject-end subject)) (search (match-regexp match) subject from))))

;; Gives `add` the end of the match before, the match and the result so far, and gives `finish` the
;; end of the last match and the result.
(define (fold-matches regexp subject empty-too? add result finish)
  (let loop ((match (first-match regexp subject)) (from (subject-start subject)) (result result))
    (cond ((not match) (finish from result))
          ((or empty-too? (not (empty-match? match)))
           (let ((result (add from match result)))
             (loop (next-match match) (match-end match) result)))
          (else (loop (next-match match) from result)))))

(define regexp-fold
  (case-lambda
    ((re kons knil text) (regexp-fold re kons knil text (lambda (from match text result) result)))
    ((re kons knil text finish) (regexp-fold re kons knil text finish 0))
    ((re kons knil text finish start)
     (regexp-fold re kons knil text finish start (string-size "regexp-fold" text)))
    ((re kons knil text finish start end)
     (checked-procedure "regexp-fold" kons)
     (checked-procedure "regexp-fold" finish)
     (fold-matches (as-regexp "regexp-fold" re) (checked-subject "regexp-fold" text start end) #t
                   (lambda (from match result) (kons from match text result))
                   knil
                   (lambda (from result) (finish from #f text result))))))

(define (checked-subject who text start end)
  (let* ((size (string-size who text)) (end (or end size)))
    (check-range who start end size)
    (make-subject text start end)))

;;; Pieces

(define (text-before match from)
  (substring (subject-text (match-subject match)) from (match-start match)))

(define (text-from subject from)
  (substring (subject-text subject) from (subject-end subject)))

(define regexp-extract
  (matcher (regexp-extract "regexp-extract") (regexp subject)
    (fold-matches regexp subject #f
                  (lambda (from match pieces) (cons (submatch-text match 0) pieces))
                  '()
                  (lambda (from pieces) (reverse pieces)))))

(define regexp-split
  (matcher (regexp-split "regexp-split") (regexp subject)
    (fold-matches regexp subject #f
                  (lambda (from match pieces) (cons (text-before match from) pieces))
                  '()
                  (lambda (from pieces) (reverse (cons (text-from subject from) pieces))))))

(define regexp-partition
  (matcher (regexp-partition "regexp-partition") (regexp subject)
    (fold-matches regexp subject #f
                  (lambda (from match pieces)
                    (cons (submatch-text match 0) (cons (text-before match from) pieces)))
                  '()
                  (lambda (from pieces)
                    (reverse (if (and (pair? pieces) (at-end? subject from))
                                 pieces
                                 (cons (text-from subject from) pieces)))))))

;;; Replacement

(define regexp-replace
  (case-lambda
    ((re text template) (regexp-replace re text template 0 #f 0))
    ((re text template start) (regexp-replace re text template start #f 0))
    ((re text template start end) (regexp-replace re text template start end 0))
    ((re text template start end count)
     (check-count "regexp-replace" count)
     (let* ((subject (checked-subject "regexp-replace" text start end))
            (match (do ((match (first-match (as-regexp "regexp-replace" re) subject)
                               (next-match match))
                        (left count (- left 1)))
                       ((or (not match) (= left 0)) match))))
       (if match
           (join subject (match-end match)
                 (substitute "regexp-replace" template match (list (text-before match start))))
           (text-from subject start))))))

(define regexp-replace-all
  (case-lambda
    ((re text template) (regexp-replace-all re text template 0 #f))
    ((re text template start) (regexp-replace-all re text template start #f))
    ((re text template start end)
     (let ((subject (checked-subject "regexp-replace-all" text start end)))
       (fold-matches (as-regexp "regexp-replace-all" re) subject #t
                     (lambda (from match pieces)
                       (substitute "regexp-replace-all" template match
                                   (cons (text-before match from) pieces)))
                     '()
                     (lambda (from pieces) (join subject from pieces)))))))

;; `pieces`, which are last first, followed by the rest of the subject.
(define (join subject from pieces)
  (apply string-append (reverse (cons (text-from subject from) pieces))))

;; Adds to `pieces` what `template` stands for.
(define (substitute who template match pieces)
  (let ((subject (match-subject match)))
    (cond ((string? template) (cons template pieces))
          ((eq? template 'pre) (cons (text-before match (subject-start subject)) pieces))
          ((eq? template 'post) (cons (text-from subject (match-end match)) pieces))
          ((or (symbol? template) (exact-integer? template))
           (cons (or (submatch-text match (submatch-number who match template)) "") pieces))
          ((procedure? template) (cons (checked-string who (template match)) pieces))
          ((list? template)
           (do ((parts template (cdr parts))
                (pieces pieces (substitute who (car parts) match pieces)))
               ((null? parts) pieces)))
          (else (wrong-type who "a substitution" template)))))
