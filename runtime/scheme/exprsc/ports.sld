;;; What ports can do beyond the report.

(define-library (exprsc ports)
  (export reject-invalid-text!)
  (import (core ports input)))
