;;; Evaluating a file at run time.

(define-library (scheme load)
  (export load)
  (import (scheme base) (scheme case-lambda) (scheme file) (core checks) (core evaluation)
          (only (core exceptions) raise-file-error))
  (begin
    ;; That of the file which is being loaded, with its last slash.
    (define current-folder (make-parameter ""))

    (define load
      (case-lambda
        ((name) (load name (interaction-environment)))
        ((name environment)
         (let ((path (find-source (checked-string "load" name))))
           (parameterize ((current-folder (folder-of path)))
             (evaluate-file path environment))))))

    (define (find-source name)
      (let search ((paths (let ((beside (string-append (current-folder) name)))
                            (list name (string-append name ".scm")
                                  beside (string-append beside ".scm")))))
        (cond ((null? paths) (raise-file-error "load: there is no such file" name))
              ((file-exists? (car paths)) (car paths))
              (else (search (cdr paths))))))

    (define (folder-of path)
      (let search ((end (string-length path)))
        (if (or (= end 0) (char=? (string-ref path (- end 1)) #\/))
            (substring path 0 end)
            (search (- end 1)))))))
