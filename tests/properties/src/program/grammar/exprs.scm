;;; The rules for Exprs alone, in the notation of common.scm.

(prelude
  [note (lambda (n)
          (if (fixnum? n) (begin (vector-set! trace 0 (+ n (* 31 (vector-ref trace 0)))) n) n))]
  [map (lambda (f l) (if (pair? l) (cons (f (car l)) (map f (cdr l))) empty))]
  ;; A result with an error value in it shows nothing else, so most programs print this copy.
  [scrub (lambda (x)
           (if (pair? x)
               (cons (scrub (car x)) (scrub (cdr x)))
               (if (vector? x)
                   (fill (make-vector (vector-length x)) 0 (lambda (i) (scrub (vector-ref x i))))
                   (if (error? x) #\e x))))])

(leaf 1 %predicate
  (one-of not fixnum? boolean? empty? void? ascii-char? error? pair? vector? procedure?))
(leaf 1 %integer? fixnum?)
(leaf 1 %zeros make-vector)

(rule 3 int (call ?%operator (?%operator ?%small ?int) ?%small))
(rule 1 int (procedure-arity (one-of (? (-> A B)) (? (-> A B C)) car vector-set!)))
(rule 1 bool (eq? (if ?bool (error 1) (error 2)) (one-of (error 1) (hide (error 2)) ?int)))
(leaf 1 ints ())
(leaf 1 any (error 7))
(rule 1 A (call (? (-> A B C)) ?B ?C))
(rule 3 A (let ([$x ?A]) (if (error? $x) ?A $x)))

;;; Failures, which may take the place of any expression

(leaf 6 %fault (one-of ?any (hide ?any) #f empty (void)))
(leaf 2 %fault (one-of (error 0) (error 1) (error 255)))
(rule 4 %fault (if ?bool ?int ?any))
(rule 6 %fault (one-of (car ?any) (cdr ?ints) (?%operator ?any ?any) (?%order ?any ?any)
                       (vector-length ?any) (procedure-arity ?any) (make-vector (- ?%count 7))))
(rule 4 %fault (one-of (vector-ref ?vec ?int) (vector-ref ?any ?any) (vector-set! ?vec ?any ?any)
                       (vector-set! ?any ?int 0)))
(rule 4 %fault (one-of (?any ?int) ((? (-> A B))) ((? (-> A)) ?effect) (car ?effect ?int) (cons)))

;;; Definitions that may be read too early

(rule 2 A (letrec ([$read (lambda () $late)]
                   [$early (one-of (error? ($read)) (if ?bool ($read) ?A) (error? $late) $read
                                   (error? ($after)) (error? (hide $after)))]
                   [$late (one-of ?A (if (error? (one-of $late ($read))) ?A ?A))]
                   [$after (lambda () (if (boolean? $early) (begin (note (if $early 1 2)) $late) $early))])
            (one-of ($read) (let ([$seen (note (if (error? ($after)) 1 2))]) $late)
                    (if (procedure? $early) ($early) (if (boolean? $early) ($after) $early)))))
