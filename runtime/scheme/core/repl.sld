;;; The loop that reads, evaluates and prints.
;;;
;;; Its command line is pairs of words: `-I` and a folder, `--load` and a file, `--editor` and the
;;; descriptor of a socket. Without an editor it reads standard input.

(define-library (core repl)
  (export run-repl)
  (import (scheme base) (scheme load) (scheme process-context) (scheme read) (scheme write)
          (core evaluation)
          (only (core ports input) input-folds-case? set-input-folds-case!)
          (core repl editor) (core repl recovery))
  (begin
    (define (run-repl environment)
      (let* ((socket (let ((given (options "--editor")))
                       (and (pair? given) (string->number (car given)))))
             (editor (and socket (connect-editor socket)))
             (input (current-input-port))
             (output (current-output-port)))
        (define (evaluate form)
          (call-with-values (lambda () (eval form environment))
            (lambda results (print-results results output)))
          (heed-interrupt))
        (search-for-libraries! (append (options "-I") '("")))
        (when editor (catch-interrupts!))
        (call-with-recovery
         (lambda () (for-each (lambda (file) (load file environment)) (options "--load")))
         (if editor
             (lambda () (evaluate-entries editor environment evaluate))
             (lambda () (evaluate-input input evaluate))))))

    ;; The word after each `flag` on the command line.
    (define (options flag)
      (let collect ((words (cdr (command-line))))
        (cond ((or (null? words) (null? (cdr words))) '())
              ((string=? (car words) flag) (cons (cadr words) (collect (cddr words))))
              (else (collect (cddr words))))))

    (define (print-results results port)
      (for-each (lambda (result)
                  (unless (eq? result (if #f #f))
                    (write result port)
                    (newline port)))
                results))

    ;;; From an editor

    ;; `#!fold-case` lasts beyond its entry.
    (define folds-case? #f)

    (define (evaluate-entries editor environment evaluate)
      (let ((entry (next-entry editor (lambda () (environment-names environment)))))
        (when entry
          (let ((port (open-input-string entry)))
            (set-input-folds-case! port folds-case?)
            (let next-form ()
              (let ((form (read port)))
                (set! folds-case? (input-folds-case? port))
                (unless (eof-object? form)
                  (evaluate form)
                  (next-form)))))
          (evaluate-entries editor environment evaluate))))

    ;;; From a pipe or a file

    (define (evaluate-input port evaluate)
      (when (input-port-open? port)
        (let ((form (read-form port)))
          (unless (eof-object? form)
            (evaluate form)
            (evaluate-input port evaluate)))))

    ;; Bad syntax costs the rest of its line. Input that cannot be read would fail for ever.
    (define (read-form port)
      (guard (failure ((read-error? failure) (read-line port) (raise failure))
                      (else (report failure) (exit #f)))
        (let ((form (read port)))
          (skip-blank-end port)
          form)))

    ;; Lets a form that reads a line get the next one, as it would at a terminal.
    (define (skip-blank-end port)
      (case (and (char-ready? port) (peek-char port))
        ((#\space #\tab #\return) (read-char port) (skip-blank-end port))
        ((#\newline) (read-char port))))))
