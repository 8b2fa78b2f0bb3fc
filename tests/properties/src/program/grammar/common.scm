;;; The rules that random programs of both languages grow from. Each language has a file of more.
;;;
;;; (rule WEIGHT TYPE TEMPLATE) makes an expression of a type. A `leaf` is a rule that may be used
;;; when there is no room left to grow. A rule of the form (letrec BINDINGS USE) also serves as a
;;; group of definitions, which the code after it may USE any number of times.
;;;
;;; (types TYPE ...) adds to the types that a variable may be given, and (prelude BINDING ...) to
;;; the definitions that every program begins with.
;;;
;;; Types: int, bool, ints (a list), vec (of ints), effect, any, (pair A B), (box A) and
;;; (-> RESULT ARGUMENT ...). A capital is a type variable. A name with % is a piece of syntax,
;;; which no type variable stands for.
;;;
;;; In a template:
;;;   $name                       is a fresh name
;;;   ?TYPE, (? TYPE)             is any expression of the type
;;;   (one-of TEMPLATE ...)       is one of them
;;;   (with ([USE TYPE] ...) T)   is T, whose holes may be filled by the templates USE
;;;   (with-definitions T)        is T, inside a group of definitions
;;;
;;; Every recursion counts down or walks a list. Its test is true at the end, so that an error
;;; value, which is true, ends it too.

(types int int int int vec vec ints bool any
       (pair A B) (pair A B) (box A) (-> A) (-> A B) (-> A B) (-> A B C))

(prelude
  [trace (vector 0 0)]
  ;; These three give back their argument, by ways that an optimiser cannot all see through.
  [hide (lambda (x) (begin (vector-set! trace 1 (cons x 0)) (car (vector-ref trace 1))))]
  [bounce (lambda (n x) (if (< n 1) x (bounce (- n 1) x)))]
  [recount (lambda (n) (if (< n 1) 0 (+ 1 (recount (- n 1)))))]
  [iota (lambda (n) (if (< n 1) empty (cons n (iota (- n 1)))))]
  [fold (lambda (f a l) (if (pair? l) (fold f (f a (car l)) (cdr l)) a))]
  [filter (lambda (keep? l)
            (if (pair? l)
                (if (keep? (car l)) (cons (car l) (filter keep? (cdr l))) (filter keep? (cdr l)))
                l))]
  [repeat (lambda (n f x) (if (< n 1) x (repeat (- n 1) f (f x))))]
  [compose (lambda (f g) (lambda (x) (f (g x))))]
  [fill (lambda (v i f)
          (if (>= i (vector-length v)) v (begin (vector-set! v i (f i)) (fill v (+ i 1) f))))])

;;; Numbers

(leaf 6 %small (one-of 0 1 2 3 4 5 6))
(leaf 1 %huge (one-of 1152921504606846975 1152921504606846974 1152921504606846971
                      -1152921504606846976 -1152921504606846975 576460752303423488
                      268435455 268435456 -268435456 -268435457 4294967296 2147483647))
(leaf 3 %count ?%small)
(leaf 3 %count (recount ?%small))
(leaf 2 %count (hide ?%small))
(leaf 1 %count (one-of -1 9 (bounce 2 ?%small)))
(leaf 1 %length (one-of 1 2 3 4 5 8 (+ 1 (recount ?%small)) (+ 2 (hide ?%small))))
(leaf 1 %step (one-of 1 1 1 1 1 2 3))
(leaf 1 %order (one-of < <= > >=))
(leaf 1 %operator (one-of + + - *))

(leaf 6 int ?%count)
(leaf 3 int (one-of -1 -2 7 8 9 15 16 100 -128 1000003))
(leaf 2 int (one-of ?%huge (+ ?%huge (recount ?%small)) (hide ?%huge)))
(rule 30 int (?%operator ?int ?int))
(rule 12 int (?%operator ?int (one-of 1 1 -1 0 2 3 5 8 ?%huge)))
(rule 8 int (note ?int))
(rule 4 int (vector-length ?vec))
(rule 10 int (vector-ref ?vec (one-of 0 0 0 0 0 1)))
(rule 4 int (let ([$v ?vec] [$i ?int])
              (if (and (one-of (>= $i 0) (<= 0 $i) (> $i -1) (< -2 $i))
                       (one-of (< $i (vector-length $v)) (>= (vector-length $v) $i)))
                  (vector-ref $v $i)
                  ?int)))
