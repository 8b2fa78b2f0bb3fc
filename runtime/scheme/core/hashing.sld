;;; Hash functions. Each gives a fixnum that is not negative, and that no collection changes.
;;;
;;; A *hasher* is a hash function that is sure to take one argument and to give such a fixnum. A
;;; *plain* one agrees with `identity-hash` on fixnums, and is for an equivalence under which a
;;; symbol is only itself, so a table can hash both in line.
;;;
;;; A symbol's number may be given out again once nothing holds the symbol. So only tables, which
;;; hold their keys, hash by that number; a hash that a program sees comes from the symbol's name.

(define-library (core hashing)
  (export checked-string-hash combine-hashes custom-hasher folded-string-hash hash
          hash-by-identity identity-hash largest-hash numeric-hash standard-hash-function
          string-ci-hash string-hash structure-hash)
  (import (core builtins) (core checks) (core equivalence) (core numbers kinds)
          (core numbers order) (core primitives) (core strings) (core symbols) (core uniform))
  (begin
    (define largest-hash #xfffffffffffffff)

    ;; The same for values that are `eqv?`.
    (define (identity-hash value)
      (cond ((%fixnum? value) (%fxand value largest-hash))
            ((symbol? value) (%symbol->number value))
            ((char? value) (char->integer value))
            ((or (%flonum? value) (%bignum? value)) (%contents-hash value))
            ((ratio? value) (hash-of-parts (ratio-numerator value) (ratio-denominator value)))
            ((rectangular? value)
             (hash-of-parts (rectangular-real value) (rectangular-imaginary value)))
            (else (%identity-hash value))))

    (define (lasting-hash value)
      (if (symbol? value) (%contents-hash (symbol->string value)) (identity-hash value)))

    (define (hash-of-parts first second)
      (combine-hashes (combine-hashes 1 (identity-hash first)) (identity-hash second)))

    (define (combine-hashes hash next)
      (%fxand (%fx+ (%fx* (%fxxor hash (%fxshift-right hash 31)) 1000000007) next) largest-hash))

    ;; The same for numbers that are `=`.
    (define (numeric-hash number)
      (cond ((%fixnum? number) (identity-hash number))
            ((%flonum? number)
             (identity-hash (if (flonum-finite? number) (flonum->exact number) number)))
            ((rectangular? number)
             (let ((real (numeric-hash (rectangular-real number)))
                   (imaginary (numeric-hash (rectangular-imaginary number))))
               (if (eq? imaginary 0) real (hash-of-parts real imaginary))))
            (else (identity-hash number))))

    ;; How many more pairs and elements of vectors `structure-hash` will look at. A key may be
    ;; circular.
    (define hash-fuel 0)
    (define hashing-names? #f)

    ;; The same for values that are `equal?`.
    (define (structure-hash value)
      (start-hashing value #f))

    (define (start-hashing value names?)
      (set! hash-fuel 512)
      (set! hashing-names? names?)
      (hash-into 0 value))

    (define (hash-into hash value)
      (cond ((pair? value)
             (if (burn-hash-fuel!)
                 (hash-into (hash-into (combine-hashes hash 1) (car value)) (cdr value))
                 hash))
            ((vector? value)
             (do ((index 0 (%fx+ index 1))
                  (hash (combine-hashes hash (vector-length value))
                        (hash-into hash (vector-ref value index))))
                 ((not (and (%fx< index (vector-length value)) (burn-hash-fuel!))) hash)))
            ((or (string? value) (bytevector? value)) (combine-hashes hash (%contents-hash value)))
            ((null? value) (combine-hashes hash 2))
            ((uniform-vector? value)
             (do ((index 0 (%fx+ index 1))
                  (hash (combine-hashes hash (uniform-length value))
                        (combine-hashes hash (identity-hash (uniform-ref value index)))))
                 ((not (and (%fx< index (uniform-length value)) (burn-hash-fuel!))) hash)))
            (hashing-names? (combine-hashes hash (lasting-hash value)))
            (else (combine-hashes hash (identity-hash value)))))

    (define (burn-hash-fuel!)
      (set! hash-fuel (%fx- hash-fuel 1))
      (%fx>= hash-fuel 0))

    (define (checked-string-hash string)
      (if (string? string) (%contents-hash string) (wrong-type "string-hash" "a string" string)))

    (define (folded-string-hash string)
      (%contents-hash (string-foldcase (checked-string "string-ci-hash" string))))

    ;; Some hash functions insist on a bound, and some take none.
    (define (custom-hasher function)
      (lambda (key)
        (let ((hash (if (eq? (%arity function) 2) (function key #x7fffffff) (function key))))
          (if (or (%fixnum? hash) (%bignum? hash))
              (identity-hash hash)
              (wrong-type "hash function" "an exact integer" hash)))))

    ;; The hash function that goes with one of the report's equivalences, or #f.
    (define (standard-hash-function equivalence)
      (cond ((or (eq? equivalence eq?) (eq? equivalence eqv?)) hash-by-identity)
            ((eq? equivalence equal?) hash)
            ((eq? equivalence string=?) string-hash)
            ((eq? equivalence string-ci=?) string-ci-hash)
            (else #f)))

    (define (bounded-hash who hash bound)
      (cond ((and (%fixnum? bound) (%fx> bound 0)) (%fxremainder hash bound))
            ((and (%bignum? bound) (%less 0 bound)) hash)
            (else (wrong-type who "a positive integer" bound))))

    (define hash
      (case-lambda
        ((value) (start-hashing value #t))
        ((value bound) (bounded-hash "hash" (start-hashing value #t) bound))))

    (define hash-by-identity
      (case-lambda
        ((value) (lasting-hash value))
        ((value bound) (bounded-hash "hash-by-identity" (lasting-hash value) bound))))

    ;; The range, and a bound of zero for none, are those of SRFI 13.
    (define string-hash
      (case-lambda
        ((string) (checked-string-hash string))
        ((string bound)
         (let ((hash (checked-string-hash string)))
           (if (eq? bound 0) hash (bounded-hash "string-hash" hash bound))))
        ((string bound start) (string-hash string bound start (string-size "string-hash" string)))
        ((string bound start end)
         (check-range "string-hash" start end (string-size "string-hash" string))
         (string-hash (%slice-string string start end) bound))))

    (define string-ci-hash
      (case-lambda
        ((string) (folded-string-hash string))
        ((string bound) (bounded-hash "string-ci-hash" (folded-string-hash string) bound))))))
