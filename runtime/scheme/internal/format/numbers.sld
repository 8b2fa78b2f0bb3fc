;;; Numbers as `format` shows them. All the work is on their digits, so that it brings no general
;;; arithmetic into a program.

(define-library (internal format numbers)
  (export fixed-point grouped with-plus)
  (import (scheme base)
          (only (core numbers kinds) rectangular-imaginary rectangular-real rectangular?)
          (only (core numbers printing) numeral sign?) (srfi 143))
  (begin
    (define (with-plus text)
      (if (sign? (string-ref text 0)) text (string-append "+" text)))

    ;; An integer's numeral with `separator` between each `size` digits.
    (define (grouped text separator size)
      (let ((first (if (sign? (string-ref text 0)) 1 0)))
        (let loop ((index (fx- (string-length text) 1)) (room size) (chars '()))
          (cond ((fx<? index 0) (list->string chars))
                ((and (eq? room 0) (fx>=? index first)) (loop index size (cons separator chars)))
                (else (loop (fx- index 1) (fx- room 1) (cons (string-ref text index) chars)))))))

    ;; A number made inexact, with `places` digits after the point.
    (define (fixed-point number places)
      (let ((z (inexact number)))
        (if (rectangular? z)
            (string-append (fixed-point (rectangular-real z) places)
                           (string-append (with-plus (fixed-point (rectangular-imaginary z) places))
                                          "i"))
            (let ((text (numeral z 10)))
              (cond ((position #\n text) text)
                    ((eq? (string-ref text 0) #\-)
                     (string-append "-" (fixed-digits (string-copy text 1) places)))
                    (else (fixed-digits text places)))))))

    (define (position char text)
      (let loop ((index 0))
        (cond ((eq? index (string-length text)) #f)
              ((eq? (string-ref text index) char) index)
              (else (loop (fx+ index 1))))))

    ;; Only a number too large to have a fraction keeps its exponent.
    (define (fixed-digits text places)
      (let* ((mark (position #\e text))
             (mantissa (if mark (substring text 0 mark) text))
             (point (or (position #\. mantissa) (string-length mantissa)))
             (fraction (string-copy mantissa (fxmin (fx+ point 1) (string-length mantissa))))
             (digits (string-append (substring mantissa 0 point) fraction)))
        (cond ((not mark) (rounded digits point places))
              ((eq? (string-ref text (fx+ mark 1)) #\-)
               (rounded digits (fx- point (digits-value text (fx+ mark 2))) places))
              (else (string-append (rounded digits point places) (string-copy text mark))))))

    (define (digits-value text start)
      (do ((index start (fx+ index 1))
           (value 0 (fx+ (fx* value 10) (digit-at text index))))
          ((eq? index (string-length text)) value)))

    ;; There are zeros without end on both sides.
    (define (digit-at digits index)
      (if (and (fx>=? index 0) (fx<? index (string-length digits)))
          (fx- (char->integer (string-ref digits index)) 48)
          0))

    ;; `digits`, with the point before index `point`, to the nearest. A tie goes to the even digit.
    (define (rounded digits point places)
      (let* ((end (fx+ point places))
             (tie? (and (eq? (digit-at digits end) 5) (eq? (fx+ end 1) (string-length digits))))
             (up? (if tie? (fxodd? (digit-at digits (fx- end 1))) (fx>=? (digit-at digits end) 5))))
        (let loop ((after end) (carry (if up? 1 0)) (chars '()))
          (if (and (fx<? after point) (fx<=? after 0) (eq? carry 0))
              (list->string chars)
              (let ((digit (fx+ (digit-at digits (fx- after 1)) carry)))
                (loop (fx- after 1)
                      (if (eq? digit 10) 1 0)
                      (cons (string-ref "01234567890" digit)
                            (if (eq? after point) (cons #\. chars) chars))))))))))
