;;; Writing data.

(define-library (core ports write)
  (export character-names display mnemonic-escapes print-atom record-name write write-shared
          write-simple)
  (import (core builtins) (core characters) (core checks) (core evaluation records)
          (core exceptions) (core identity-tables) (core lists) (core numbers kinds)
          (core numbers printing) (core ports common) (core ports output) (core primitives)
          (core symbols) (core uniform))
  (begin
    (define display
      (port-lambda (display value) (port output-cell)
        (check-text-output "display" port)
        (print-datum value port #f (labels-for-cycles value))))

    (define write
      (port-lambda (write value) (port output-cell)
        (check-text-output "write" port)
        (print-datum value port #t (labels-for-cycles value))))

    (define write-shared
      (port-lambda (write-shared value) (port output-cell)
        (check-text-output "write-shared" port)
        (print-datum value port #t (find-labels value #t))))

    (define write-simple
      (port-lambda (write-simple value) (port output-cell)
        (check-text-output "write-simple" port)
        (print-datum value port #t #f)))

    ;;; Labels

    ;; In `table`, the note on an object is #t if it is yet to be given its label, and then that
    ;; number.
    (define-record-type labels
      (make-labels table count)
      labels?
      (table labels-table)
      (count labels-count set-labels-count!))

    (define (compound? value) (or (pair? value) (vector? value) (error-object? value)))

    ;; Whether `test` holds of some `part` of the compound `value`. The last of two is a tail call.
    (define-syntax any-part
      (syntax-rules ()
        ((_ (part value) test)
         (let ((holds? (lambda (part) test)))
           (cond ((pair? value) (or (holds? (car value)) (holds? (cdr value))))
                 ((vector? value)
                  (let loop ((index 0))
                    (and (%fx< index (vector-length value))
                         (or (holds? (%vector-ref value index)) (loop (%fx+ index 1))))))
                 ((error-object? value)
                  (or (holds? (error-object-message value))
                      (holds? (error-object-irritants value))))
                 (else #f))))))

    (define (labels-for-cycles value)
      (if (%unlikely (cyclic? value #f 1)) (find-labels value #f) #f))

    ;; Brent's method, which needs no table: `mark` is the object at the last depth that was a power
    ;; of two. The first endless path repeats itself, and so comes back to a mark.
    (define (cyclic? value mark depth)
      (and (compound? value)
           (or (eq? value mark)
               (let ((mark (if (eq? (%fxand depth (%fx- depth 1)) 0) value mark))
                     (depth (%fx+ depth 1)))
                 (any-part (part value) (cyclic? part mark depth))))))

    ;; Marks the objects that are met again from within themselves, or at all if `shared?`.
    (define (find-labels value shared?)
      (let ((table (make-identity-table)))
        (let visit ((value value))
          (when (compound? value)
            (let ((note (identity-note! table value)))
              (cond ((not (note-value note))
                     (set-note-value! note 'open)
                     (any-part (part value) (begin (visit part) #f))
                     (when (eq? (note-value note) 'open) (set-note-value! note 'closed)))
                    ((or shared? (eq? (note-value note) 'open)) (set-note-value! note #t))))))
        (make-labels table 0)))

    (define (label-note labels value)
      (and labels
           (compound? value)
           (let ((note (identity-note! (labels-table labels) value)))
             (and (not (symbol? (note-value note))) note))))

    ;; Prints the label of `value` if it has one, and says whether that is all there is to print.
    (define (print-label value port labels)
      (let* ((note (label-note labels value))
             (known? (and note (%fixnum? (note-value note)))))
        (when note
          (unless known?
            (set-note-value! note (labels-count labels))
            (set-labels-count! labels (%fx+ (labels-count labels) 1)))
          (print-between "#" (fixnum->string (note-value note) 10) (if known? "#" "=") port))
        known?))

    ;;; Data

    (define (print-datum value port readable? labels)
      (cond ((if (%unlikely labels) (print-label value port labels) #f))
            ((pair? value)
             (put-string "(" port)
             (let loop ((pair value))
               (print-datum (car pair) port readable? labels)
               (let ((rest (cdr pair)))
                 (cond ((null? rest))
                       ((and (pair? rest) (not (if (%unlikely labels) (label-note labels rest) #f)))
                        (put-string " " port)
                        (loop rest))
                       (else
                        (put-string " . " port)
                        (print-datum rest port readable? labels)))))
             (put-string ")" port))
            ((or (vector? value) (bytevector? value))
             (put-string (if (vector? value) "#(" "#u8(") port)
             (do-range (index 0 (if (vector? value)
                                    (vector-length value)
                                    (bytevector-length value)))
               (unless (eq? index 0) (put-string " " port))
               (print-datum (if (vector? value) (%vector-ref value index)
                                (%bytevector-ref value index))
                            port readable? labels))
             (put-string ")" port))
            ((%unlikely (uniform-vector? value))
             (print-between "#" (uniform-tag value) "(" port)
             (do-range (index 0 (uniform-length value))
               (unless (eq? index 0) (put-string " " port))
               (put-string (numeral (uniform-ref value index) 10) port))
             (put-string ")" port))
            ((%unlikely (error-object? value))
             (put-string "#<error " port)
             (print-datum (error-object-message value) port #t labels)
             (unless (null? (error-object-irritants value))
               (put-string " " port)
               (print-datum (error-object-irritants value) port #t labels))
             (put-string ">" port))
            (else (print-atom value port readable?)))
      (%void))

    (define (print-atom value port readable?)
      (cond ((string? value) (if readable? (print-quoted value #\" port) (put-string value port)))
            ((symbol? value)
             (let ((name (symbol->string value)))
               (if (and readable? (needs-bars? name))
                   (print-quoted name #\| port)
                   (put-string name port))))
            ((char? value) (if readable? (print-char value port) (put-char value port)))
            ((number? value) (put-string (numeral value 10) port))
            ((boolean? value) (put-string (if value "#t" "#f") port))
            ((null? value) (put-string "()" port))
            (else
             (print-between "#<"
                            (cond ((%record? value) (record-name value))
                                  ((procedure? value) "procedure")
                                  (else "unspecified"))
                            ">" port))))

    (define (record-name record)
      (if (evaluated-record? record)
          (evaluated-record-name record)
          (%vector-ref (%record-names) (%record-type-number record))))

    (define (print-between before text after port)
      (put-string before port)
      (put-string text port)
      (put-string after port))

    (define character-names
      '((#\alarm . "alarm") (#\backspace . "backspace") (#\delete . "delete") (#\escape . "escape")
        (#\newline . "newline") (#\null . "null") (#\return . "return") (#\space . "space")
        (#\tab . "tab")))

    ;; The characters that a backslash and a letter stand for.
    (define mnemonic-escapes
      '((#\alarm . #\a) (#\backspace . #\b) (#\tab . #\t) (#\newline . #\n) (#\return . #\r)))

    ;; Control characters, and the spaces and line breaks beyond ASCII.
    (define (invisible? char)
      (let ((code (char->integer char)))
        (or (%fx< code 32)
            (and (%fx>= code 127)
                 (or (%fx<= code #xa0) (between? code #\x2000 #\x200f)
                     (between? code #\x2028 #\x202f) (eq? code #x1680) (eq? code #x205f)
                     (eq? code #x3000) (eq? code #xfeff))))))

    (define (print-char char port)
      (put-string "#\\" port)
      (cond ((assq char character-names) => (lambda (entry) (put-string (cdr entry) port)))
            ((invisible? char) (print-between "x" (fixnum->string (char->integer char) 16) "" port))
            (else (put-char char port))))

    (define (print-quoted text quote-mark port)
      (put-char quote-mark port)
      (do-range (index 0 (string-length text))
        (let ((char (%string-ref text index)))
          (cond ((or (eq? char quote-mark) (eq? char #\\)) (print-escape char port))
                ((not (invisible? char)) (put-char char port))
                ((assq char mnemonic-escapes) => (lambda (entry) (print-escape (cdr entry) port)))
                (else (print-between "\\x" (fixnum->string (char->integer char) 16) ";" port)))))
      (put-char quote-mark port))

    (define (print-escape char port)
      (put-char #\\ port)
      (put-char char port))

    ;; Whether `name` would not be read back as a symbol, or might be taken for a number.
    (define (needs-bars? name)
      (define (at index)
        (if (%fx< index (string-length name))
            (ascii-downcase (char->integer (%string-ref name index)))
            #f))
      (define (digit-at? index)
        (and (at index) (between? (char->integer (at index)) #\0 #\9)))
      (define (spells? a b c)
        (and (eq? (at 1) a) (eq? (at 2) b) (eq? (at 3) c) (eq? (at 4) #\.)))
      (or (case (at 0)
            ((#f #\#) #t)
            ((#\.) (or (not (at 1)) (digit-at? 1)))
            ((#\+ #\-)
             (or (digit-at? (if (eq? (at 1) #\.) 2 1))
                 (and (eq? (at 1) #\i) (not (at 2)))
                 (spells? #\i #\n #\f)
                 (spells? #\n #\a #\n)))
            (else (digit-at? 0)))
          (let loop ((index 0))
            (and (at index)
                 (or (invisible? (at index))
                     (memq (at index)
                           '(#\space #\( #\) #\[ #\] #\{ #\} #\" #\' #\` #\, #\; #\| #\\))
                     (loop (%fx+ index 1)))))))))
