;;; Operations on fixnums alone. Each checks its arguments, and raises if its result is no fixnum.

(define-library (core numbers fixnums)
  (export count-ones fixnum-length fixnum? fx* fx*/carry fx+ fx+/carry fx- fx-/carry fx-greatest
          fx-least fx-width fx<=? fx<? fx=? fx>=? fx>? fxabs fxand fxarithmetic-shift
          fxarithmetic-shift-left fxarithmetic-shift-right fxbit-count fxbit-field
          fxbit-field-reverse fxbit-field-rotate fxbit-set? fxcopy-bit fxeven? fxfirst-set-bit fxif
          fxior fxlength fxmax fxmin fxneg fxnegative? fxnot fxodd? fxpositive? fxquotient
          fxremainder fxsqrt fxsquare fxxor fxzero?)
  (import (core builtins) (core checks) (core exceptions) (core numbers arithmetic)
          (core numbers integers) (core numbers order) (core primitives) (core strings)
          (core values))
  (begin
    (define fx-width 61)
    (define fx-greatest #xfffffffffffffff)
    (define fx-least #x-1000000000000000)

    (define (fixnum? value) (%fixnum? value))

    ;; A form, so that the test is in line however large the program is.
    (define-syntax with-fixnums
      (syntax-rules ()
        ((_ who () body ...) (let () body ...))
        ((_ who (i j ...) body ...)
         (if (%fixnum? i) (with-fixnums who (j ...) body ...) (not-a-fixnum who i)))))

    (define (not-a-fixnum who value) (wrong-type who "a fixnum" value))

    (define (overflow who i j)
      (error (string-append who ": the result is not a fixnum") i j))

    ;;; Order

    (define-syntax fixnum-comparison
      (syntax-rules ()
        ((_ who related?) (comparing-lambda (i j) (with-fixnums who (i j) (related? i j))))))

    (define fx=? (fixnum-comparison "fx=?" %fx=))
    (define fx<? (fixnum-comparison "fx<?" %fx<))
    (define fx>? (fixnum-comparison "fx>?" %fx>))
    (define fx<=? (fixnum-comparison "fx<=?" %fx<=))
    (define fx>=? (fixnum-comparison "fx>=?" %fx>=))

    (define (fxzero? i) (with-fixnums "fxzero?" (i) (eq? i 0)))
    (define (fxpositive? i) (with-fixnums "fxpositive?" (i) (%fx> i 0)))
    (define (fxnegative? i) (with-fixnums "fxnegative?" (i) (%fx< i 0)))
    (define (fxodd? i) (with-fixnums "fxodd?" (i) (eq? (%fxand i 1) 1)))
    (define (fxeven? i) (with-fixnums "fxeven?" (i) (eq? (%fxand i 1) 0)))

    (define (greater i j) (with-fixnums "fxmax" (i j) (if (%fx< i j) j i)))
    (define (lesser i j) (with-fixnums "fxmin" (i j) (if (%fx< j i) j i)))

    (define fxmax (folding-lambda greater ((i) (greater i i))))
    (define fxmin (folding-lambda lesser ((i) (lesser i i))))

    ;;; Arithmetic

    (define-syntax without-overflow
      (syntax-rules ()
        ((_ who overflows? operation i j)
         (with-fixnums who (i j) (if (overflows? i j) (overflow who i j) (operation i j))))))

    (define (fx+ i j) (without-overflow "fx+" %fx+overflows? %fx+ i j))
    (define (fx- i j) (without-overflow "fx-" %fx-overflows? %fx- i j))
    (define (fx* i j) (without-overflow "fx*" %fx*overflows? %fx* i j))
    (define (fxneg i) (without-overflow "fxneg" %fx-overflows? %fx- 0 i))
    (define (fxsquare i) (without-overflow "fxsquare" %fx*overflows? %fx* i i))

    (define (fxabs i)
      (with-fixnums "fxabs" (i)
        (if (%fx< i 0) (without-overflow "fxabs" %fx-overflows? %fx- 0 i) i)))

    (define (fxquotient i j)
      (with-fixnums "fxquotient" (i j)
        (cond ((eq? j 0) (division-by-zero "fxquotient" i))
              ((and (eq? j -1) (eq? i fx-least)) (overflow "fxquotient" i j))
              (else (%fxquotient i j)))))

    (define (fxremainder i j)
      (with-fixnums "fxremainder" (i j)
        (if (eq? j 0) (division-by-zero "fxremainder" i) (%fxremainder i j))))

    (define (fxsqrt i)
      (with-fixnums "fxsqrt" (i)
        (if (%fx< i 0) (out-of-range "fxsqrt" i) (exact-integer-sqrt i))))

    ;; The wrapped result, and how many times 2^61 it falls short of the true one.
    (define (with-carry wrapped exact)
      (values wrapped (if (eq? wrapped exact) 0 (quotient (- exact wrapped) (* -2 fx-least)))))

    (define (fx+/carry i j k)
      (with-fixnums "fx+/carry" (i j k) (with-carry (%fx+ (%fx+ i j) k) (+ i j k))))

    (define (fx-/carry i j k)
      (with-fixnums "fx-/carry" (i j k) (with-carry (%fx- (%fx- i j) k) (- i j k))))

    (define (fx*/carry i j k)
      (with-fixnums "fx*/carry" (i j k) (with-carry (%fx+ (%fx* i j) k) (+ (* i j) k))))

    ;;; Bits

    (define (both i j) (with-fixnums "fxand" (i j) (%fxand i j)))
    (define (either i j) (with-fixnums "fxior" (i j) (%fxor i j)))
    (define (just-one i j) (with-fixnums "fxxor" (i j) (%fxxor i j)))

    (define fxand (folding-lambda both ((i) (both i -1)) (() -1)))
    (define fxior (folding-lambda either ((i) (either i 0)) (() 0)))
    (define fxxor (folding-lambda just-one ((i) (just-one i 0)) (() 0)))

    (define (fxnot i) (with-fixnums "fxnot" (i) (%fxxor i -1)))

    (define (merge-bits mask i j) (%fxxor j (%fxand mask (%fxxor i j))))
    (define (fxif mask i j) (with-fixnums "fxif" (mask i j) (merge-bits mask i j)))

    (define-syntax with-place
      (syntax-rules ()
        ((_ who (i place) body)
         (with-fixnums who (i place)
           (if (and (%fx<= 0 place) (%fx<= place 60)) body (out-of-range who place))))))

    (define (shift-left who i count)
      (let ((shifted (%fxshift-left i count)))
        (if (eq? (%fxshift-right shifted count) i) shifted (overflow who i count))))

    (define (fxarithmetic-shift-left i count)
      (with-place "fxarithmetic-shift-left" (i count)
        (shift-left "fxarithmetic-shift-left" i count)))

    (define (fxarithmetic-shift-right i count)
      (with-place "fxarithmetic-shift-right" (i count) (%fxshift-right i count)))

    (define (fxarithmetic-shift i count)
      (with-fixnums "fxarithmetic-shift" (i count)
        (cond ((or (%fx< count -60) (%fx< 60 count)) (out-of-range "fxarithmetic-shift" count))
              ((%fx< count 0) (%fxshift-right i (%fx- 0 count)))
              (else (shift-left "fxarithmetic-shift" i count)))))

    (define (fxbit-set? index i)
      (with-fixnums "fxbit-set?" (index i)
        (if (%fx< index 0)
            (out-of-range "fxbit-set?" index)
            (eq? (%fxand (%fxshift-right i (if (%fx< index 60) index 60)) 1) 1))))

    (define (fxcopy-bit index i set?)
      (with-place "fxcopy-bit" (i index) (merge-bits (%fxshift-left 1 index) (if set? -1 0) i)))

    ;; The bits that differ from the sign.
    (define (significant-bits i) (%fxxor i (%fxshift-right i 60)))

    ;; Sums neighbouring bits, then pairs, then nibbles; the product sums the bytes.
    (define (count-ones i)
      (let* ((i (significant-bits i))
             (i (%fx- i (%fxand (%fxshift-right i 1) #x555555555555555)))
             (i (%fx+ (%fxand i #x333333333333333) (%fxand (%fxshift-right i 2) #x333333333333333)))
             (i (%fxand (%fx+ i (%fxshift-right i 4)) #xf0f0f0f0f0f0f0f)))
        (%fx+ (%fxand (%fxshift-right (%fx* i #x1010101010101) 48) 255) (%fxshift-right i 56))))

    (define (fixnum-length i)
      (let-syntax ((smear (syntax-rules () ((_ i by) (%fxor i (%fxshift-right i by))))))
        (let* ((i (significant-bits i))
               (i (smear i 1)) (i (smear i 2)) (i (smear i 4))
               (i (smear i 8)) (i (smear i 16)) (i (smear i 32)))
          (count-ones i))))

    (define (fxbit-count i) (with-fixnums "fxbit-count" (i) (count-ones i)))
    (define (fxlength i) (with-fixnums "fxlength" (i) (fixnum-length i)))

    (define (fxfirst-set-bit i)
      (with-fixnums "fxfirst-set-bit" (i)
        (if (eq? i 0) -1 (count-ones (%fxand (%fx- i 1) (%fxxor i -1))))))

    ;;; Fields. One may take in the sign, so a shift may be by the whole width.

    (define (shift-up i count) (if (eq? count fx-width) 0 (%fxshift-left i count)))
    (define (low-mask width) (%fx- (shift-up 1 width) 1))

    (define (field-of i start end)
      (if (eq? start end) 0 (%fxand (%fxshift-right i start) (low-mask (%fx- end start)))))

    (define (with-field i field start end)
      (merge-bits (shift-up (low-mask (%fx- end start)) start) (shift-up field start) i))

    (define (fxbit-field i start end)
      (with-fixnums "fxbit-field" (i)
        (check-range "fxbit-field" start end fx-width)
        (let ((field (field-of i start end)))
          (if (%fx< field 0) (overflow "fxbit-field" i end) field))))

    (define (fxbit-field-rotate i count start end)
      (with-fixnums "fxbit-field-rotate" (i count)
        (check-range "fxbit-field-rotate" start end fx-width)
        (if (eq? start end)
            i
            (let* ((count (modulo count (%fx- end start))) (cut (%fx- end count)))
              (with-field i (%fxor (shift-up (field-of i start cut) count) (field-of i cut end))
                          start end)))))

    (define (fxbit-field-reverse i start end)
      (with-fixnums "fxbit-field-reverse" (i)
        (check-range "fxbit-field-reverse" start end fx-width)
        (do ((index start (%fx+ index 1))
             (field 0 (%fxor (%fxshift-left field 1) (%fxand (%fxshift-right i index) 1))))
            ((eq? index end) (with-field i field start end)))))))
