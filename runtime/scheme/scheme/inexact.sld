;;; Roots, logarithms and trigonometry.

(define-library (scheme inexact)
  (export acos asin atan cos exp finite? infinite? log nan? sin sqrt tan)
  (import (core numbers elementary) (core numbers kinds)))
