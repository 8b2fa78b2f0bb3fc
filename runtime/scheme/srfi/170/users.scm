;;; Users and groups, from /etc/passwd and /etc/group.

(define-record-type user-info
  (make-user-info name uid gid full-name home-dir shell)
  user-info?
  (name user-info:name)
  (uid user-info:uid)
  (gid user-info:gid)
  (full-name user-info:full-name)
  (home-dir user-info:home-dir)
  (shell user-info:shell))

(define-record-type group-info
  (make-group-info name gid)
  group-info?
  (name group-info:name)
  (gid group-info:gid))

(define (user-info key)
  (let ((fields (find-entry "user-info" "/etc/passwd" 7 key)))
    (and fields
         (apply (lambda (name password uid gid full-name home-dir shell)
                  (make-user-info name (string->number uid) (string->number gid)
                                  full-name home-dir shell))
                fields))))

(define (group-info key)
  (let ((fields (find-entry "group-info" "/etc/group" 4 key)))
    (and fields (make-group-info (car fields) (string->number (list-ref fields 2))))))

;; The fields of the line that has `key` for its name, which is the first, or its number, the third.
(define (find-entry who path width key)
  (unless (or (string? key) (exact-integer? key)) (wrong-type who "a name or a number" key))
  (let search ((lines (if (file-exists? path) (split-at-char (file->name path) #\newline) '())))
    (and (pair? lines)
         (let ((fields (split-at-char (car lines) #\:)))
           (if (and (= (length fields) width)
                    (or (equal? key (car fields)) (eqv? key (string->number (list-ref fields 2)))))
               fields
               (search (cdr lines)))))))

;; A home folder need not have a name in UTF-8.
(define (file->name path)
  (call-with-port (open-binary-input-file path)
    (lambda (port)
      (let ((bytes (read-bytevector (file-info:size (file-info port #t)) port)))
        (if (eof-object? bytes) "" (bytevector->name bytes))))))

(define (user-info:parsed-full-name user)
  (unless (user-info? user) (wrong-type "user-info:parsed-full-name" "a user-info record" user))
  (let* ((parts (split-at-char (user-info:full-name user) #\,))
         (pieces (split-at-char (car parts) #\&))
         (name (string-copy (user-info:name user))))
    (when (and (> (string-length name) 0) (char<=? #\a (string-ref name 0) #\z))
      (string-set! name 0 (char-upcase (string-ref name 0))))
    (cons (apply string-append
                 (car pieces)
                 (map (lambda (piece) (string-append name piece)) (cdr pieces)))
          (cdr parts))))
