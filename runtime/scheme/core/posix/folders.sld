;;; Reading the names in a folder. The collector closes a folder that nothing can reach.

(define-library (core posix folders)
  (export close-directory directory-files make-directory-files-generator open-directory
          read-directory)
  (import (scheme base) (scheme case-lambda) (core checks) (core posix common) (core primitives))
  (begin
    ;; `handle` is #f once it is closed.
    (define-record-type directory
      (make-directory handle path dot-files?)
      directory?
      (handle directory-handle set-directory-handle!)
      (path directory-path)
      (dot-files? directory-dot-files?))

    (define-syntax define-opener
      (syntax-rules ()
        ((_ (name folder) who body ...)
         (define name
           (case-lambda
             ((path) (name path #f))
             ((path dot-files?) (let ((folder (open-folder who path dot-files?))) body ...)))))))

    (define (open-folder who path dot-files?)
      (checked-string who path)
      (make-directory (checked-outcome who (with-descriptors (lambda () (%open-folder path))) path)
                      path
                      dot-files?))

    (define (next-name who folder)
      (let* ((outcome (%read-folder (directory-handle folder)))
             (name (checked-outcome who outcome (directory-path folder))))
        (cond ((not (string? name)) (eof-object))
              ((not (char=? (string-ref name 0) #\.)) name)
              ((and (directory-dot-files? folder) (not (member name '("." "..")))) name)
              (else (next-name who folder)))))

    (define-opener (open-directory folder) "open-directory" folder)

    (define (read-directory folder)
      (unless (and (directory? folder) (directory-handle folder))
        (wrong-type "read-directory" "an open directory" folder))
      (next-name "read-directory" folder))

    (define (close-directory folder)
      (unless (directory? folder) (wrong-type "close-directory" "a directory" folder))
      (when (directory-handle folder)
        (%close-folder (directory-handle folder))
        (set-directory-handle! folder #f)))

    ;; Closes the folder after its last name.
    (define (take-name! who folder)
      (let ((name (if (directory-handle folder) (next-name who folder) (eof-object))))
        (when (eof-object? name) (close-directory folder))
        name))

    (define-opener (directory-files folder) "directory-files"
      (let gather ((names '()))
        (let ((name (take-name! "directory-files" folder)))
          (if (eof-object? name) (reverse names) (gather (cons name names))))))

    (define-opener (make-directory-files-generator folder) "make-directory-files-generator"
      (lambda () (take-name! "make-directory-files-generator" folder)))))
