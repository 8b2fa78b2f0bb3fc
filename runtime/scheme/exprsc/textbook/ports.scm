;;; Input and output.

(define (call-with-output-string procedure)
  (let ((port (open-output-string)))
    (procedure port)
    (get-output-string port)))

(define (with-output-to-string thunk)
  (call-with-output-string (lambda (port) (with-output-to-port port thunk))))

(define (call-with-input-string text procedure)
  (procedure (open-input-string (checked-string "call-with-input-string" text))))

(define (with-input-from-string text thunk)
  (with-input-from-port (open-input-string (checked-string "with-input-from-string" text)) thunk))

(define (with-output-to-port port thunk) (parameterize ((current-output-port port)) (thunk)))
(define (with-input-from-port port thunk) (parameterize ((current-input-port port)) (thunk)))

(define (displayed value) (printed display value))
(define (write-to-string value) (printed write value))

;;; Templates

(define (printf template . arguments)
  (format-to-port "printf" (current-output-port) template arguments))

(define (fprintf port template . arguments) (format-to-port "fprintf" port template arguments))
(define (sprintf template . arguments) (formatted "sprintf" template arguments))

(define (formatted who template arguments)
  (call-with-output-string (lambda (port) (format-to-port who port template arguments))))

;;; Lines

(define-syntax line-printer
  (syntax-rules ()
    ((_ who show)
     (case-lambda
       ((value) (show value) (newline))
       ((value port) (check-text-output who port) (show value port) (newline port))))))

(define write-line (line-printer "write-line" write))
(define displayln (line-printer "displayln" display))

(define pretty-print
  (line-printer "pretty-print"
                (lambda (value . port) (apply write-string (pretty-text value) port))))

(define (print . items)
  (for-each display items)
  (newline))

(define (get-string-all port)
  (call-with-output-string
   (lambda (all)
     (do ((part (read-string 4096 port) (read-string 4096 port)))
         ((eof-object? part))
       (write-string part all)))))

(define (put-string port text) (write-string (checked-string "put-string" text) port))
(define (put-char port char) (write-char (checked-char "put-char" char) port))

;;; The process

(define (command-line-arguments) (cdr (command-line)))
