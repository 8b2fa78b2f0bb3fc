;;; The names that textbooks, courses and their exercises take for granted: those of SICP, MIT
;;; Scheme, Chez Scheme, Guile and `#lang sicp`.
;;;
;;; A plain file sees these before the SRFIs, so a name that is shared with one keeps the SRFI's
;;; meaning wherever the arguments tell the two apart.

(define-library (exprsc textbook)
  ;; Syntax
  (export begin0 declare define* define-struct define-structure define-syntax-rule dolist dotimes
          fluid-let keyword? lambda* let/cc let1 match named-lambda record-case require while
          (rename declare #%require) (rename declare define-module) (rename declare load-option)
          (rename declare provide) (rename declare require-extension) (rename declare use)
          (rename declare use-modules) (rename define define-inlinable)
          (rename define define-integrable) (rename define define-public) (rename lambda λ)
          (rename let/cc let/ec))
  ;; Control
  (export amb and=> assert assertion-violation box box? catch cell-contents cell? compose
          condition-irritants condition-message condition-who condition/report-string const
          default-object? error:bad-range-argument error:wrong-type-argument errorf false
          false-if-exception identity make-cell negate nil set-box! set-cell-contents! throw true
          unbox unspecific void void? warn who-condition?
          (rename call/cc call-with-escape-continuation) (rename call/cc call/1cc)
          (rename call/cc call/ec) (rename call-with-values with-values)
          (rename condition-irritants error-irritants) (rename condition-message error-message)
          (rename error-object? condition?) (rename error-object? error?)
          (rename error-object? irritants-condition?) (rename error-object? message-condition?)
          (rename make-parameter make-settable-parameter) (rename not false?))
  ;; Lists
  (export acons alist? andmap any append! append-map assoc-ref assoc-remove! assoc-set! assp
          assq-ref assq-remove! assq-set! assv-ref assv-remove! assv-set! atom? cons* del-assoc
          del-assq del-assv delete delete-duplicates delete-matching-items delq delv enumerate
          every except-last-pair except-last-pair! exists filter find first fold fold-left
          fold-right for-all iota keep-matching-items last last-pair list-head list-index
          list-search-positive list-sort memp ormap partition reduce reduce-left reduce-right
          remove remp remq remv reverse! second sort sort! sublist subst third tree-copy
          (rename cdr rest) (rename cons* list*) (rename del-assoc del-assoc!)
          (rename del-assq del-assq!) (rename del-assv del-assv!) (rename delq delq!)
          (rename delv delv!) (rename fold foldl) (rename fold-right foldr)
          (rename list-search-positive find-matching-item) (rename list-tabulate build-list)
          (rename list-tabulate make-initialized-list) (rename nil empty) (rename nil null)
          (rename null? empty?) (rename sort merge-sort) (rename sort quick-sort))
  ;; Streams
  (export cons-stream list->stream stream stream->list stream-append stream-car stream-cdr
          stream-filter stream-for-each stream-head stream-last-pair stream-length stream-map
          stream-null? stream-pair? stream-reduce stream-ref stream-tail
          (rename nil stream-nil) (rename nil the-empty-stream) (rename stream-car stream-first)
          (rename stream-cdr stream-rest) (rename stream-null? empty-stream?)
          (rename stream-reduce stream-accumulate))
  ;; Vectors
  (export make-initialized-vector subvector subvector->list subvector-fill! vector-count
          vector-first vector-fold vector-fold-right vector-grow vector-head vector-last
          vector-map! vector-second vector-sort vector-sort! vector-tail vector-third
          (rename make-initialized-vector build-vector)
          (rename make-initialized-vector make-vector-initialized))
  ;; Arrays and records
  (export array->list array-contents array-dimensions array-fill! array-for-each array-in-bounds?
          array-rank array-ref array-set! array-shape array? list->array make-array
          make-record-type record-accessor record-constructor record-modifier record-predicate
          (rename record-modifier record-updater))
  ;; Tables
  (export 1d-table/get 1d-table/put! 2d-get 2d-get-alist-x 2d-put! 2d-remove! getprop hash-count
          hash-fold hash-for-each hash-has-key? hash-map->list hash-ref hash-remove! hash-set!
          hash-table->alist hash-table-clear! hash-table-contains? hash-table-count
          hash-table-delete! hash-table-get hash-table-keys hash-table-ref hash-table-ref/default
          hash-table-set! hash-table-update! hash-table-update!/default hash-table-values
          hash-table-walk hash-table/count hash-table/get hash-table/lookup hash-table/put!
          hash-table/remove! hash-table? hashq-ref hashq-remove! hashq-set! hashtable-clear!
          hashtable-contains? hashtable-copy hashtable-delete! hashtable-entries hashtable-keys
          hashtable-ref hashtable-set! hashtable-size hashtable-update! hashtable-values
          make-eq-hash-table make-eq-hashtable make-equal-hash-table make-eqv-hash-table
          make-eqv-hashtable make-hash make-hash-table make-hashtable make-string-hash-table
          string-hash symbol-hash
          (rename 2d-put! putprop) (rename 2d-remove! remprop) (rename hash equal-hash)
          (rename hash-by-identity eq-hash) (rename hash-by-identity eqv-hash)
          (rename hash-table->alist hash->list)
          (rename hash-table-clear! hash-clear!) (rename hash-table-clear! hash-table/clear!)
          (rename hash-table-keys hash-keys) (rename hash-table-keys hash-table/key-list)
          (rename hash-table/put! hash-table-put!) (rename hash-table-values hash-table/datum-list)
          (rename hash-table-values hash-values) (rename hash-table-walk hash-table/for-each)
          (rename hash-table? hashtable?) (rename hashq-ref hashv-ref)
          (rename hashq-remove! hashv-remove!) (rename hashq-set! hashv-set!)
          (rename make-eq-hash-table make-key-weak-eq-hash-table)
          (rename make-eq-hash-table make-strong-eq-hash-table)
          (rename make-eqv-hash-table make-1d-table)
          (rename make-eqv-hash-table make-key-weak-eqv-hash-table)
          (rename make-eqv-hash-table make-strong-eqv-hash-table))
  ;; Strings, characters and symbols
  (export char->digit char-alphanumeric? char-ascii? digit->char gensym string->uninterned-symbol
          string-head string-index string-join string-null? string-pad-left string-pad-right
          string-prefix? string-reverse string-search-all string-search-backward
          string-search-forward string-split string-suffix? string-tail string-trim
          string-trim-left string-trim-right substring? symbol symbol-append symbol<?
          (rename char->integer char->ascii) (rename char->integer char-code)
          (rename gensym generate-uninterned-symbol) (rename integer->char ascii->char)
          (rename string->symbol intern) (rename string-index string-find-next-char))
  ;; Numbers
  (export *random-state* add1 arithmetic-shift bitwise-and bitwise-ior bitwise-not bitwise-xor
          ceiling->exact conjugate cosh cube div div-and-mod exact-nonnegative-integer?
          exact-positive-integer? exact-rational? expt-mod floor->exact isqrt log10 log2
          make-random-state mod pi random random-seed random-state-from-platform round->exact
          seed->random-state sgn sinh sub1 tanh truncate->exact
          (rename add1 1+) (rename add1 inc) (rename arithmetic-shift bitwise-arithmetic-shift)
          (rename bitwise-and bit-and) (rename bitwise-ior bit-or) (rename bitwise-ior bitwise-or)
          (rename bitwise-xor bit-xor) (rename ceiling->exact exact-ceiling)
          (rename expt-mod modexp) (rename expt-mod modulo-expt) (rename floor->exact exact-floor)
          (rename floor-quotient integer-floor) (rename isqrt integer-sqrt)
          (rename random-source? random-state?) (rename round->exact exact-round)
          (rename square sqr) (rename sub1 -1+) (rename sub1 1-) (rename sub1 dec))
  ;; Fixnums and flonums
  (export fixnum->flonum fixnum? fl* fl+ fl- fl/ flonum->fixnum flonum? fx* fx+ fx- fx1+ fx1-
          fxmodulo most-negative-fixnum most-positive-fixnum
          (rename fl* flo:*) (rename fl+ flo:+) (rename fl- flo:-) (rename fl/ flo:/)
          (rename fl<=? fl<=) (rename fl<? fl<) (rename fl<? flo:<) (rename fl=? fl=)
          (rename fl=? flo:=) (rename fl>=? fl>=) (rename fl>? fl>) (rename fl>? flo:>)
          (rename fx* fix:*) (rename fx+ fix:+) (rename fx- fix:-) (rename fx1+ fix:1+)
          (rename fx1- fix:-1+) (rename fx<=? fix:<=) (rename fx<=? fx<=) (rename fx<? fix:<)
          (rename fx<? fx<) (rename fx=? fix:=) (rename fx=? fx=) (rename fx>=? fix:>=)
          (rename fx>=? fx>=) (rename fx>? fix:>) (rename fx>? fx>) (rename fxand fxlogand)
          (rename fxarithmetic-shift-left fxsll) (rename fxarithmetic-shift-right fxsra)
          (rename fxior fxlogor) (rename fxquotient fix:quotient)
          (rename fxremainder fix:remainder) (rename fxxor fxlogxor) (rename fxzero? fix:zero?))
  ;; Input and output
  (export call-with-input-string call-with-output-string command-line-arguments displayln format
          fprintf get-string-all pretty-print print printf put-char put-string sprintf
          with-input-from-port with-input-from-string with-output-to-port with-output-to-string
          write-line write-to-string
          (rename call-with-output-string call-with-string-output-port)
          (rename command-line program-arguments) (rename exit quit)
          (rename flush-output-port flush-output) (rename flush-output-port force-output)
          (rename format simple-format) (rename get-environment-variable getenv)
          (rename pretty-print pp) (rename print println) (rename read get-datum)
          (rename read-char get-char)
          (rename read-line get-line) (rename write-to-string object->string))
  ;; Time and tracing
  (export current-inexact-milliseconds current-milliseconds current-time get-universal-time
          internal-time-units-per-second internal-time/ticks->seconds real-time real-time-clock
          runtime sleep time trace trace-lambda trace-let untrace with-timings
          (rename real-time-clock cpu-time) (rename real-time-clock get-internal-real-time)
          (rename real-time-clock get-internal-run-time)
          (rename real-time-clock process-time-clock) (rename runtime system-clock))
  ;; Evaluation
  (export defined? user-initial-environment
          (rename interaction-environment current-module)
          (rename interaction-environment nearest-repl/environment)
          (rename interaction-environment the-environment) (rename load load-relative)
          (rename user-initial-environment system-global-environment))
  (import (scheme base) (scheme case-lambda) (scheme char) (scheme complex) (scheme eval)
          (scheme inexact) (scheme lazy) (scheme load) (scheme process-context) (scheme read)
          (scheme repl) (scheme time) (scheme write)
          (exprsc match) (only (exprsc process) sleep) (rename (srfi 1) (remove remove-if))
          (rename (only (srfi 13) string-contains string-index string-join string-null? string-pad
                        string-pad-right string-prefix? string-reverse string-suffix? string-trim
                        string-trim-both string-trim-right)
                  (string-trim string-trim-left))
          (rename (only (srfi 19) current-time) (current-time current-time-of-type))
          (srfi 27) (prefix (srfi 41) even:) (rename (srfi 69) (make-hash-table make-table))
          (srfi 111) (only (srfi 128) symbol-hash)
          (rename (only (srfi 125) hash-table-clear! hash-table-contains? hash-table-count)
                  (hash-table-count count-entries))
          (rename (only (srfi 130) string-split) (string-split split-at-string))
          (only (srfi 133) vector-count vector-fold vector-fold-right vector-map!)
          (srfi 141) (rename (srfi 143) (fx* binary-fx*) (fx+ binary-fx+) (fx- binary-fx-))
          (srfi 144) (srfi 151) (internal format) (internal gensym) (internal pretty-printing)
          (internal sorting) (internal structures)
          (core checks) (core derived) (only (core exceptions) error-object-kind) (core lists)
          (only (core numbers kinds) checked-real exact-rational?)
          (only (core numbers printing) check-radix) (core optionals)
          (only (core ports output) check-text-output) (core symbols)
          (only (core syntax objects) syntax-violation? violation-message violation-who))
  (include "textbook/syntax.scm" "textbook/parameters.scm" "textbook/control.scm"
           "textbook/lists.scm" "textbook/streams.scm" "textbook/vectors.scm" "textbook/arrays.scm"
           "textbook/records.scm" "textbook/tables.scm" "textbook/strings.scm"
           "textbook/numbers.scm" "textbook/ports.scm" "textbook/time.scm"))
