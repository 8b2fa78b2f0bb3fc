;;; The rules for Scheme alone, in the notation of common.scm.
;;;
;;; An int is of any size. The further types are flo, num (any real number) and (node A B), a record.

(types flo flo flo num num num (node A B) (node A B))

(prelude
  [empty '()]
  [empty? (lambda (x) (null? x))]
  [error? error-object?]
  [void (lambda () (if #f #f))]
  [note (lambda (n)
          (when (exact-integer? n)
            (vector-set! trace 0 (modulo (+ n (* 31 (vector-ref trace 0))) 1000000007)))
          n)]
  [attempt (lambda (thunk) (guard (e [else (list 'raised e)]) (thunk)))]
  ;; A copy that has only what `write` is specified for.
  [scrub (lambda (x)
           (cond [(pair? x) (cons (scrub (car x)) (scrub (cdr x)))]
                 [(vector? x)
                  (fill (make-vector (vector-length x) 0) 0 (lambda (i) (scrub (vector-ref x i))))]
                 [(node? x) (list 'node (scrub (left x)) (scrub (right x)))]
                 [(and (number? x) (inexact? x) (< 0 (abs x) +inf.0)) (list 'inexact (exact x))]
                 [(or (number? x) (boolean? x) (symbol? x) (null? x) (char? x)) x]
                 [else 'other]))])

(leaf 1 %predicate
  (one-of not boolean? null? pair? vector? procedure? symbol? char? number? exact-integer? node? point?))
(leaf 1 %integer? exact-integer?)
(leaf 1 %zeros (lambda ($n) (make-vector $n 0)))

;;; Integers, in and out of the fixnums

(leaf 1 %big (one-of 1152921504606846976 -1152921504606846977 2305843009213693952
                     9223372036854775808 -18446744073709551616 9007199254740993 1073741824))
(leaf 1 %divisor (one-of 1 2 3 4 7 8 1024 -1 -1 -2 -3 -4 ?%huge ?%big (hide 2) (hide -1) (hide -5)))
(leaf 1 %divide (one-of quotient remainder modulo))

(leaf 1 int ?%big)
(rule 20 int (?%divide ?int ?%divisor))
(rule 6 int (let ([$d ?int]) (if (zero? $d) ?int (?%divide (one-of ?int ?%huge) $d))))
(rule 8 int (one-of (- ?int) (abs ?int) (max ?int ?int) (min ?int ?int) (square ?int)
                    (?%operator ?int ?int ?int) (apply ?%operator ?int ?ints) (length ?ints)))
(rule 6 int (let ([$far (one-of ?%huge ?%big)]) (- (+ ?int $far) $far)))
(rule 3 int (let ([$x ?num]) (if (< -1.0e30 $x 1.0e30) (exact (floor $x)) ?int)))
(rule 4 int (vector-ref ?vec (one-of (modulo ?int 2) (remainder ?int 2) (quotient ?%count 4))))
(rule 4 A (let ([$start (one-of ?%huge (hide ?%huge) ?%big)])
            (do ([$i (- $start ?%small) (+ $i ?%step)] [$a ?A (with ([$i int] [$a A]) ?A)])
                (((one-of > >=) $i (one-of $start (+ $start 2))) (note $i) $a))))
(rule 3 A (let ([$end (one-of ?%huge (hide ?%huge))])
            (do ([$i (+ $end ?%small) (- $i ?%step)] [$a ?A (with ([$i int] [$a A]) ?A)])
                (((one-of < <=) $i $end) (note $i) $a))))
(rule 4 int (letrec ([$power (lambda ($n $x)
                               (if (<= $n 0) ?int (?%operator $x ($power (- $n 1) $x))))])
              ($power ?%count (one-of ?%huge ?int))))

;;; Floats, alone and mixed with exact numbers

(leaf 6 %float (one-of 0.0 1.0 -1.0 0.5 2.0 -2.5 0.1 3.0 100.25))
(leaf 2 %float (one-of -0.0 -0.0 +nan.0 +inf.0 -inf.0 1.0e308 5.0e-324 9007199254740992.0
                       1152921504606846976.0 -1152921504606846976.0))
(leaf 1 %arithmetic (one-of + + - * /))
(leaf 1 %comparison (one-of = < <= > >=))

(leaf 6 flo (one-of ?%float ?%float (hide ?%float) (inexact ?%count)))
(rule 50 flo (?%arithmetic ?flo ?flo))
(rule 30 flo (one-of (?%arithmetic ?flo ?num) (?%arithmetic ?num ?flo)
                     (?%arithmetic ?flo (one-of 0 1 -1 2)) (?%arithmetic (one-of 0 1 ?int) ?flo)))
(rule 15 flo (one-of (- ?flo) (abs ?flo) (sqrt (abs ?flo)) (inexact ?num) (square ?flo) (floor ?flo)
                     (?%arithmetic ?flo ?num ?num)))
(rule 6 flo (let ([$a ?flo] [$b ?flo]) (if (?%comparison $a $b) $a $b)))
(rule 8 flo (let ([$p (make-point ?flo ?num)])
              (with ([(point-x $p) flo] [(point-y $p) num]) (?%arithmetic (point-x $p) ?flo))))
(rule 8 flo (let ([$v (make-vector ?%length (one-of 0 ?flo))])
              (do ([$i 0 (+ $i 1)] [$sum 0.0 (+ $sum (vector-ref $v (one-of $i 0)))])
                  ((= $i (vector-length $v)) $sum)
                (with ([$i int] [$sum flo] [(vector-ref $v $i) num]) (vector-set! $v $i ?flo)))))
(rule 10 flo (letrec ([$step (lambda ($n $x $y)
                               (with ([$n int] [$x flo] [$y flo])
                                 (if (or (< $n 1) (one-of #f (?%comparison $x $y)))
                                     (one-of $x ?flo)
                                     (one-of ($step (- $n 1) $y ?flo)
                                             ($step (- $n 1) (?%arithmetic $x $y) (one-of $x ?flo))
                                             (?%arithmetic $y ($step (- $n 1) ?flo $x))))))])
               ($step ?%count ?flo ?flo)))

(leaf 6 num (one-of ?int ?flo))
(rule 30 num (one-of ?int ?flo (if ?bool ?int ?flo)))
(rule 40 num (?%operator ?num ?num))
(rule 10 num (one-of (/ ?num ?%divisor) (- ?num) (abs ?num) (?%divide (inexact ?%count) ?%divisor)
                     (?%divide (if ?bool ?int 6.0) (one-of ?%divisor 2.0)) (max ?int ?num)))
;; It starts exact, and may turn inexact.
(rule 20 num (do ([$i 0 (+ $i 1)]
                  [$sum (one-of 0 1 ?int) (?%operator $sum (with ([$i int] [$sum num]) (one-of ?flo ?num)))])
                 ((>= $i ?%small) $sum)))
(rule 10 num (letrec ([$total (lambda ($n)
                                (with ([$n int])
                                  (if (< $n 1) ?num (?%operator ?num ($total (- $n 1))))))])
               ($total ?%count)))
;; The counter need not be exact.
(rule 3 A (let ([$end (one-of ?%count 2.5 (hide 3.0))])
            (do ([$x (one-of 0 0.0 (hide 0.5)) (+ $x (one-of 1 1 0.75))] [$a ?A (with ([$x num] [$a A]) ?A)])
                ((not (?%order $x $end)) $a)
              (when (> $x 9) (raise $x)))))

(rule 30 bool (one-of (?%comparison ?flo ?flo) (?%comparison ?num ?num) (?%comparison ?flo ?int)
                      (?%comparison (one-of ?%huge 9007199254740993 0) ?flo) (= ?int ?int)
                      (?%comparison ?num ?num ?num) (eqv? ?num ?num)))
(rule 8 bool (let ([$x ?num] [$y ?flo])
               (if (?%comparison $x $y) (?%comparison $y $x) (?%comparison $x (one-of $x $y)))))
(rule 10 bool (one-of ((one-of zero? positive? negative? exact? inexact? nan?) ?num)
                      ((one-of even? odd?) ?int)))
(leaf 3 any (one-of ?flo 'a 'b))
(leaf 4 (-> flo flo flo) ?%arithmetic)
(leaf 4 (-> num num num) ?%operator)

;;; Assignment and mutation

(rule 14 A (let ([$x ?A])
             (with ([$x A] [(set! $x ?A) effect] [(begin (set! $x ?A) $x) A])
               (begin ?effect (one-of $x ?A)))))
(rule 5 A (let ([$x ?B])
            (let ([$get (lambda () $x)] [$put (lambda ($new) (set! $x $new))])
              (with ([$x B] [($get) B] [((one-of $put (hide $put)) ?B) effect]) (begin ?effect ?A)))))
(rule 5 A (let ([$x ?A])
            (with ([$x A])
              (one-of (for-each (lambda ($i) (with ([$i int]) (when ?bool (set! $x ?A)))) ?ints)
                      (let $loop ([$i ?%count])
                        (unless (< $i 1) (with ([$i int]) (set! $x ?A)) ($loop (- $i 1))))))
            $x))
(rule 6 num (let ([$x ?num]) (?%operator $x (begin (set! $x (with ([$x num]) ?num)) $x) $x)))
(rule 3 A (letrec ([$state ?A]
                   [$swap (lambda ($new) (let ([$old $state]) (set! $state $new) $old))])
            (one-of $state ($swap ?A))))
(rule 2 A (letrec ([$f (? (-> A B))]
                   [$patch (lambda () (when ?bool (set! $f (? (-> A B)))))])
            (begin ($patch) ($f ?B))))

;; A recursive procedure assigns to a variable of the one around it, which may be entered again.
(rule 4 A (letrec ([$outer (lambda ($depth $x)
                             (define ($walk $n)
                               (with ([$n int] [$x A])
                                 (cond [(> $n 1) ($walk (- $n 1)) ?effect ($walk (- $n 2))]
                                       [(and (> $depth 0) ?bool)
                                        (one-of ?A ($outer (- $depth 1) ?A) ((hide $outer) 0 ?A))]
                                       [else (set! $x ?A)])))
                             ($walk ?%count)
                             $x)])
            ($outer (one-of 0 1) ?A)))

(leaf 25 (node A B) (make-node ?A ?B))
(rule 3 A (one-of (left (? (node A B))) (right (? (node B A))) (point-y (make-point ?B ?A))))
(rule 5 A (let* ([$r (? (node A B))] [$s (one-of $r (hide $r) (if ?bool $r (? (node A B))))])
            (with ([$r (node A B)] [(set-left! $s ?A) effect] [(set-right! $r ?B) effect])
              (begin ?effect (one-of (set-left! $s ?A) ?effect) (left $r)))))
(rule 3 A (let* ([$p (cons ?A ?B)] [$q (one-of $p (hide $p) (if ?bool $p (cons ?A ?B)))])
            (with ([$p (pair A B)] [(set-car! $q ?A) effect] [(set-cdr! $q ?B) effect])
              (begin ?effect (one-of (set-car! $q ?A) ?effect) (car $p)))))
(rule 5 ints (let ([$head (list ?int)])
               (do ([$l ?ints (cdr $l)] [$tail $head (cdr $tail)]) ((null? $l) $head)
                 (set-cdr! $tail (list (with ([(car $l) int] [(car $tail) int]) ?int))))))
(rule 8 ints (one-of (list ?int ?int) (append ?ints ?ints) (reverse ?ints)))

;;; Continuations

(leaf 1 %wind (lambda () ?effect))

(rule 6 A (call/cc (lambda ($k)
                     (with ([(when ?bool ($k ?A)) effect] [(if ?bool ($k ?A) ?int) int])
                       (one-of (begin ?effect ?A) (if ?bool ((one-of $k (hide $k)) ?A) ?A))))))
(rule 5 A (block $out
            (with ([(when ?bool (break $out ?A)) effect])
              (one-of (for-each (lambda ($i) (with ([$i int]) (when ?bool (break $out ?A)))) ?ints)
                      (block $in (with ([(unless ?bool (break $in)) effect]) (begin ?effect ?effect)))
                      ?effect))
            ?A))
(rule 3 A (let ([$x ?A])
            (with ([$x A])
              (block $out (set! $x ?A) (when ?bool (break $out)) (set! $x ?A)))
            $x))
(rule 4 A (dynamic-wind ?%wind (lambda () ?A) ?%wind))
(rule 2 A (block $out (dynamic-wind ?%wind (lambda () (if ?bool (break $out ?A) ?A)) ?%wind)))

;; Whatever passes through $mark is run again with another value, twice.
(rule 8 A (let ([$again #f] [$turns 0])
            (let* ([$mark (lambda ($x) (call/cc (lambda ($k) (set! $again $k) $x)))]
                   [$result (with ([($mark ?B) B] [$turns int])
                              (one-of (let ([$y ($mark ?B)]) (with ([$y B]) ?A))
                                      (dynamic-wind ?%wind (lambda () ($mark ?B) ?A) ?%wind)
                                      (let ([$z ?A]) ($mark ?B) (with ([$z A]) (set! $z ?A)) $z)
                                      (let ([$n 0] [$y ($mark ?B)] [$f (? (-> A int))])
                                        (set! $n (+ $n 1))
                                        ($f (note $n)))
                                      ?A))])
              (set! $turns (+ $turns 1))
              (if (and $again (< $turns 3)) ($again ?B) $result))))
;; A store is not undone by going back to before it.
(rule 4 A (let* ([$r (make-node ?A 0)] [$v (vector ?A)]
                 [$k (call/cc (one-of values (lambda ($k) $k)))])
            (with ([(left $r) A] [(vector-ref $v 0) A])
              (one-of (set-left! $r ?A) (vector-set! $v 0 ?A)))
            (set-right! $r (+ (right $r) 1))
            (if (< (right $r) 3) ($k $k) (one-of (left $r) (vector-ref $v 0)))))
;; Each return makes its own object, and leaves the earlier ones as they were.
(rule 30 any (let ([$again #f] [$seen '()])
               (let* ([$mark (lambda ($x) (call/cc (lambda ($k) (when ?bool (set! $again $k)) $x)))]
                      [$result (one-of (map $mark ?ints)
                                       (vector ?flo ($mark ?int) ($mark ?int))
                                       (make-node ($mark ?int) ?num)
                                       (let $build ([$n ?%count])
                                         (if (< $n 1) '() (cons ($mark $n) ($build (- $n 1)))))
                                       (let $sum ([$n ?%count])
                                         (if (< $n 1) 0 (+ ($mark $n) ($sum (- $n 1))))))])
                 (set! $seen (cons $result $seen))
                 (if (and $again (< (length $seen) 3)) ($again ?num) $seen))))

;;; Exceptions

(rule 6 A (guard ($e [(symbol? $e) ?A] [(one-of else (error-object? $e)) ?A])
            (with ([(when ?bool (raise 'a)) effect])
              (begin (one-of ?effect (when ?bool ?%fault)) ?A))))
(rule 3 A (guard ($e [(node? $e) (left $e)]) (if ?bool (raise (make-node ?A 0)) ?A)))
(rule 3 A (let ([$x ?A]) (guard ($e [else $x]) (set! $x ?A) ?%fault (set! $x ?A) $x)))
(rule 2 A (with-exception-handler
           (lambda ($e) (if (point? $e) ?A (raise $e)))
           (lambda () (with ([(raise-continuable (make-point 0 0)) A]) (begin ?effect ?A)))))
(rule 2 A (guard ($e [else ?A])
            (letrec ([$read (lambda () $late)] [$early (when ?bool ($read))] [$late ?A]) ($read))))

(leaf 6 %fault (one-of ?any (hide ?any) #f '() 'a 1.5))
(leaf 2 %fault (one-of (raise 'b) (raise ?int) (error 'failed ?int)))
(rule 4 %fault (if ?bool ?int ?any))
(rule 8 %fault (one-of (car ?any) (cdr ?ints) (?%arithmetic ?any ?any) (?%comparison ?any ?num)
                       (vector-length ?any) (left ?any) (point-x (? (node A B))) (set-car! ?any 0)
                       (?%divide ?num (one-of 0 ?num)) (/ ?int 0) (exact ?flo) (* 0 ?any) (+ ?any 0)))
(rule 4 %fault (one-of (vector-ref ?vec ?num) (vector-ref ?any ?any) (vector-set! ?vec ?int 0)))
(rule 4 %fault (one-of (?any ?int) ((? (-> A B))) (apply (? (-> A B)) ?ints) (apply + ?any)))

;;; Arguments and results

(rule 3 A (letrec ([$rest (lambda ($x . $more) (with ([$x B] [$more ints]) ?A))])
            (one-of ($rest ?B) ($rest ?B ?int ?int) (apply $rest ?B ?ints) ((hide $rest) ?B ?int))))
(rule 3 A (letrec ([$cases (case-lambda
                             [() ($cases ?B)]
                             [($x) (with ([$x B]) (one-of ?A ($cases $x ?int)))]
                             [($x . $more) (with ([$x B] [$more ints]) ?A)])])
            (one-of ($cases) ($cases ?B) ($cases ?B ?int ?int) (apply $cases ?B ?ints)
                    ((hide $cases)) ((hide $cases) ?B ?int))))
(rule 6 (-> A B) (one-of (lambda $all (with ([(car $all) B]) ?A))
                         (case-lambda [($x $y) $y] [($x) (with ([$x B]) ?A)])))
(rule 2 A (one-of (apply (? (-> A B C)) ?B (list ?C))
                  (call-with-values (lambda () (values ?B ?C)) (? (-> A B C)))))
(rule 4 A (let-values ([($x $y) (one-of (values ?B ?C)
                                        (if ?bool (values ?B ?C) (values ?B ?C))
                                        (call/cc (lambda ($k) ($k ?B ?C)))
                                        (do ([$n ?%count (- $n 1)] [$b ?B ?B]) ((< $n 1) (values $b ?C))))])
            (with ([$x B] [$y C]) ?A)))
(rule 2 A (let-values ([($x . $more) (one-of (values ?B) (values ?B ?int ?int) (apply values ?B ?ints))])
            (with ([$x B] [$more ints]) ?A)))

;; Counts on both sides of those that a listed procedure takes one by one.
(leaf 1 %variadic (one-of + * - (lambda $all (fold + 0 $all))
                          (case-lambda [() 0] [($a $b) (- $a $b)] [($a $b $c $d $e) (- $e $a)]
                                       [($a . $more) (- (length $more) $a)])
                          (lambda ($a $b $c $d $e . $more) (+ $e (length $more)))))
(rule 5 int (let ([$f (one-of ?%variadic (hide ?%variadic) (if ?bool ?%variadic ?%variadic))])
              (one-of ($f ?int) ($f ?int ?int) ($f ?int 2 ?int) ($f ?int 2 3 ?int) ($f 1 2 3 ?int ?int)
                      ($f ?int 2 3 4 5 ?int) (apply $f ?int ?ints) (apply $f 1 2 3 4 ?ints))))
;; A rest list that is only taken apart, and the uses that need it whole or make it fail.
(rule 10 int (letrec ([$optional
                       (lambda ($x . $more)
                         (with ([$x int]
                                [(if (null? $more) ?int (car $more)) int]
                                [(length $more) int]
                                [(apply ?%variadic $x $more) int])
                           (one-of ?int
                                   (let ([$next (one-of (if (null? $more) $more (cdr $more))
                                                        (if (pair? $more) (cdr $more) '())
                                                        (if (pair? $more) (cdr $more) '(7))
                                                        $more (cdr $more))])
                                     (one-of (if (pair? $next) (car $next) ?int) (length $next)
                                             (apply + ?int $next)))
                                   (if (and (pair? $more) (pair? (cdr $more))) (cadr $more) ?int)
                                   (one-of (car $more) (cadr $more) (length (cddr $more)))
                                   (if (pair? $more) (begin (set-car! $more ?int) (car $more)) ?int)
                                   ((lambda () (length $more)))
                                   (begin (set! $more ?ints) (length $more)))))])
               (one-of ($optional ?int) ($optional ?int ?int) ($optional 1 ?int ?int)
                       ($optional 1 2 3 4 ?int ?int) (apply $optional ?int ?ints)
                       ((hide $optional) ?int) ((hide $optional) 1 ?int ?int)
                       ((hide $optional) 1 2 3 ?int ?int))))
(rule 4 (-> A B) (let ([$f (? (-> A B))]) (lambda $all (apply $f $all))))
(rule 3 (-> A B C) (let ([$f (? (-> A B C))]) (lambda ($x . $more) (apply $f $x $more))))

;;; Long cases

;; Dense ones, with gaps, with a key twice, and with one far from the rest.
(rule 4 A (case (one-of ?%count (modulo ?int 10) ?int ?any)
            [(0) ?A] [(1 5) ?A] [(one-of (2) (2 -2) (0) (2 40) (2 100000)) ?A] [(3 7) ?A] [(4 8) ?A]
            [else ?A]))
(rule 3 int (case (one-of ?any (hide (one-of #\a #\b #\d #\g #\h #\i 'a 97)))
              [(#\b) 1] [(#\c #\h) ?int] [(#\d) ?int] [(one-of (#\e #\g) (#\e a) (#\e #\z)) 4]
              [(#\f) ?int] [else 0]))

(rule 3 A (case (one-of ?int ?%count (modulo ?int 12) ?num ?any)
            [(0) ?A] [(1 9) ?A] [(2 -1 100) ?A] [(4 5 6) ?A] [(8 1 -128) ?A]
            [(one-of (7) (1152921504606846975 -1152921504606846976) (1.0 a 1152921504606846976)) ?A]
            [else ?A]))
(rule 4 int (case (one-of ?any (hide (one-of 'a 'c 'f 'h 'z #\a #\d #\z 3)))
              [(a) 1] [(b c) ?int] [(#\a #\b) 3] [(d e f) 4] [(#\c #\d #\e) ?int] [(g h #t ()) 6]
              [(one-of (i) (0 1 2 3 4)) 7] [else 8]))
