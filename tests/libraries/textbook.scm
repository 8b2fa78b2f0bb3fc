(import (scheme base) (scheme char) (scheme write) (exprsc textbook) (support check))

;;; Syntax

(define-integrable (twice x) (* 2 x))
(define-syntax-rule (swap! a b) (let ((t a)) (set! a b) (set! b t)))
(declare (usual-integrations))
(use-modules (ice-9 format))
(require racket/trace (only-in racket/base random))
(check-error (require (< 1 2)) "require: not a module")
(check ((named-lambda (f a . b) b) 1 2) '(2))
(check (let ((t 1) (u 2)) (swap! t u) (list t u ((λ (x) (twice x)) 4))) '(2 1 8))
(check (let ((i 0)) (while (< i 3) (set! i (1+ i))) (begin0 i (set! i 0))) 3)
(check (record-case '(mul 2 3) (add (a b) (+ a b)) ((times mul) (a b) (* a b)) (else 0)) 6)
(check (let1 seen '()
         (dotimes (i 2 seen) (dolist (x '(a b)) (set! seen (acons i x seen)))))
       '((1 . b) (1 . a) (0 . b) (0 . a)))

(define (sized a #!optional b) (if (default-object? b) a b))
(check (list (sized 1) (sized 1 2)) '(1 2))
(define* (styled a #:optional (b (+ a 1)) #:key (c 3) d) (list a b c d))
(check (list (styled 1) (styled 1 5 #:d 4) (styled 1 #:c 0)) '((1 2 3 #f) (1 5 3 4) (1 2 0 #f)))
(check-error (styled 1 2 #:e 0) "not a known keyword")
(check-error ((lambda* (#:optional a) a) 1 2) "too many arguments")

(define level 1)
(define (current-level) level)
(check (list (fluid-let ((level 2)) (current-level)) level) '(2 1))
(check (list (let/cc leave (fluid-let ((level 3)) (leave level))) level) '(3 1))
(check (let ((again #f) (seen '()))
         (fluid-let ((level 5))
           (call/cc (lambda (k) (set! again k)))
           (set! seen (cons level seen))
           (set! level (+ level 1)))
         (if (< (length seen) 2) (again #f) (cons level seen)))
       '(1 6 5))

;;; Control

(check (list true false nil (void? (void 1 2))) '(#t #f () #t))
(check ((compose list add1 +) 1 2) '(4))
(check-error (if (amb 1 2) (amb)) "amb: no alternative")
(check (let* ((a (amb 1 2 3)) (b (amb 4 5))) (if (= (+ a b) 8) (list a b) (amb))) '(3 5))
(check (assert 3) 3)
(check-error (assert #f "why") "assertion failed")
(check-error (errorf 'parse "bad ~s" "x") "parse: bad \"x\"")
(check (guard (e (#t (list (condition-who e) (condition-message e) (condition-irritants e))))
         (error 'who "what" 1))
       '(who "what" (1)))
(check (guard (e ((error? e) (condition/report-string e))) (error "bad:" "x" 1)) "bad: \"x\" 1")
(check (catch 'outer (lambda () (catch 'inner (lambda () (throw 'outer 1 2)) list)) vector)
       #(outer 1 2))
(check (catch #t (lambda () (error "x")) (lambda (key . details) key)) 'misc-error)

;;; Lists and vectors

(check (list (list-head '(1 2 3) 2) (sublist '(1 2 3) 1 3) (except-last-pair! (list 1 2)))
       '((1 2) (2 3) (1)))
(check-error (list-head '(1) 2) "list-head: out of range")
(check (list (fold-left list 0 '(1 2) '(a b)) (reduce-left - 0 '(1 2 3))) '(((0 1 a) 2 b) -4))
(check-error (fold-left + 0 '(1 . 2)) "fold-left: not a list")
(check (list (andmap + '(1 2) '(3 4)) (ormap not '(1)) (for-all odd? '())) '(6 #f #t))
(check-error (andmap odd? 1) "andmap: not a list")
(check (list (remove '(1) '((1) 2)) (remove odd? '(1 2)) (remq 'a '(a b a))) '((2) (2) (b)))
(check (list (memp even? '(1 2 3)) (assp even? '((1) (2 . b))) (subst 'x 'a '(a (a b))))
       '((2 3) (2 . b) (x (x b))))
(check (list (del-assq 'a '((a) (b))) (assoc-ref (assoc-set! '() "k" 1) "k")) '(((b)) 1))
(check-error (del-assv 1 '(1)) "del-assv: not a pair")
(check (list (sort '(2 1) <) (sort > '(1 2))) '((1 2) (2 1)))
(check (subvector (vector-grow (make-initialized-vector 3 -) 5) 1 3) #(-1 -2))
(check-error (vector-last #()) "vector-last: out of range")

;;; Arrays and records

(let ((grid (make-array 0 2 '(1 3))))
  (array-set! grid 'x 1 2)
  (check (list (array->list grid) (array-dimensions grid) (array-in-bounds? grid 0 0))
         '(((0 0 0) (0 x 0)) (2 (1 3)) #f))
  (check-error (array-ref grid 1) "array-ref: out of range"))
(check (list (array-ref (list->array 2 '((1 2) (3 4))) 1 0) (make-array 7 2)) '(3 #(7 7)))
(check-error (list->array 2 '((1) ())) "list->array: not rectangular")

(let* ((type (make-record-type 'point '(x y))) (point ((record-constructor type '(y)) 2)))
  ((record-modifier type 'x) point 1)
  (check (map (lambda (field) ((record-accessor type field) point)) '(x y)) '(1 2))
  (check (map (record-predicate type) (list point type)) '(#t #f))
  (check-error ((record-accessor type 'x) 0) "x: not a record"))

;;; Streams

(define forced 0)
(define (from n) (cons-stream n (begin (set! forced (+ forced 1)) (from (+ n 1)))))
(check (let ((head (stream-head (from 0) 3))) (list (stream->list head) forced)) '((0 1 2) 2))
(check (stream->list (stream-map + (stream-filter odd? (from 0)) (from 10)) 3) '(11 14 17))
(check (stream->list (stream-append (stream 1) the-empty-stream (from 5)) 3) '(1 5 6))
(check (list (stream-length (stream 1 2)) (stream-reduce - 0 (stream 5 2 1))) '(2 2))
(check (with-output-to-string (lambda () (stream-for-each display (list->stream '(1 2))))) "12")
(check-error (stream-car '(1 2)) "stream-car: not a stream pair")
(check-error (stream-ref (stream 1) 1) "stream-ref: out of range")

;;; Tables

(let ((table (make-hashtable string-hash string=?)))
  (hashtable-update! table "a" add1 0)
  (hash-table/put! table "b" 5)
  (check (list (hashtable-keys table) (hash-table/get table "a" 0) (hash-ref table "c"))
         '(#("a" "b") 1 #f))
  (check (list (hash-table-count table) (hash-table-count table (lambda (k v) (> v 1)))) '(2 1))
  (check (hash-map->list list table) '(("a" 1) ("b" 5))))
(check-error (hashtable-ref '() 1 2) "hashtable-ref: not a hash table")
(check-error (hashq-set! (make-hash-table 31) (list 1) 2) "hashq-set!: this key needs")
(check-error (hash-table-get (make-hash-table 'equal?) 1) "hash-table-get: no such key")
(2d-put! 'a 'b 1)
(putprop 'a 'b 2)
(check (list (2d-get 'a 'b) (getprop 'a 'c 0)) '(2 0))

;;; Strings and symbols

(check (list (string-search-all "ana" "banana") (string-search-backward "an" "banana" 6))
       '((1 3) 5))
(check (list (string-split " a  b") (string-split "a,,b" #\,) (string-split "a--b" "--"))
       '(("a" "b") ("a" "" "b") ("a" "b")))
(check (list (string-trim " a ") (string-pad-left "123" 2) (string-tail "abc" 1)) '("a" "23" "bc"))
(check-error (string-pad-left 5 3) "string-pad-left: not a string")
(check (list (char->digit #\F 16) (char->digit #\9 8) (digit->char 11 16)) '(15 #f #\b))
(check (list (symbol-append 'a 'b) (symbol 'a 1) (symbol<? 'a 'b)) '(ab a1 #t))
(check (let ((fresh (gensym))) (eq? fresh (string->symbol (symbol->string fresh)))) #f)

;;; Numbers

(check (list (div -7 2) (mod -7 2) (div 7.5 -2) (mod 7.5 -2)) '(-4 1 -3. 1.5))
(check (list (expt-mod 4 13 497) (isqrt 17) (round->exact 2.5) (log10 1000) (sgn -2.))
       '(445 4 2 3. -1.))
(check (list (fx+ 1 2 3) (fx- 4) (fx< 1 2) (flonum->fixnum -2.5)) '(6 -4 #t -2))
(check-error (fx+ (most-positive-fixnum) 1) "fx+")
(check-error (random 0) "random: out of range")
(define (draws) (list (random 1000000) (random 1.) (random 5 10)))
(check (equal? (begin (random-seed 7) (draws)) (begin (random-seed 7) (draws))))
(check (sort (delete-duplicates (map (lambda (i) (random 2 5)) (iota 100))) <) '(2 3 4))
(check (let ((copy (make-random-state))) (= (random 1000000) (random 1000000 copy))))

;;; Output and tracing

(define-syntax-rule (output body ...) (with-output-to-string (lambda () body ...)))
(check (output (printf "~a ~s~n" "a" "b") (write-line "c") (print 1 2) (pp '(x)))
       "a \"b\"\n\"c\"\n12\n(x)\n")
(check-error (printf "~a") "printf: too few")
(check (with-input-from-string "ab" read-char) #\a)
(check (call-with-input-string "a\nb" get-string-all) "a\nb")
(define (count-down n) (if (= n 0) 0 (+ 1 (count-down (- n 1)))))
(check (output (trace count-down) (count-down 1) (untrace count-down) (count-down 1))
       "|(count-down 1)\n| (count-down 0)\n| 0\n|1\n")
(check (with-timings (lambda () 'result) void) 'result)
(finish)
