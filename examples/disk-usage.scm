;;; Lists the kilobytes that each folder takes on disk, as `du` does. With -a it lists files too,
;;; and with -s only the totals. It follows no link, and counts a file with several names once.
;;;
;;; usage: disk-usage [-a | -s] [PATH...]

(import (scheme base) (scheme process-context) (srfi 69) (srfi 170) (exprsc match) (exprsc ports))

(define status 0)

;; A name is written as its bytes, since it need not be UTF-8.
(define (write-line port . parts)
  (write-bytevector (name->bytevector (apply string-append parts)) port)
  (newline port))

(define (joined folder name)
  (cond ((not folder) name)
        ((char=? (string-ref folder (- (string-length folder) 1)) #\/) (string-append folder name))
        (else (string-append folder "/" name))))

;; The result of `thunk`, or #f after a complaint about `name` in `folder`.
(define (attempt folder name thunk)
  (guard (problem ((posix-error? problem)
                   (write-line (current-error-port) "disk-usage: " (joined folder name) ": "
                               (posix-error-message problem))
                   (set! status 1)
                   #f))
    (thunk)))

(define seen (make-hash-table))

(define (first-sight? info)
  (let ((key (cons (file-info:device info) (file-info:inode info))))
    (and (not (hash-table-exists? seen key)) (begin (hash-table-set! seen key #t) #t))))

;; The facts on each of `names`, or #f. One guard is enough unless something is wrong.
(define (examine folder names)
  (define (facts name) (file-info name #f))
  (guard (problem ((posix-error? problem)
                   (map (lambda (name) (attempt folder name (lambda () (facts name)))) names)))
    (map facts names)))

(define (linked? info) (and (> (file-info:nlinks info) 1) (not (file-info-directory? info))))

;; The blocks of 512 bytes that `names` take. They are in the current folder, whose path is
;; `folder`, or are operands if that is #f. `overlap?` says that one operand may lie within another.
(define (measure folder names listed overlap?)
  (define (entry name info)
    (let* ((inner? (file-info-directory? info))
           (blocks (+ (file-info:blocks info) (if inner? (contents name) 0))))
      (when (or (not folder) (eq? listed 'files) (and inner? (eq? listed 'folders)))
        (write-line (current-output-port)
                    (number->string (quotient (+ blocks 1) 2)) "\t" (joined folder name)))
      blocks))

  ;; Entering each folder keeps short the paths that the system has to follow, at any depth.
  (define (contents name)
    (define (enter)
      (let ((names (directory-files name #t)))
        (and (pair? names) (begin (set-current-directory! name) names))))
    (let* ((names (attempt folder name enter))
           (blocks (if names (measure (joined folder name) names listed overlap?) 0)))
      (when (and names folder) (set-current-directory! ".."))
      blocks))

  (define (counts? info) (and info (if (or overlap? (linked? info)) (first-sight? info) #t)))

  (do ((names names (cdr names))
       (infos (examine folder names) (cdr infos))
       (blocks 0 (if (counts? (car infos)) (+ blocks (entry (car names) (car infos))) blocks)))
      ((null? names) blocks)))

(define (report listed paths)
  (let* ((several? (> (length paths) 1)) (start (and several? (current-directory))))
    (for-each (lambda (path)
                (when start (set-current-directory! start))
                (measure #f (list path) listed several?))
              (if (null? paths) '(".") paths))
    (exit status)))

(define (option? word) (and (> (string-length word) 1) (char=? (string-ref word 0) #\-)))

(match (cdr (command-line))
  (("-a" . paths) (report 'files paths))
  (("-s" . paths) (report 'totals paths))
  (((? option?) . _)
   (write-line (current-error-port) "usage: disk-usage [-a | -s] [PATH...]")
   (exit 2))
  (paths (report 'folders paths)))
