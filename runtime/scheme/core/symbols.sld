;;; Symbols. A symbol is its number.
;;;
;;; Those of the program's text come first, and stay. When the numbers run out, the runtime is asked
;;; which of the others are still held, and the rest are given out again.

(define-library (core symbols)
  (export string->symbol string->uninterned-symbol symbol->string symbol=?)
  (import (core builtins) (core checks) (core primitives) (core strings))
  (begin
    ;; Their names, by number.
    (define symbol-names (%symbol-names))
    (define literal-count (vector-length symbol-names))

    (define unused-numbers '())

    ;; An open hash table of the numbers of interned symbols, at most half full. It is made when it
    ;; is first needed.
    (define symbol-index #f)

    ;; With fewer symbols than this, none is freed.
    (define least-swept 16384)

    (define (symbol->string symbol)
      (%vector-ref symbol-names (%symbol->number (checked-symbol "symbol->string" symbol))))

    (define symbol=?
      (chained-lambda (a b) (eq? (checked-symbol "symbol=?" a) (checked-symbol "symbol=?" b))))

    (define (string->symbol name)
      (checked-string "string->symbol" name)
      (when (null? unused-numbers) (make-room!))
      (let ((place (symbol-place name)))
        (unless (%vector-ref symbol-index place)
          (%vector-set! symbol-index place (add-symbol! name)))
        (%number->symbol (%vector-ref symbol-index place))))

    (define (string->uninterned-symbol name)
      (checked-string "string->uninterned-symbol" name)
      (when (null? unused-numbers) (make-room!))
      (%number->symbol (add-symbol! name)))

    ;; Where the number for `name` is, or would go.
    (define (symbol-place name)
      (let ((mask (%fx- (vector-length symbol-index) 1)))
        (let probe ((place (%fxand (%contents-hash name) mask)))
          (let ((number (%vector-ref symbol-index place)))
            (if (and number (not (same-string? name (%vector-ref symbol-names number))))
                (probe (%fxand (%fx+ place 1) mask))
                place)))))

    (define (add-symbol! name)
      (let ((number (car unused-numbers)))
        (set! unused-numbers (cdr unused-numbers))
        (%vector-set! symbol-names number (string-copy name))
        number))

    ;;; Making room

    ;; The work of a sweep is repaid by the numbers that are free after it: one for each symbol that
    ;; is held, and one for every 64 words that it looked through.
    (define (make-room!)
      (let* ((count (vector-length symbol-names))
             (sweep? (%fx>= count least-swept))
             (held (%make-bytes count (if sweep? 0 1)))
             (work (if sweep? (%mark-symbols! held) 0)))
        (do-range (number 0 literal-count) (%bytevector-set! held number 1))
        (let* ((wanted (%fx+ (%fx* 2 (count-held held)) (%fxshift-right work 6)))
               (size (let double ((size 128))
                       (if (and (%fx>= size count) (%fx>= size wanted))
                           size
                           (double (%fx* 2 size))))))
          (keep-names! held size)
          (index-symbols! held size))))

    (define (held? held number)
      (and (%fx< number (bytevector-length held)) (eq? (%bytevector-ref held number) 1)))

    (define (count-held held)
      (do ((number 0 (%fx+ number 1))
           (count 0 (%fx+ count (%bytevector-ref held number))))
          ((%fx= number (bytevector-length held)) count)))

    (define (keep-names! held size)
      (let ((names (%make-filled-vector size "")))
        (do ((number (%fx- size 1) (%fx- number 1))) ((%fx< number 0))
          (if (held? held number)
              (%vector-set! names number (%vector-ref symbol-names number))
              (set! unused-numbers (cons number unused-numbers))))
        (set! symbol-names names)))

    (define (index-symbols! held size)
      (let ((old symbol-index))
        (set! symbol-index (%make-filled-vector (%fx* 2 size) #f))
        (if old
            (do-range (place 0 (vector-length old))
              (let ((number (%vector-ref old place)))
                (when (and number (held? held number)) (index-symbol! number))))
            (do-range (number 0 literal-count) (index-symbol! number)))))

    (define (index-symbol! number)
      (%vector-set! symbol-index (symbol-place (%vector-ref symbol-names number)) number))))