(rule 4 int (let ([$l ?ints]) (if (one-of (pair? $l) (not (empty? $l))) (car $l) ?int)))
(rule 4 int (let ([$x ?any]) (if (?%integer? $x) (with ([$x int]) ?int) ?int)))
(rule 4 int (if ?bool (one-of 1 0 ?int) (one-of 0 -1 ?int)))
(rule 3 int (let ([$a ?int] [$b ?int]) (if (?%order $a $b) (one-of $a (- $b $a)) $b)))
(rule 2 int (let ([$a ?int] [$b ?int] [$c (note ?int)] [$d ?int] [$e ?int] [$f ?int] [$g ?int])
              (+ (note ?int) (- (* $a (+ $b $c)) (+ (- $d $e) (* $f $g))))))

;;; Tests

(leaf 2 bool (one-of #t #f (and) (or)))
(leaf 4 bool (?%order ?int ?int))
(rule 25 bool (?%order ?int ?int))
(rule 8 bool (eq? ?int ?int))
(rule 4 bool (one-of (eq? ?vec ?vec) (eq? ?ints empty) (eq? ?any ?any) (eq? ?bool ?bool)))
(rule 10 bool (?%predicate (one-of ?A ?any)))
(rule 12 bool (one-of (not ?bool) (and ?bool ?bool) (or ?bool ?bool) (or ?bool (and ?bool ?bool))))
(rule 4 bool (let ([$x ?int]) (?%order (?%operator $x (one-of ?%small ?%huge)) (one-of $x ?int))))
(rule 3 bool (let ([$p (cons ?A ?B)])
               (eq? $p (one-of $p (hide $p) (cons (car $p) (cdr $p)) (if ?bool $p (cons 0 0))))))
(rule 2 bool (let ([$make (lambda () (one-of (cons 1 2) (vector 1) #(1)))]) (eq? ($make) ($make))))
(rule 1 bool (let ([$f (? (-> A B))]) (eq? $f (one-of $f (hide $f) 0))))

;;; Data

(leaf 4 ints (one-of empty '(3 1 4) '(-1) (iota ?%count) (iota ?%count)))
(rule 12 ints (cons ?int ?ints))
(rule 6 ints (map (? (-> int int)) ?ints))
(rule 4 ints (filter (? (-> bool int)) ?ints))
(rule 4 ints (let ([$l ?ints]) (if (pair? $l) (cdr $l) $l)))

(leaf 4 vec (one-of (?%zeros ?%length) #(5 6 7) (vector ?int ?int) (vector 1 2 3 4)))
(rule 8 vec (fill (?%zeros ?%length) 0 (? (-> int int))))
(rule 6 vec (vector ?int ?int ?int))
(rule 1 vec (one-of (?%zeros ?%count) (vector) (?%zeros 70)))
(rule 6 vec (let ([$v ?vec]) (with ([$v vec]) (begin ?effect $v))))

(leaf 25 (pair A B) (cons ?A ?B))
(leaf 25 (box A) (one-of (vector ?A) (vector ?A ?A)))

(leaf 4 any (one-of ?int ?bool ?ints ?vec #\a (void) '(1 (#t #\b) #(2 ()))))
(rule 10 any ?A)
(rule 8 any (one-of (cons ?any ?any) (vector ?any ?any) (or ?any ?any) (and ?bool ?any)))
(rule 4 any (let ([$x ?any]) (if (pair? $x) (one-of (car $x) (cdr $x)) $x)))

(leaf 4 (-> int int int) ?%operator)
(leaf 4 (-> bool int int) (one-of ?%order eq?))
(leaf 4 (-> bool A) ?%predicate)
(leaf 4 (-> (pair A B) A B) cons)
(leaf 2 (-> int vec) vector-length)
(leaf 2 (-> int int) note)
(rule 6 (-> A B) (compose (? (-> A C)) (? (-> C B))))

;;; Effects and aliases

(leaf 4 effect (note ?int))
(rule 20 effect (vector-set! ?vec (one-of 0 0 0 0 1) ?int))
(rule 6 effect (let ([$v ?vec]) (vector-set! $v 0 (?%operator (vector-ref $v 0) ?int))))
(rule 4 effect (if ?bool ?effect (void)))

(rule 6 A (one-of (begin ?effect ?A) (begin ?effect ?effect ?A) (let ([$ignored ?effect]) ?A)))
(rule 2 A (let ([$b (? (box A))])
            (with ([$b (box A)] [(vector-set! $b 0 ?A) effect])
              (begin ?effect (one-of (vector-set! $b 0 ?A) ?effect) (vector-ref $b 0)))))
(rule 5 int (let ([$v ?vec] [$i (one-of 0 (recount 0) (recount 1))])
              (let ([$w (one-of $v (hide $v) (if ?bool $v ?vec) (car (cons $v 0)) ?vec)])
                (with ([$v vec] [$w vec])
                  (- (vector-ref $v 0)
                     (begin (one-of (vector-set! $v 0 ?int) ?effect)
                            (one-of (vector-set! $w $i ?int) (vector-set! $w 0 ?int) ?effect)
                            (vector-ref $v (one-of 0 $i))))))))
(rule 2 int (let ([$next (let ([$state (vector ?int)])
                           (lambda () (begin (vector-set! $state 0 (+ (vector-ref $state 0) 1))
                                             (vector-ref $state 0))))])
              (with ([($next) int] [$next (-> int)]) (- ($next) (?%operator ?int ($next))))))

;;; Any type

(rule 12 A (if ?bool ?A ?A))
(rule 1 A (if ?any ?A ?A))
(rule 10 A (let ([$x ?B]) (with ([$x B]) ?A)))
(rule 4 A (let ([$x ?B] [$y ?C]) (with ([$x B] [$y C]) ?A)))
(rule 3 A (let ([$f (? (-> A B))]) (with ([$f (-> A B)]) (if ?bool ($f ?B) (one-of ($f ?B) ?A)))))
(rule 4 A (one-of (hide ?A) (bounce ?%count ?A)))
(rule 4 A (one-of (car (? (pair A B))) (cdr (? (pair B A))) (vector-ref (? (box A)) 0)))
(rule 4 A (one-of ((? (-> A))) ((? (-> A B)) ?B) ((? (-> A B C)) ?B ?C)))
(rule 3 A (one-of (fold (? (-> A A int)) ?A ?ints) (repeat ?%count (? (-> A A)) ?A)))
(rule 1 A (one-of (let ([* +]) ?A) (let () ?A) (begin ?A) (or #f ?A)))
(rule 5 A (with-definitions ?A))

;;; Counted loops

(rule 4 A (letrec ([$up (lambda ($i $n $a)
                          (if (one-of (>= $i $n) (> $i $n) (<= $n $i))
                              $a
                              ($up (+ $i ?%step) $n (with ([$i int] [$a A]) ?A))))])
            ($up (one-of 0 1 ?%count) ?%count ?A)))
(rule 3 A (letrec ([$swap (lambda ($n $a $b)
                            (with ([$n int] [$a A] [$b A])
                              (if (one-of (< $n 1) (<= $n 0) (eq? $n -1))
                                  $a
                                  (if ?bool ($swap (- $n 1) $b $a) ($swap (- $n 1) ?A $a)))))])
            ($swap ?%count ?A ?A)))
(rule 2 A (letrec ([$rows (lambda ($i $n $a)
                            (if (>= $i $n)
                                $a
                                (letrec ([$row (lambda ($j $b)
                                                 (if (> $j $i)
                                                     $b
                                                     ($row (+ $j 1)
                                                           (with ([$i int] [$j int] [$b A]) ?A))))])
                                  ($rows (+ $i 1) $n ($row 0 $a)))))])
            ($rows 0 ?%count ?A)))
;; The counter passes the greatest or the least fixnum.
(rule 2 A (letrec ([$wrap (lambda ($i $left $a)
                            (with ([$i int] [$a A])
                              (if (or (< $left 1) (one-of #f (< $i 0) (> $i ?%huge)))
                                  $a
                                  ($wrap ((one-of + + -) $i (one-of 1 2 ?%huge)) (- $left 1) ?A))))])
            ($wrap ?%huge ?%count ?A)))
(rule 3 ints (letrec ([$wrap (lambda ($v $i $left)
                               (if (or (< $left 1) (one-of (>= $i (vector-length $v)) (< $i 0)))
                                   empty
                                   (cons (vector-ref $v $i)
                                         ($wrap $v (+ $i (one-of 1 ?%huge)) (- $left 1)))))])
               ($wrap ?vec (one-of 0 1 ?%huge) ?%count)))

;;; Loops over vectors, whose indices are mostly in range

(rule 6 A (letrec ([$up (lambda ($v $i $a)
                          (if (one-of (>= $i (vector-length $v)) (>= $i (vector-length $v))
                                      (not (< $i (vector-length $v))) (> $i (vector-length $v))
                                      (>= (+ $i 1) (vector-length $v)))
                              $a
                              (with ([$i int] [$a A] [$v vec] [(vector-set! $v $i ?int) effect]
                                     [(vector-ref $v (one-of $i $i $i (+ $i 1) (- $i 1))) int])
                                (begin (one-of (note (vector-ref $v $i)) ?effect (void))
                                       ($up $v (+ $i ?%step) ?A)))))])
            ($up ?vec (one-of 0 0 0 0 1 1 -1 ?%count) ?A)))
(rule 8 int (let ([$v ?vec])
              (letrec ([$down (lambda ($i $sum)
                                (if (one-of (< $i 0) (< $i 0) (<= $i 0) (eq? $i -1) (< $i -1))
                                    $sum
                                    (with ([$i int] [$sum int] [$v vec])
                                      ($down (- $i 1)
                                             (?%operator (vector-ref $v (one-of $i $i $i (- $i 1) 0))
                                                         (one-of $sum ?int))))))])
                ($down (- (vector-length $v) (one-of 1 1 1 1 0 2)) ?int))))
(rule 10 vec (let ([$n ?%length] [$from ?vec])
               (let ([$v (one-of (?%zeros $n) (?%zeros $n) (?%zeros (+ $n 1)) $from)])
                 (letrec ([$set (lambda ($i)
                                  (if (one-of (eq? $i $n) (>= $i $n) (>= $i $n) (> $i $n))
                                      $v
                                      (with ([$i int] [$from vec] [(vector-ref $v $i) int])
                                        (begin (vector-set! $v (one-of $i $i (- (- $n $i) 1)) ?int)
                                               ($set (+ $i 1))))))])
                   ($set 0)))))
(rule 5 vec (letrec ([$reverse (lambda ($v $i $j)
                                 (if (>= $i $j)
                                     $v
                                     (let ([$x (vector-ref $v $i)])
                                       (begin (vector-set! $v $i (vector-ref $v $j))
                                              (vector-set! $v $j (one-of $x (with ([$x int]) ?int)))
                                              ($reverse $v (+ $i 1) (- $j 1))))))])
              (let ([$w ?vec]) ($reverse $w 0 (- (vector-length $w) (one-of 1 1 1 0))))))
;; The load looks invariant, and the store may or may not change it.
(rule 5 int (letrec ([$loop (lambda ($v $w $n $sum)
                              (if (< $n 1)
                                  $sum
                                  (let ([$x (vector-ref $v (one-of 0 0 1))])
                                    (with ([$x int] [$n int] [(vector-set! $w 0 ?int) effect])
                                      (begin (one-of (vector-set! $w 0 (+ $x $n)) ?effect)
                                             ($loop $v $w (- $n 1) (+ $sum $x)))))))])
              (let ([$u ?vec]) ($loop $u (one-of $u ?vec) ?%count 0))))

;;; Recursion

(rule 5 A (letrec ([$self (lambda ($n $x)
                            (with ([$n int] [$x B])
                              (if (< $n 1) ?A (with ([($self (- $n ?%step) ?B) A]) ?A))))])
            ($self ?%count ?B)))
(rule 12 int (letrec ([$tree (lambda ($n $x)
                               (with ([$n int] [$x B])
                                 (if (< $n (one-of 1 2))
                                     (one-of $n 1 ?int ?int)
                                     (?%operator (one-of ($tree (- $n 1) $x) ($tree (- $n 1) ?B) ?int)
                                                 (one-of ($tree (- $n 2) $x) ($tree (- $n 1) ?B))))))])
               ($tree ?%count ?B)))
(rule 5 int (letrec ([$sum (lambda ($l)
                             (if (one-of (not (pair? $l)) (or (empty? $l) (error? $l)))
                                 ?int
                                 (with ([(car $l) int])
                                   (one-of (?%operator ?int ($sum (cdr $l)))
                                           (?%operator ($sum (cdr $l)) ?int)
                                           (if ?bool ($sum (cdr $l)) (+ 1 ($sum (cdr $l))))))))])
              ($sum ?ints)))
(rule 2 int (letrec ([$nest (lambda ($n $x)
                              (with ([$x int])
                                (if (< $n 2) ?int ($nest (- $n 2) ($nest (- $n 1) ?int)))))])
              ($nest ?%count ?int)))
(rule 12 ints (letrec ([$build (lambda ($n $x)
                                 (with ([$n int] [$x B])
                                   (if (< $n 1) ?ints (cons ?int ($build (- $n 1) (one-of $x ?B))))))])
                ($build ?%count ?B)))
(rule 8 ints (letrec ([$merge (lambda ($a $b)
                                (if (and (pair? $a) (pair? $b))
                                    (if (?%order (car $a) (car $b))
                                        (cons (car $a) ($merge (cdr $a) $b))
                                        (cons (car $b) ($merge $a (cdr $b))))
                                    (if (empty? $a) $b $a)))])
               ($merge ?ints ?ints)))
(rule 8 any (letrec ([$grow (lambda ($n)
                              (with ([$n int])
                                (if (< $n 2) ?any ((one-of cons vector) ($grow (- $n 1)) ($grow (- $n 2))))))])
              ($grow ?%count)))
(rule 4 A (letrec ([$ping (lambda ($n $x)
                            (with ([$n int] [$x B])
                              (if (< $n 1) ?A (with ([($pong ?C (- $n 1)) A]) (one-of ?A ($pong ?C (- $n 1)))))))]
                   [$pong (lambda ($y $n)
                            (with ([$n int] [$y C] [($ping (- $n 1) ?B) A])
                              (if (< $n 1)
                                  ($ping 0 ?B)
                                  (one-of ?A (if ?bool ($ping (- $n 1) ?B) ($pong ?C (- $n 1)))))))])
            (one-of ($ping ?%count ?B) (if ?bool ($ping ?%count ?B) ($pong ?C ?%count)))))
(rule 2 A (letrec ([$many (lambda ($n $a $b $c $d $e $f $g $h $i $j $k $l)
                            (with ([$a A] [$b A] [$c int] [$f int] [$h B] [$l int])
                              (if (< $n 1)
                                  (begin (note (+ (- $c $d) (* $e (- $f (+ $g (* $k $l)))))) $a)
                                  (one-of ($many (- $n 1) $b $a $d $e $f $g $k $i $j $h $l ?int)
                                          (hide ($many (- $n 1) ?A $a $l $c $d $e $f $j $h $i $g $k))
                                          ((hide $few) (- $n 1) $b $k $j)))))]
                   [$few (lambda ($n $a $x $y)
                           ((one-of $many (hide $many)) $n $a $a $x 1 $n 2 $x $y $y $y 3 $n))])
            ($many ?%count ?A ?A ?int ?int 3 4 ?int ?B ?B ?B 5 ?int)))

;;; Closures that escape, and procedures that take procedures

(rule 2 A (letrec ([$cps (lambda ($n $k)
                           (with ([$n int])
                             (if (< $n 1)
                                 ($k ?B)
                                 ($cps (- $n 1) (lambda ($x) ($k (with ([$x B]) ?B)))))))])
            ($cps ?%count (? (-> A B)))))
(rule 3 A (letrec ([$apply (lambda ($f $g $n $x)
                             (if (< $n 1)
                                 ($g $x)
                                 (one-of ($apply $f $g (- $n 1) ($f $x))
                                         ($apply $g $f (- $n 1) ($f $x))
                                         ($f ($apply $f (? (-> A A)) (- $n 1) $x)))))])
            ($apply (? (-> A A)) (? (-> A A)) ?%count ?A)))
(rule 2 A (letrec ([$x ?B]
                   [$even (lambda ($n) (if (< $n 1) (cons (with ([$x B]) ?A) $odd) ($odd (- $n 1))))]
                   [$odd (lambda ($n) (if (< $n 1) (cons (with ([$x B]) ?A) $even) ($even (- $n 1))))])
            (car ((cdr ((one-of $even (hide $odd)) ?%count)) ?%count))))
(rule 2 A (letrec ([$stream (lambda ($x) (cons $x (lambda () ($stream (with ([$x A]) ?A)))))])
            (car (repeat ?%count (lambda ($s) ((cdr $s))) ($stream ?A)))))
;; The procedure is only handed down, and perhaps never called.
(rule 2 A (letrec ([$left (lambda ($f $n) (if (< $n 1) 0 (+ ($left $f (- $n 2)) ($right $f (- $n 1)))))]
                   [$right (lambda ($f $n)
                             (if (< $n 1) (one-of 1 ($f 0)) (- ($right $f (- $n 2)) ($left $f (- $n 1)))))]
                   [$make (lambda ($x)
                            (letrec ([$self (lambda ($n)
                                              (if (< $n 1) $x (+ ($self (- $n 1)) ($left $self 0))))])
                              $self))])
            (begin (note (+ ($right (? (-> int int)) ?%count) ((hide ($make ?int)) ?%count))) ?A)))
(rule 3 A (letrec ([$f (? (-> A B C))]) ($f ?B ?C)))
