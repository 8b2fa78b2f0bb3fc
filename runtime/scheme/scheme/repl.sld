;;; The environment that definitions persist in.

(define-library (scheme repl)
  (export interaction-environment)
  (import (core evaluation)))
