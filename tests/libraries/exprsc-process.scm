(import (scheme base) (scheme file) (scheme time) (exprsc process) (support check)
        (only (srfi 170) create-temp-file posix-error-name set-environment-variable! set-file-mode))

(define (run . arguments) (call-with-values (lambda () (apply run-process arguments)) list))
(define (shell script) (list "sh" "-c" script))

(define (only-line process)
  (let ((line (read-line (process-output process))))
    (process-wait process)
    line))

(define (fault . arguments)
  (guard (problem ((file-error? problem) (posix-error-name problem)))
    (apply start-process arguments)))

;;; Running to the end

(check (run '("printf" "%s|" "" "$HOME *" "é")) '(0 "|$HOME *|é|" ""))
(check (run (shell "cat >&2; exit 3") "oops") '(3 "" "oops"))
(check (run (shell "kill -TERM $$")) '(-15 "" ""))
(check (run '("cat") #u8(0 255)) '(0 #u8(0 255) ""))
(check (run '("od" "-An" "-tu1") (cadr (run '("printf" "\\351")))) '(0 " 233\n" ""))

(define much (make-string 300000 #\x))

(check (equal? (run (shell "head -c 200000 /dev/zero >&2; cat") much)
               (list 0 much (make-string 200000 #\null))))
(check (run '("head" "-c" "1") much) '(0 "x" ""))

;; With SIGPIPE ignored, `yes` would complain.
(check (run (shell "yes | head -n 1")) '(0 "y\n" ""))

(set-environment-variable! "EXPRSC_TEST" "handed down")
(check (run '("printenv" "EXPRSC_TEST")) '(0 "handed down\n" ""))

;;; The lower layer

(let ((process (start-process '("cat"))))
  (write-string "one\n" (process-input process))
  (flush-output-port (process-input process))
  (check (read-line (process-output process)) "one")
  (check (list (process-status process) (process-error process)) '(#f #f))
  (check (list (process-wait process) (process-wait process) (process-status process)) '(0 0 0))
  (process-signal process 'kill))

(let ((process (start-process '("sleep" "60") 'input 'null)))
  (process-signal process 'kill)
  (check (process-wait process) -9))

(let ((process (start-process (shell "echo $$"))))
  (check (only-line process) (number->string (process-id process))))
(check (only-line (start-process '("pwd") 'directory "/")) "/")
(check (only-line (start-process '("env") 'environment '(("A" . "b=c")))) "A=b=c")
(check (only-line (start-process (shell "echo both >&2") 'error 'output)) "both")
(let ((first (start-process '("echo" "piped"))))
  (check (only-line (start-process '("tr" "a-z" "A-Z") 'input (process-output first))) "PIPED"))

(let ((process (start-process '("true"))))
  (check (eof-object? (read-char (process-output process))))
  (check-error (write-string much (process-input process)) "cannot write")
  (check (process-wait process) 0))

(let ((path (create-temp-file)))
  (call-with-output-file path
    (lambda (port)
      (write-string "echo " port)
      (process-wait (start-process '("echo" "no shell") 'output port))))
  (check (call-with-input-file path read-line) "echo no shell")
  (check (fault (list path)) 'EACCES)
  (set-file-mode path #o700)
  (check (fault (list path)) 'ENOEXEC)
  (check (fault '("true") 'directory path) 'ENOTDIR)
  (delete-file path))

(check (list (fault '("no-such-program")) (fault '("")) (fault '("echo" "a\x0;b"))
             (fault '("true") 'environment '(("PATH" . "/no/where"))))
       '(ENOENT ENOENT EINVAL ENOENT))
(check-error (run "ls") "run-process: not a list of one or more strings")
(check-error (start-process '("true") 'folder "/") "start-process: no such option")
(check-error (start-process '("true") 'output (open-output-string)) "start-process: not pipe")
(check-error (process-signal (start-process '("true")) 9) "process-signal: not the name of a")

(let ((start (current-jiffy)))
  (sleep 1/50)
  (check (>= (- (current-jiffy) start) (/ (jiffies-per-second) 50))))
(check-error (sleep -1) "sleep: not a finite number from zero up")

(finish)
