;;; SRFI 111: boxes.

(define-library (srfi 111)
  (export box box? set-box! unbox)
  (import (scheme base))
  (begin
    (define-record-type box
      (box value)
      box?
      (value unbox set-box!))))
