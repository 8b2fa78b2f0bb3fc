;;; The rules for programs that drop structures, in the notation of common.scm.
;;;
;;; A thing is a watched structure, and a stream an endless one whose every pair is watched.
;;; `(observe)` prints which of them are still held. The rules put it wherever a life could have
;;; been made too long: after a last use, and inside calls, captures and handlers.

(types thing thing thing thing thing stream stream int bool
       (pair A B) (box A) (node A B) (-> A) (-> A) (-> A B) (-> A B C))

(prelude
  [shelf (vector #f #f)]
  [kept #f]
  [fuel 12]
  [spend (lambda () (set! fuel (- fuel 1)) (> fuel 0))]
  [setting (make-parameter #f)]
  [total 0]
  [weigh (lambda (x) (if (pair? x) (car x) (vector-ref x 0)))]
  [note (lambda (n) (set! total (modulo (+ n (* 31 total)) 1009)) n)]
  ;; These two give back their argument, by ways that an optimiser cannot all see through.
  [hide (lambda (x)
          (vector-set! shelf 0 x)
          (vector-set! shelf 1 #f)
          (let ([y (vector-ref shelf 0)]) (vector-set! shelf 0 #f) y))]
  [bounce (lambda (n x) (if (< n 1) x (bounce (- n 1) x)))]
  [from (lambda (n) (watch (cons n (delay (from (+ n 1))))))]
  [skip (lambda (s n) (if (< n 1) (begin (observe) s) (skip (force (cdr s)) (- n 1))))]
  [repeat (lambda (n f x) (if (< n 1) x (repeat (- n 1) f (f x))))]
  [twice (lambda (f) (f) (f))])

(leaf 1 %trial (write (guard ($e [else (observe) 'raised]) (note ?int) (observe) total)))
(leaf 1 %trial (write (block $out (with-exception-handler (lambda ($e) ($out 'raised))
                                                          (lambda () (+ ?int total))))))
(leaf 1 %fault (one-of (raise 0) (raise ?thing) (error 'fault ?thing) (car (hide 0))))
(leaf 1 %count (one-of 1 2 3 (hide 2)))

;;; Structures, and their uses

(leaf 6 thing (watch (one-of (list 1) (list 2) (vector 3) (vector 4) (large))))
(leaf 1 stream (from ?%count))
(rule 30 stream (skip ?stream ?%count))
(rule 10 stream (force (cdr ?stream)))
(rule 4 thing ?stream)
(leaf 1 (pair A B) (cons ?A ?B))
(leaf 1 (box A) (vector ?A))
(leaf 1 (node A B) (make-node ?A ?B))

(leaf 2 int (one-of 0 1 2))
(leaf 6 int (weigh ?thing))
(leaf 6 int (begin (observe) 1))
(leaf 2 int (car (skip ?stream ?%count)))
(rule 60 int (+ ?int ?int))
(rule 30 int (+ (weigh ?thing) (begin (observe) ?int)))
(leaf 1 bool (one-of (pair? ?thing) (vector? ?thing) (eq? ?thing ?thing) (< ?int 2)))
(leaf 6 effect (observe))
(leaf 4 effect (note ?int))
(leaf 4 effect (note (weigh ?thing)))
(leaf 1 effect (set! kept (one-of ?thing #f #f)))

;;; Variables and order

(rule 30 A (let ([$x ?B]) (with ([$x B]) ?A)))
(rule 30 A (let ([$x ?thing] [$y ?thing]) (with ([$x thing] [$y thing]) ?A)))
(rule 30 A (begin ?effect ?effect ?A))
(rule 10 A (let ([$x ?A]) ?effect $x))
(rule 10 A (if ?bool ?A ?A))
(rule 4 A (one-of (hide ?A) (bounce ?%count ?A)))
(rule 10 A (let* ([$test ?bool] [$x ?int]) (observe) (if $test ?A ?A)))
(rule 12 A (let* ([$x (hide ?thing)] [$test (pair? $x)]) (observe) (if $test ?A ?A)))
(rule 4 A (let ([$x (cons ?thing ?A)]) (let ([$y (cdr $x)]) ?effect (if ?bool $y ?A))))
(rule 10 A (let ([$x ?B]) (with ([$x B] [(set! $x ?B) effect]) (begin ?effect ?A))))
(rule 4 A (let ([$x (cons ?B 0)])
            (with ([(car $x) B] [(set-car! $x ?B) effect]) (begin ?effect ?A))))
(rule 4 A (let-values ([($x $y) (values ?thing ?B)]) (with ([$x thing] [$y B]) ?A)))
(rule 2 A (let-values ([($x . $y) (values ?thing ?thing ?thing ?thing)])
            (with ([$x thing] [(car $y) thing]) ?A)))

;;; Procedures: known and unknown, called once and many times

(rule 10 A ((? (-> A B)) ?B))
(rule 14 A (let ([$x ?thing] [$y ?thing])
             ((one-of (hide (lambda () (note (weigh $x)) (with ([$y thing]) (begin ?effect ?A))))
                      (bounce 1 (lambda () (note (weigh $x)) (observe) (note (weigh $y)) ?A))))))
(rule 6 A (let ([$f (lambda ($x) (with ([$x thing]) ?A))]) ($f ?thing) ($f ?thing)))
(rule 4 A (twice (? (-> A))))
(rule 4 A (repeat ?%count (? (-> A A)) ?A))
(rule 4 A (apply (? (-> A B C)) ?B (list ?C)))
(rule 4 A (((one-of hide values) (case-lambda [($x) (with ([$x thing]) ?A)]
                                              [($x . $rest) (with ([(car $rest) thing]) ?A)]))
           ?thing ?thing))
(rule 6 effect (for-each (lambda ($x) (with ([$x thing]) ?effect)) (list ?thing ?thing ?thing)))
(rule 2 A (car (map (lambda ($x) (with ([$x thing]) ?A)) (list ?thing ?thing))))
(rule 3 A (let ([$p (delay ?A)]) ?effect (force $p) ?effect (force $p)))

;;; Loops and recursion

(rule 10 A (let $loop ([$i ?%count] [$x ?B])
             (with ([$x B] [$i int]) (if (< $i 1) ?A (begin ?effect ($loop (- $i 1) ?B))))))
(rule 6 int (let $down ([$i ?%count] [$x ?thing])
              (with ([$x thing]) (if (< $i 1) ?int (+ ?int ($down (- $i 1) ?thing) ?int)))))
(rule 4 A (letrec ([$even (lambda ($i $x)
                            (with ([$x thing]) (if (< $i 1) ?A ($odd (- $i 1) ?thing))))]
                   [$odd (lambda ($i $x) (with ([$x thing]) (begin ?effect ($even $i ?thing))))])
            ($even ?%count ?thing)))
;; A variable that a recursion assigns, whose life ends in its maker or in the callee. The maker is
;; hidden, since one that is inlined beside a capture keeps its cell.
(rule 20 int (+ ((hide (lambda ()
                         (let ([$found (list 0)])
                           (let $walk ([$i ?%count])
                             (when (> $i 0)
                               ($walk (- $i 1))
                               (set! $found (watch (list $i)))
                               ($walk (- $i 2))))
                           (one-of (weigh $found) (+ (weigh $found) ?int))))))
                (begin (observe) ?int)))
(rule 10 int ((hide (lambda ()
                      (let ([$found (list 0)])
                        (let $walk ([$i ?%count])
                          (cond [(> $i 0)
                                 (set! $found ?thing)
                                 (+ ($walk (- $i 1)) (begin (observe) 1))]
                                [else (weigh $found)])))))))

;;; Continuations

(rule 12 A (call/cc (lambda ($k) (with ([($k ?A) effect]) ?A))))
(rule 12 A (let ([$x ?thing])
             (call/cc (lambda ($k) (set! kept $k) (note (weigh $x)) ?effect ?A))))
(rule 4 A (call/cc (hide (lambda ($k) (set! kept $k) (with ([($k ?A) effect]) ?A)))))
(rule 6 A (let* ([$again #f] [$x (call/cc (lambda ($k) (set! $again $k) ?B))])
            (with ([$x B]) (begin ?effect (if (spend) ($again ?B) ?A)))))
(rule 6 A (let $loop ([$i ?%count] [$out ?thing])
            (call/cc (lambda ($k)
                       (hide $out)
                       (if (< $i 1)
                           (let ([$x ?A]) (observe) ($k $x))
                           ($loop (- $i 1) (cons $k ?thing)))))))
(rule 8 A (dynamic-wind (lambda () ?effect) (lambda () ?A) (lambda () ?effect)))
(rule 4 A (parameterize ([setting ?thing]) (with ([(or (setting) (list 0)) thing]) ?A)))

;;; Handlers

(rule 10 A (guard ($e [else ?A]) (with ([(raise ?thing) effect]) ?A)))
(rule 6 A (guard ($e [(pair? $e) (with ([$e thing]) ?A)] [(begin ?effect #f) ?A])
            (with ([(raise ?thing) effect]) (begin ?effect ?A))))
(rule 8 A (with-exception-handler
           (lambda ($e) (hide $e) ?effect (observe) 0)
           (lambda () (with ([(raise-continuable ?thing) effect]) (begin ?effect ?A)))))

;;; Coroutines

(rule 10 A (let ([$co (make-coroutine
                       (lambda ($x)
                         (with ([$x thing] [(yield ?thing) thing] [(yield ?thing) effect])
                           (begin ?effect ?effect (let $loop () (yield ?thing) ($loop))))))])
             (resume $co ?thing)
             (with ([(resume $co ?thing) thing] [(resume $co ?thing) effect]) (begin ?effect ?A))))
(rule 4 A (let ([$co (make-coroutine (lambda ($x) (yield $x) ?thing))] [$y ?thing])
            (with-exception-handler (lambda ($e) $y) (lambda () (resume $co ?thing)))
            (observe)
            (resume $co ?thing)
            (observe)
            (hide $co)
            ?A))
