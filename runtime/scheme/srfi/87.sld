;;; SRFI 87: `=>` in `case`, which the report has taken in.

(define-library (srfi 87)
  (export => case else)
  (import (scheme base)))
