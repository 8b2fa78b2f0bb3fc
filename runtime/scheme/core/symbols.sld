;;; Symbols. A symbol is its number, and those made as the program runs are never freed.

(define-library (core symbols)
  (export string->symbol symbol->string symbol=?)
  (import (core builtins) (core checks) (core primitives) (core strings))
  (begin
    ;; Their names, by number. There may be room for more.
    (define symbol-names (%symbol-names))
    (define symbol-count (vector-length symbol-names))

    ;; An open hash table of their numbers, at most half full. It is made when it is first needed.
    (define symbol-index #f)

    (define (symbol->string symbol)
      (%vector-ref symbol-names (%symbol->number (checked-symbol "symbol->string" symbol))))

    (define symbol=?
      (chained-lambda (a b) (eq? (checked-symbol "symbol=?" a) (checked-symbol "symbol=?" b))))

    (define (string->symbol name)
      (checked-string "string->symbol" name)
      (when (or (not symbol-index) (%fx>= (%fx* 2 symbol-count) (vector-length symbol-index)))
        (index-symbols!))
      (let ((place (symbol-place name)))
        (%number->symbol (or (%vector-ref symbol-index place) (add-symbol! name place)))))

    ;; Where the number for `name` is, or would go.
    (define (symbol-place name)
      (let ((mask (%fx- (vector-length symbol-index) 1)))
        (let probe ((place (%fxand (%contents-hash name) mask)))
          (let ((number (%vector-ref symbol-index place)))
            (if (and number (not (same-string? name (%vector-ref symbol-names number))))
                (probe (%fxand (%fx+ place 1) mask))
                place)))))

    (define (add-symbol! name place)
      (let ((number symbol-count))
        (%vector-set! symbol-names number (string-copy name))
        (%vector-set! symbol-index place number)
        (set! symbol-count (%fx+ number 1))
        number))

    (define (index-symbols!)
      (let* ((size (let double ((size 256))
                     (if (%fx> size (%fx* 3 symbol-count)) size (double (%fx* 2 size)))))
             (names (%make-filled-vector (%fxshift-right size 1) "")))
        (set! symbol-index (%make-filled-vector size #f))
        (do-range (number 0 symbol-count)
          (%vector-set! names number (%vector-ref symbol-names number))
          (%vector-set! symbol-index (symbol-place (%vector-ref names number)) number))
        (set! symbol-names names)))))
