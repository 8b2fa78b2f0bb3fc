;;; SRFI 151: bitwise operations.

(define-library (srfi 151)
  (export any-bit-set? arithmetic-shift bit-count bit-field bit-field-any? bit-field-clear
          bit-field-every? bit-field-replace bit-field-replace-same bit-field-reverse
          bit-field-rotate bit-field-set bit-set? bit-swap bits bits->list bits->vector bitwise-and
          bitwise-andc1 bitwise-andc2 bitwise-eqv bitwise-fold bitwise-for-each bitwise-if
          bitwise-ior bitwise-nand bitwise-nor bitwise-not bitwise-orc1 bitwise-orc2 bitwise-unfold
          bitwise-xor copy-bit every-bit-set? first-set-bit integer-length list->bits
          make-bitwise-generator vector->bits)
  (import (scheme base) (scheme case-lambda) (core checks) (core numbers bits)
          (only (core numbers arithmetic) folding-lambda) (internal bit-fields))
  (begin
    (define-syntax checking-lambda
      (syntax-rules ()
        ((_ who (i ...) body) (lambda (i ...) (check-integers who i ...) body))))

    (define agreeing (checking-lambda "bitwise-eqv" (i j) (bitwise-xor i j -1)))
    (define bitwise-eqv (folding-lambda agreeing ((i) (agreeing i -1)) (() -1)))

    (define bitwise-nand (checking-lambda "bitwise-nand" (i j) (flip (bitwise-and i j))))
    (define bitwise-nor (checking-lambda "bitwise-nor" (i j) (flip (bitwise-ior i j))))
    (define bitwise-andc1 (checking-lambda "bitwise-andc1" (i j) (bitwise-and (flip i) j)))
    (define bitwise-andc2 (checking-lambda "bitwise-andc2" (i j) (bitwise-and i (flip j))))
    (define bitwise-orc1 (checking-lambda "bitwise-orc1" (i j) (bitwise-ior (flip i) j)))
    (define bitwise-orc2 (checking-lambda "bitwise-orc2" (i j) (bitwise-ior i (flip j))))
    (define bitwise-if (checking-lambda "bitwise-if" (mask i j) (merge-bits mask i j)))

    (define any-bit-set?
      (checking-lambda "any-bit-set?" (test i) (not (eqv? (bitwise-and test i) 0))))

    (define every-bit-set?
      (checking-lambda "every-bit-set?" (test i) (= (bitwise-and test i) test)))

    ;;; Single bits

    (define (with-bit index i set?)
      (if (eq? (bit-set? index i) set?) i (bitwise-xor i (arithmetic-shift 1 index))))

    (define (copy-bit index i set?)
      (check-integers "copy-bit" i)
      (with-bit (checked-place "copy-bit" index) i (and set? #t)))

    (define (bit-swap first second i)
      (check-integers "bit-swap" i)
      (let ((first (checked-place "bit-swap" first)) (second (checked-place "bit-swap" second)))
        (with-bit first (with-bit second i (bit-set? first i)) (bit-set? second i))))

    ;;; Fields

    (define-syntax field-lambda
      (syntax-rules ()
        ((_ who (i ... start end) body)
         (lambda (i ... start end)
           (check-integers who i ...)
           (check-field who start end)
           body))))

    (define bit-field (field-lambda "bit-field" (i start end) (field-of i start end)))

    (define bit-field-any?
      (field-lambda "bit-field-any?" (i start end) (not (eqv? (field-of i start end) 0))))

    (define bit-field-every?
      (field-lambda "bit-field-every?" (i start end) (eqv? (field-of (flip i) start end) 0)))

    (define bit-field-clear
      (field-lambda "bit-field-clear" (i start end) (with-field i 0 start end)))

    (define bit-field-set (field-lambda "bit-field-set" (i start end) (with-field i -1 start end)))

    (define bit-field-replace
      (field-lambda "bit-field-replace" (to from start end) (with-field to from start end)))

    (define bit-field-replace-same
      (field-lambda "bit-field-replace-same" (to from start end)
                    (with-field to (arithmetic-shift from (- start)) start end)))

    (define (bit-field-rotate i count start end) (rotated "bit-field-rotate" i count start end))
    (define (bit-field-reverse i start end) (reversed "bit-field-reverse" i start end))

    ;;; Bits as booleans

    (define bits->list
      (case-lambda
        ((i) (lowest-first "bits->list" i #f))
        ((i size) (lowest-first "bits->list" i (checked-place "bits->list" size)))))

    (define bits->vector
      (case-lambda
        ((i) (list->vector (lowest-first "bits->vector" i #f)))
        ((i size)
         (list->vector (lowest-first "bits->vector" i (checked-place "bits->vector" size))))))

    (define (bits . booleans) (booleans->bits "bits" (list->vector booleans)))

    (define (list->bits booleans)
      (booleans->bits "list->bits" (list->vector (checked-list "list->bits" booleans))))

    (define (vector->bits booleans) (booleans->bits "vector->bits" booleans))

    (define (fold-bits who combine seed i)
      (check-integers who i)
      (checked-procedure who combine)
      (let ((size (integer-length i)))
        (do ((index 0 (+ index 1))
             (result seed (combine (bit-set? index i) result)))
            ((= index size) result))))

    (define (bitwise-fold combine seed i) (fold-bits "bitwise-fold" combine seed i))

    (define (bitwise-for-each visit i)
      (checked-procedure "bitwise-for-each" visit)
      (fold-bits "bitwise-for-each" (lambda (bit nothing) (visit bit) nothing) (if #f #f) i))

    (define (bitwise-unfold stop? mapper successor seed)
      (for-each (lambda (procedure) (checked-procedure "bitwise-unfold" procedure))
                (list stop? mapper successor))
      (let loop ((state seed) (booleans '()))
        (if (stop? state)
            (list->bits (reverse booleans))
            (let ((bit (and (mapper state) #t)))
              (loop (successor state) (cons bit booleans))))))

    (define (make-bitwise-generator i)
      (check-integers "make-bitwise-generator" i)
      (let ((index -1))
        (lambda ()
          (set! index (+ index 1))
          (bit-set? index i))))))
