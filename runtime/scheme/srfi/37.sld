;;; SRFI 37: folding over a program's arguments, by the conventions of POSIX and GNU.

(define-library (srfi 37)
  (export args-fold option option-names option-optional-arg? option-processor option-required-arg?
          option?)
  (import (scheme base) (only (srfi 1) every find)
          (only (core checks) checked-list checked-procedure checked-string wrong-type))
  (begin
    (define-record-type option
      (make-option names required-arg? optional-arg? processor)
      option?
      (names option-names)
      (required-arg? option-required-arg?)
      (optional-arg? option-optional-arg?)
      (processor option-processor))

    (define (option names required-arg? optional-arg? processor)
      (unless (and (list? names) (every (lambda (name) (or (char? name) (string? name))) names))
        (wrong-type "option" "a list of characters and strings" names))
      (make-option names required-arg? optional-arg? (checked-procedure "option" processor)))

    (define (args-fold arguments options unrecognized operand . seeds)
      (define (named name)
        (or (find (lambda (option) (member name (option-names option))) options)
            (make-option (list name) #f #f unrecognized)))

      (define (process option name value seeds)
        (next-seeds (option-processor option) (append (list option name value) seeds)))

      (define (scan arguments seeds)
        (if (null? arguments)
            seeds
            (let* ((word (car arguments)) (size (string-length word)) (rest (cdr arguments)))
              (cond ((or (< size 2) (not (char=? (string-ref word 0) #\-)))
                     (scan rest (next-seeds operand (cons word seeds))))
                    ((not (char=? (string-ref word 1) #\-)) (short-options word 1 rest seeds))
                    ((= size 2) (operands rest seeds))
                    (else (long-option word rest seeds))))))

      (define (operands words seeds)
        (if (null? words)
            seeds
            (operands (cdr words) (next-seeds operand (cons (car words) seeds)))))

      (define (short-options word at rest seeds)
        (let* ((name (string-ref word at)) (option (named name)) (after (+ at 1)))
          (cond ((= after (string-length word)) (option-alone option name rest seeds))
                ((or (option-required-arg? option) (option-optional-arg? option))
                 (scan rest (process option name (string-copy word after) seeds)))
                (else (short-options word after rest (process option name #f seeds))))))

      (define (long-option word rest seeds)
        (let* ((sign (equals-sign word))
               (name (substring word 2 (or sign (string-length word))))
               (option (named name)))
          (if sign
              (scan rest (process option name (string-copy word (+ sign 1)) seeds))
              (option-alone option name rest seeds))))

      ;; An option at the end of its word takes the next word only if it requires an argument.
      (define (option-alone option name rest seeds)
        (if (and (option-required-arg? option) (pair? rest))
            (scan (cdr rest) (process option name (car rest) seeds))
            (scan rest (process option name #f seeds))))

      (define (next-seeds processor arguments)
        (let ((results (call-with-values (lambda () (apply processor arguments)) list)))
          (if (null? seeds) '() results)))

      (for-each (lambda (word) (checked-string "args-fold" word))
                (checked-list "args-fold" arguments))
      (unless (and (list? options) (every option? options))
        (wrong-type "args-fold" "a list of options" options))
      (checked-procedure "args-fold" unrecognized)
      (checked-procedure "args-fold" operand)
      (apply values (scan arguments seeds)))

    ;; Where the name of a long option ends, which is after at least one character.
    (define (equals-sign word)
      (let search ((at 3))
        (and (< at (string-length word))
             (if (char=? (string-ref word at) #\=) at (search (+ at 1))))))))
