;;; The evaluator's end of the socket to the line editor. `src/bin/exprsc/repl/channel.rs` says
;;; what is asked and what is answered.

(define-library (core repl editor)
  (export connect-editor next-entry)
  (import (scheme base) (scheme char) (scheme read) (only (core ports input) file-input-port)
          (only (core ports output) file-output-port flush-all-ports)
          (only (core primitives) %adopt-descriptor %take-interrupt!))
  (begin
    (define-record-type editor
      (make-editor requests answers)
      editor?
      (requests editor-requests)
      (answers editor-answers))

    (define (connect-editor descriptor)
      (let ((socket (and (exact-integer? descriptor)
                         (<= 0 descriptor 65535)
                         (%adopt-descriptor descriptor #f))))
        (unless (bytevector? socket) (error "run-repl: not an open descriptor" descriptor))
        (make-editor (file-input-port socket #t) (file-output-port socket #t))))

    ;; Hands over the terminal, and answers the editor until it has some text to evaluate. It gives
    ;; #f if the editor has gone. `names` gives the symbols that are bound.
    (define (next-entry editor names)
      (%take-interrupt!)
      (flush-all-ports)
      (guard (failure ((file-error? failure) #f))
        (let converse ((answer ""))
          (write-string answer (editor-answers editor))
          (newline (editor-answers editor))
          (flush-output-port (editor-answers editor))
          (let* ((port (editor-requests editor))
                 (letter (read-char port))
                 (text (and (char? letter) (read-string (string->number (read-line port)) port))))
            (case letter
              ((#\e) (%take-interrupt!) text)
              ((#\u) (converse (if (unfinished? text) "yes" "no")))
              ((#\n) (converse (spaced (names))))
              (else #f))))))

    ;; Text with any other mistake is finished, so that the mistake is reported.
    (define (unfinished? text)
      (guard (failure ((read-error? failure)
                       (equal? (error-object-message failure)
                               "read: the input ends inside a datum")))
        (let ((port (open-input-string text)))
          (do () ((eof-object? (read port)) #f)))))

    (define (spaced names)
      (let ((port (open-output-string)))
        (for-each (lambda (name)
                    (let ((text (symbol->string name)))
                      (unless (memv #t (map char-whitespace? (string->list text)))
                        (write-string text port)
                        (write-char #\space port))))
                  names)
        (get-output-string port)))))
