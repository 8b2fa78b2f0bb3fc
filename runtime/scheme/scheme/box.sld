;;; The R7RS-large name of SRFI 111: boxes.

(define-library (scheme box)
  (export box box? set-box! unbox)
  (import (srfi 111)))
