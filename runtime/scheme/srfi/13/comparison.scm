;;; The order of parts of strings, by characters after `key`.

;; Negative, zero or positive, for parts that are the same up to `count` characters and no further.
(define (order-after count key a b start-a end-a start-b end-b)
  (let ((in-a (fx+ start-a count)) (in-b (fx+ start-b count)))
    (if (and (fx<? in-a end-a) (fx<? in-b end-b))
        (fx- (char->integer (key (string-ref a in-a))) (char->integer (key (string-ref b in-b))))
        (fx- (fx- end-a in-a) (fx- end-b in-b)))))

(define-syntax define-comparison
  (syntax-rules ()
    ((_ name text key holds?)
     (define-optional (name a b) (who text) ((start-a end-a a) (start-b end-b b))
       (let ((count (common-prefix key a b start-a end-a start-b end-b)))
         (holds? (order-after count key a b start-a end-a start-b end-b) 0))))))

(define (unequal? a b) (not (fx=? a b)))

(define-comparison string= "string=" values fx=?)
(define-comparison string<> "string<>" values unequal?)
(define-comparison string< "string<" values fx<?)
(define-comparison string> "string>" values fx>?)
(define-comparison string<= "string<=" values fx<=?)
(define-comparison string>= "string>=" values fx>=?)
(define-comparison string-ci= "string-ci=" fold-case fx=?)
(define-comparison string-ci<> "string-ci<>" fold-case unequal?)
(define-comparison string-ci< "string-ci<" fold-case fx<?)
(define-comparison string-ci> "string-ci>" fold-case fx>?)
(define-comparison string-ci<= "string-ci<=" fold-case fx<=?)
(define-comparison string-ci>= "string-ci>=" fold-case fx>=?)

(define-syntax define-three-way
  (syntax-rules ()
    ((_ name text key)
     (define-optional (name a b less same greater) (who text) ((start-a end-a a) (start-b end-b b))
       (let* ((count (common-prefix key a b start-a end-a start-b end-b))
              (order (order-after count key a b start-a end-a start-b end-b))
              (receiver (cond ((fx<? order 0) less) ((eq? order 0) same) (else greater))))
         ((checked-procedure who receiver) (fx+ start-a count)))))))

(define-three-way string-compare "string-compare" values)
(define-three-way string-compare-ci "string-compare-ci" fold-case)
