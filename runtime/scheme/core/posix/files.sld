;;; Making, changing and examining the files of a file system.

(define-library (core posix files)
  (export create-directory create-fifo create-hard-link create-symlink current-directory
          delete-directory file-info file-info-device? file-info-directory? file-info-fifo?
          file-info-regular? file-info-socket? file-info-symlink? file-info:atime file-info:blksize
          file-info:blocks file-info:ctime file-info:device file-info:gid file-info:inode
          file-info:mode file-info:mtime file-info:nlinks file-info:rdev file-info:size
          file-info:uid file-info? file-space group/unchanged owner/unchanged read-file-info
          read-symlink rename-file set-current-directory! set-file-mode set-file-owner
          set-file-times time/now time/unchanged truncate-file)
  (import (scheme base) (scheme case-lambda) (only (core builtins) s64vector-ref s64vector-set!)
          (core checks) (core posix common) (core primitives) (internal times))
  (begin
    (define-syntax perform
      (syntax-rules ()
        ((_ who call irritant ...) (begin (checked-outcome who call irritant ...) (%void)))))

    ;;; Changes. The numbers are those of the runtime's operations.

    (define (change-path who operation path first second)
      (perform who (%change-path operation (checked-string who path) first second) path))

    (define (change-with-mode who operation path mode)
      (change-path who operation path (checked-bounded who mode 0 #o177777) #f))

    (define (change-with-path who operation old new)
      (perform who
               (%change-path operation (checked-string who old) (checked-string who new) #f)
               old new))

    (define create-directory
      (case-lambda
        ((path) (create-directory path #o775))
        ((path mode) (change-with-mode "create-directory" 0 path mode))))

    (define create-fifo
      (case-lambda
        ((path) (create-fifo path #o664))
        ((path mode) (change-with-mode "create-fifo" 1 path mode))))

    (define (set-file-mode path mode) (change-with-mode "set-file-mode" 2 path mode))

    (define owner/unchanged -1)
    (define group/unchanged -1)

    (define (set-file-owner path user group)
      (define (id given)
        (and (>= (checked-bounded "set-file-owner" given -1 #xfffffffe) 0) given))
      (change-path "set-file-owner" 3 path (id user) (id group)))

    (define (delete-directory path) (change-path "delete-directory" 4 path #f #f))
    (define (set-current-directory! path) (change-path "set-current-directory!" 5 path #f #f))
    (define (create-hard-link old new) (change-with-path "create-hard-link" 6 old new))
    (define (create-symlink old new) (change-with-path "create-symlink" 7 old new))
    (define (rename-file old new) (change-with-path "rename-file" 8 old new))

    (define largest-number #xfffffffffffffff)

    (define (truncate-file place size)
      (let* ((who "truncate-file") (size (checked-bounded who size 0 largest-number)))
        (perform who (%truncate-file (checked-place who place) size) place)))

    (define time/now 'time/now)
    (define time/unchanged 'time/unchanged)

    (define set-file-times
      (case-lambda
        ((path) (set-file-times path time/now time/now))
        ((path accessed modified)
         (let ((who "set-file-times") (words (%make-s64vector 4)))
           (define (store! at time)
             (case time
               ((time/now) (s64vector-set! words (+ at 1) -1))
               ((time/unchanged) (s64vector-set! words (+ at 1) -2))
               (else
                (let ((second (time-second (checked-time-of who 'time-utc time))))
                  (checked-bounded who second (- largest-number) largest-number)
                  (s64vector-set! words at second)
                  (s64vector-set! words (+ at 1) (time-nanosecond time))))))
           (store! 0 accessed)
           (store! 2 modified)
           (perform who (%set-file-times (checked-string who path) words) path)))))

    ;;; Questions

    (define (current-directory) (checked-outcome "current-directory" (%read-link #f)))

    (define (read-symlink path)
      (checked-outcome "read-symlink" (%read-link (checked-string "read-symlink" path)) path))

    (define (file-space place)
      (let ((words (%make-s64vector 2)))
        (perform "file-space" (%file-space! (checked-place "file-space" place) words) place)
        (* (s64vector-ref words 0) (s64vector-ref words 1))))

    (define-record-type file-info
      (make-file-info words)
      file-info?
      (words file-info-words))

    (define (file-info place follow?) (read-file-info "file-info" place follow?))

    (define (read-file-info who place follow?)
      (let ((words (%make-s64vector 16)))
        (perform who (%file-status! (checked-place who place) follow? words) place)
        (make-file-info words)))

    (define (field who info at)
      (unless (file-info? info) (wrong-type who "a file-info record" info))
      (s64vector-ref (file-info-words info) at))

    (define (unsigned number) (if (negative? number) (+ number #x10000000000000000) number))
    (define (time-field who info at)
      (new-time 'time-utc (field who info (+ at 1)) (field who info at)))

    (define (file-info:device info) (unsigned (field "file-info:device" info 0)))
    (define (file-info:inode info) (unsigned (field "file-info:inode" info 1)))
    (define (file-info:mode info) (field "file-info:mode" info 2))
    (define (file-info:nlinks info) (field "file-info:nlinks" info 3))
    (define (file-info:uid info) (field "file-info:uid" info 4))
    (define (file-info:gid info) (field "file-info:gid" info 5))
    (define (file-info:rdev info) (unsigned (field "file-info:rdev" info 6)))
    (define (file-info:size info) (field "file-info:size" info 7))
    (define (file-info:blksize info) (field "file-info:blksize" info 8))
    (define (file-info:blocks info) (field "file-info:blocks" info 9))
    (define (file-info:atime info) (time-field "file-info:atime" info 10))
    (define (file-info:mtime info) (time-field "file-info:mtime" info 12))
    (define (file-info:ctime info) (time-field "file-info:ctime" info 14))

    (define (type? who info bits) (eq? (%fxand (field who info 2) #o170000) bits))

    (define (file-info-directory? info) (type? "file-info-directory?" info #o040000))
    (define (file-info-fifo? info) (type? "file-info-fifo?" info #o010000))
    (define (file-info-regular? info) (type? "file-info-regular?" info #o100000))
    (define (file-info-socket? info) (type? "file-info-socket?" info #o140000))
    (define (file-info-symlink? info) (type? "file-info-symlink?" info #o120000))
    (define (file-info-device? info)
      (or (type? "file-info-device?" info #o020000) (type? "file-info-device?" info #o060000)))))
