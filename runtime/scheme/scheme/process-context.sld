;;; The command line, the environment and the exit status.

(define-library (scheme process-context)
  (export command-line emergency-exit exit get-environment-variable get-environment-variables)
  (import (core exit) (core process)))
