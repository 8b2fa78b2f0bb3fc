(import (scheme base) (srfi 180) (support check))

(define (parse text) (json-read (open-input-string text)))

(define (text-of value)
  (let ((port (open-output-string)))
    (json-write value port)
    (get-output-string port)))

(define (drain next)
  (let ((item (guard (problem ((json-error? problem) 'refused)) (next))))
    (if (eof-object? item) '() (cons item (drain next)))))

(define (characters text)
  (let ((port (open-input-string text)))
    (lambda () (read-char port))))

;;; Reading

(check (parse " {\"a\": [1, -2.5e1, true, false, null], \"\": {}, \"a\": \"\"} ")
       '((a . #(1 -25.0 #t #f null)) (|| . ()) (a . "")))
(check (parse "\"\\u00e9\\uD83D\\ude00\\/\\b\\f\\n\\r\\t\\\\\\\"\"") "é😀/\b\xc;\n\r\t\\\"")
(check (parse "123456789012345678901234567890") 123456789012345678901234567890)
(check (eof-object? (parse " \n")))
(check (json-null? (parse "null")))
(check (drain (json-generator (characters "{\"k\":[42]} 1")))
       '(object-start "k" array-start 42 array-end object-end))
(check (let* ((port (open-input-string "1 [2]x")) (first (json-read port)) (next (json-read port)))
         (list first next (read-char port)))
       '(1 #(2) #\x))
(check (json-fold cons (lambda (seed) '()) length (lambda (seed) '()) reverse '(seed)
                  (characters "{\"a\": [1, 2], \"b\": 3}"))
       '(("a" 2 "b" 3) seed))
(check (drain (json-lines-read (characters "1\r\n[2, oops]\n\n{}"))) '(1 refused ()))
(check (drain (json-sequence-read (characters "\x1e;1\n\x1e;\x1e;[2\x1e;3\x1e;null\n"))) '(1 null))

(define (reason thunk)
  (guard (problem ((json-error? problem) (json-error-reason problem))) (thunk)))

(for-each
 (lambda (row)
   (check (reason (lambda () (parse (car row)))) (string-append "json-read: " (cdr row))))
 '(("[1,\n ]" . "line 2, column 2: expected a value, but found ]")
   ("[1 2]" . "line 1, column 4: expected a comma or ], but found 2")
   ("{\"a\" 1}" . "line 1, column 6: expected a colon, but found 1")
   ("{\"a\":1,}" . "line 1, column 8: expected a string, but found }")
   ("{\"a\":1" . "line 1, column 7: expected a comma or }, but found the end of the input")
   ("012" . "line 1, column 2: expected the end of the number, but found 1")
   ("1.e3" . "line 1, column 3: expected a digit, but found e")
   ("[1e999]" . "line 1, column 2: the number is too large")
   ("nul!" . "line 1, column 4: expected null, but found !")
   ("\"a\nb\"" . "line 1, column 3: expected the end of the string, but found U+000a")
   ("\"\\x\"" . "line 1, column 3: expected an escape, but found x")
   ("\"a\\ud800\"" . "line 1, column 3: half of a surrogate pair is no character")))

(define (nested depth) (string-append (make-string depth #\[) (make-string depth #\])))

(check (vector? (parse (nested 10000))))
(check-error (parse (nested 10001)) "json-read: line 1, column 10001: the nesting is deeper")
(check (vector? (parameterize ((json-nesting-depth-limit +inf.0)) (parse (nested 20000)))))
(parameterize ((json-number-of-character-limit 4))
  (check (parse "[10] ") #(10))
  (check-error (parse "[100]") "json-read: line 1, column 5: the text is longer"))
(check-error (json-read 'port) "json-read: not an open textual input port")
(check-error (json-read (lambda () 7)) "json-read: not a character")

;;; Writing

(check (text-of '((a . #(1 0.5 -2.0 #t null)) (|b"| . ()) (c . "\x1;\n\\é")))
       "{\"a\":[1,0.5,-2.0,true,null],\"b\\\"\":{},\"c\":\"\\u0001\\n\\\\é\"}")

(for-each (lambda (value)
            (let ((port (open-output-string)))
              (check (string? (reason (lambda () (json-write (vector 1 value) port) #f))))
              (check (get-output-string port) "")))
          (list 1/2 +inf.0 +nan.0 1+2i 'name #\a '(1) '(("key" . 1)) '((a . 1) . 2)))

(let ((ring (vector 1 (list (cons 'next #f)))))
  (set-cdr! (car (vector-ref ring 1)) ring)
  (check-error (text-of (vector (vector ring))) "json-write: the value contains itself"))

(define (accumulated events)
  (let* ((port (open-output-string)) (accumulate (json-accumulator port)))
    (for-each accumulate events)
    (accumulate (eof-object))
    (get-output-string port)))

(for-each (lambda (events) (check-error (accumulated events) "json-accumulator: expected"))
          '((array-end) (array-start) (array-start object-end) (object-start 1) (1 2)
            (object-start "key" object-end) (array-start 1/2)))

(define (any-value depth)
  (define (text) (list->string (pick-list 4 (lambda () (pick '(#\a #\" #\\ #\x1f #\é #\😀))))))
  (define (part) (any-value (- depth 1)))
  (case (pick-below (if (= depth 0) 4 8))
    ((0) (pick '(#t #f null)))
    ((1) (text))
    ((2) (- (expt 7 (pick-below 30)) 50))
    ((3) (* (- (pick-below 2000) 1000.5) (expt 10. (- (pick-below 60) 30))))
    ((4 5) (list->vector (pick-list 4 part)))
    (else (pick-list 4 (lambda () (cons (string->symbol (text)) (part)))))))

(for-seeds 200
  (lambda ()
    (let* ((value (any-value 3)) (text (text-of value)))
      (check (parse text) value)
      (check (accumulated (drain (json-generator (characters text)))) text))))

(finish)
