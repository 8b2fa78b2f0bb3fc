;;; What ports can do beyond the report.

(define-library (exprsc ports)
  (export bytevector->name name->bytevector reject-invalid-text!)
  (import (core ports input) (core posix common)))
