;;; More rules for Scheme, in the notation of common.scm: numbers that change their representation.
;;;
;;; The further type is word, an integer that is as a rule from 0 to 2^64 - 1.

(types word word)

(prelude
  [two-to-the-64 (expt 2 64)]
  [all-ones (- two-to-the-64 1)]
  [wrap (lambda (n) (bitwise-and n all-ones))]
  [rotate (lambda (n by) (bitwise-ior (wrap (arithmetic-shift n by)) (arithmetic-shift n (- by 64))))])

;;; Unsigned words, and what just fails to be one

(leaf 6 %word (one-of 0 1 5 4294967295 4294967296 1152921504606846975 1152921504606846976
                      9223372036854775807 9223372036854775808 18446744073709551615
                      6364136223846793005 14695981039346656037 1099511628211))
(leaf 1 %word (one-of -1 -1152921504606846976 -1152921504606846977 18446744073709551616
                      -18446744073709551615 340282366920938463463374607431768211457))
(leaf 1 %mask (one-of 0 1 255 4294967295 1152921504606846975 2305843009213693951 all-ones all-ones
                      9223372036854775807 18446744073709551615 18446744073709551600 (hide all-ones)
                      36893488147419103231 -256 (- (expt 2 48) 1) (- (arithmetic-shift 1 62) 1)))
(leaf 1 %power (one-of 1 2 65536 4294967296 576460752303423488 1152921504606846976 two-to-the-64
                       9223372036854775808 36893488147419103232 (expt 2 32) (expt 2 ?%small)))
(leaf 4 %modulus (one-of 3 1000000007 2147483647 4294967291 4294967311 1000000000000037
                         1152921504606846975 2305843009213693951 9223372036854775809
                         18446744073709551557 ?%power))
(leaf 2 %modulus (hide ?%modulus))
(leaf 1 %modulus (one-of -7 -18446744073709551557 18446744073709551629 (hide 0) (hide 7.0)))
(leaf 4 %places (one-of 0 1 3 4 5 13 31 32 33 59 60 61 63 64 65 127 128))
(leaf 1 %places (hide ?%places))
(leaf 1 %bitwise (one-of bitwise-and bitwise-ior bitwise-xor bitwise-xor))

;; Arithmetic that may grow, before whatever cuts it down.
(leaf 4 %growing (one-of ?word ?word ?int))
(leaf 1 %growing (one-of (* ?word ?word) (* ?word ?%word) (+ (* ?word ?word) ?word)))
(rule 8 %growing ((one-of ?%operator * ?%bitwise) ?%growing (one-of ?word ?%growing)))
(rule 3 %growing (arithmetic-shift ?%growing (one-of ?%places (- ?%places))))
(rule 1 %growing (one-of (?%divide ?%growing ?%power) (+ ?%growing ?num)))

(leaf 6 word (one-of ?%word ?%word (hide ?%word) (wrap (hide ?%word)) ?%count))
(rule 30 word (one-of (wrap ?%growing) (bitwise-and ?%growing ?%mask) (bitwise-and ?%mask ?%growing)
                      ((one-of modulo remainder) ?%growing ?%power)))
(rule 25 word ((one-of modulo modulo remainder) ?%growing ?%modulus))
(rule 20 word (one-of (?%bitwise ?word ?word) (arithmetic-shift ?word (- ?%places))
                      (?%divide ?word ?%modulus) ((one-of + -) ?word ?word)
                      (rotate ?word (one-of 1 7 45 63 ?%small))))
(rule 8 word (one-of (arithmetic-shift (* ?word ?word) (- ?%places)) (quotient (* ?word ?int) ?%power)))
(rule 5 word (let ([$p (* ?word ?word)])
               (bitwise-xor (bitwise-and $p ?%mask) (one-of (arithmetic-shift $p (- ?%places)) $p))))
(rule 5 word (let ([$x (one-of ?word (bitwise-and ?word 4294967295))])
               (bitwise-and 4294967295
                            (bitwise-ior (arithmetic-shift $x -7) (arithmetic-shift $x (one-of 25 25 24))))))
(rule 15 word (do ([$i 0 (+ $i 1)] [$state ?word (with ([$i int] [$state word] [$state word]) ?word)])
                  ((>= $i ?%count) $state)))
(rule 6 word (letrec ([$mix (lambda ($n $x)
                              (with ([$x word] [$x word])
                                (if (< $n 1)
                                    ?word
                                    (one-of ($mix (- $n 1) ?word) (wrap (* $x ($mix (- $n 1) ?word)))))))])
               ($mix ?%count ?word)))
(rule 6 word (letrec ([$state ?word]
                      [$next (lambda () (set! $state (with ([$state word] [$state word]) ?word)) $state)])
               (one-of ($next) (bitwise-xor ($next) ((hide $next))))))
(rule 25 int (let ([$w ?word]) (if (exact-integer? $w) $w 0)))
(rule 8 bool (?%comparison ?word (one-of ?word ?%word ?int)))
(rule 8 flo (one-of (inexact ?word) (?%arithmetic (wrap ?word) ?flo) (?%arithmetic ?flo ?word)))
(rule 6 num (let ([$wide (if ?bool 18446744073709551615 9223372036854775809)] [$n (if ?bool ?int ?flo)])
              (one-of (?%operator $wide $n) (?%operator $n $wide))))

;;; Flonums in objects, on both sides of each edge of those that tag themselves

(leaf 2 %float (one-of 1.0842021724855044e-19 1.0842021724855043e-19 36893488147419103232.0
                       -36893488147419099136.0 2.0522684006491881e-289 2.052268400649188e-289
                       1.9490628022799998e289 -1.9490628022799996e289 2.2250738585072014e-308))

;; A place that holds flonums, but may once get something else.
(leaf 4 %stray ?flo)
(leaf 1 %stray (one-of 0 ?int 'a))
(rule 8 flo (let ([$r (make-node ?flo ?flo)])
              (do ([$i 0 (+ $i 1)] [$s ?flo (left $r)]) ((>= $i ?%count) (+ $s (right $r)))
                (with ([(left $r) flo] [(right $r) flo] [$s flo])
                  (begin (set-left! $r (?%arithmetic (right $r) ?flo))
                         (set-right! (one-of $r (hide $r)) (if ?bool ?flo ?%stray)))))))
(rule 6 flo (letrec ([$total ?flo]
                     [$add (lambda ($x) (set! $total (?%arithmetic $total $x)) $total)])
              (begin ($add ?flo) (when ?bool (set! $total ?%stray)) ((one-of $add (hide $add)) ?flo))))
