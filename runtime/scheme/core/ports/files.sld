;;; Files. A port holds the runtime's handle on its file, and the collector flushes and closes the
;;; file once nothing can reach that handle.

(define-library (core ports files)
  (export call-with-input-file call-with-output-file delete-file file-exists?
          open-binary-input-file open-binary-output-file open-input-file open-output-file
          with-input-from-file with-output-to-file)
  (import (core builtins) (core checks) (core exceptions) (core parameters) (core ports common)
          (core ports input) (core ports output) (core primitives) (core strings))
  (begin
    (define (opened-file who path for-output?)
      (let ((file (%open-handle (checked-string who path) for-output?)))
        (if (string? file) (file-failure who file path) file)))

    (define (file-failure who reason path)
      (raise-file-error (string-append (string-append who ": ") reason) path))

    (define (open-input-file path) (file-input-port (opened-file "open-input-file" path #f) #t))
    (define (open-binary-input-file path)
      (file-input-port (opened-file "open-binary-input-file" path #f) #f))
    (define (open-output-file path) (file-output-port (opened-file "open-output-file" path #t) #t))
    (define (open-binary-output-file path)
      (file-output-port (opened-file "open-binary-output-file" path #t) #f))

    (define (call-with-input-file path procedure)
      (call-with-port (open-input-file path) procedure))

    (define (call-with-output-file path procedure)
      (call-with-port (open-output-file path) procedure))

    (define (with-input-from-file path thunk)
      (call-with-input-file path
        (lambda (port) (parameterize ((current-input-port port)) (thunk)))))

    (define (with-output-to-file path thunk)
      (call-with-output-file path
        (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

    (define (file-exists? path) (%file-exists? (checked-string "file-exists?" path)))

    (define (delete-file path)
      (let ((failure (%delete-file (checked-string "delete-file" path))))
        (when failure (file-failure "delete-file" failure path))))))
