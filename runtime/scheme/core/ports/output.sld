;;; Output ports. The runtime buffers what goes to a file, and saves it however the program ends.
;;;
;;; Its services for files yield a string that says why, if they fail.

(define-library (core ports output)
  (export check-text-output close-output-port file-output-port flush-all-ports flush-output-port
          get-output-bytevector get-output-string newline open-output-bytevector
          open-output-string output-buffer output-file output-half output-open? output-port?
          put-char put-string write-bytevector write-char write-string write-u8)
  (import (core builtins) (core checks) (core exceptions) (core ports common) (core ports input)
          (core primitives) (core strings))
  (begin
    ;; `buffer` is a string or a bytevector, and so tells the port's kind. Unless the port has a
    ;; `file`, its first `count` elements are what has been written.
    (define-record-type output-port
      (make-output-port file buffer count open?)
      one-way-output?
      (file output-file)
      (buffer output-buffer set-output-buffer!)
      (count output-count set-output-count!)
      (open? output-open? set-output-open!))

    ;; The record that takes what is written to `value`, or #f if that is no output port.
    (define (output-half value)
      (if (one-way-output? value) value (and (input-port? value) (input-twin value))))

    (define (output-port? value) (and (output-half value) #t))

    (define (file-output-port file textual?) (make-output-port file (if textual? "" #u8()) 0 #t))
    (define (open-output-string) (make-output-port #f "" 0 #t))
    (define (open-output-bytevector) (make-output-port #f #u8() 0 #t))

    (define (get-output-string port)
      (if (and (one-way-output? port) (not (output-file port)) (string? (output-buffer port)))
          (%slice-string (output-buffer port) 0 (output-count port))
          (wrong-type "get-output-string" "a port that writes to a string" port)))

    (define (get-output-bytevector port)
      (if (and (one-way-output? port) (not (output-file port)) (bytevector? (output-buffer port)))
          (%slice-bytes (output-buffer port) 0 (output-count port))
          (wrong-type "get-output-bytevector" "a port that writes to a bytevector" port)))

    (define (check-text-output who port)
      (unless (and (one-way-output? port) (output-open? port) (string? (output-buffer port)))
        (wrong-type who "an open textual output port" port)))

    ;; Bytes may go to any file, so that a program can write them to its standard output.
    (define (checked-byte-output who value)
      (let ((port (output-half value)))
        (if (and port
                 (output-open? port)
                 (or (output-file port) (bytevector? (output-buffer port))))
            port
            (wrong-type who "an open binary output port" value))))

    (define (check-written outcome)
      (when (%unlikely outcome) (raise-file-error outcome)))

    ;; Makes room for `extra` more elements in the buffer, and yields where they go.
    (define (claim-output! port extra)
      (let* ((buffer (output-buffer port))
             (at (output-count port))
             (count (%fx+ at extra))
             (room (if (string? buffer) (string-length buffer) (bytevector-length buffer))))
        (when (%unlikely (%fx> count room))
          (let* ((size (%fx+ 32 (%fx* 2 count)))
                 (larger (if (string? buffer) (%make-characters size #\null) (%make-bytes size 0))))
            (%place! larger 0 buffer)
            (set-output-buffer! port larger)))
        (set-output-count! port count)
        at))

    ;;; These take a port that has been checked.

    (define (put-char char port)
      (if (output-file port)
          (check-written (%put-character (output-file port) char))
          (let ((at (claim-output! port 1)))
            (%string-set! (output-buffer port) at char))))

    (define (put-string string port)
      (put-whole string (string-length string) port))

    (define (put-whole sequence size port)
      (if (output-file port)
          (check-written (%put (output-file port) sequence))
          (let ((at (claim-output! port size)))
            (%place! (output-buffer port) at sequence))))

    ;;; And these check it.

    (define write-char
      (port-lambda (write-char char) (port output-cell)
        (check-text-output "write-char" port)
        (put-char (checked-char "write-char" char) port)))

    (define newline
      (port-lambda (newline) (port output-cell)
        (check-text-output "newline" port)
        (put-char #\newline port)))

    (define write-string
      (ranged-port-lambda (write-string string) (port output-cell) (start end)
                          ("write-string" (string-size "write-string" string))
        (check-text-output "write-string" port)
        (put-string (if (eq? (%fx- end start) (string-length string))
                        string
                        (%slice-string string start end))
                    port)))

    (define write-u8
      (port-lambda (write-u8 byte) (port output-cell)
        (let ((port (checked-byte-output "write-u8" port)))
          (checked-byte "write-u8" byte)
          (if (output-file port)
              (check-written (%put-byte (output-file port) byte))
              (let ((at (claim-output! port 1)))
                (%bytevector-set! (output-buffer port) at byte))))))

    (define write-bytevector
      (ranged-port-lambda (write-bytevector bytes) (port output-cell) (start end)
                          ("write-bytevector" (bytevector-size "write-bytevector" bytes))
        (let ((port (checked-byte-output "write-bytevector" port)))
          (put-whole (%slice-bytes bytes start end) (%fx- end start) port))))

    (define flush-output-port
      (port-lambda (flush-output-port) (port output-cell)
        (let ((port (checked-output "flush-output-port" port)))
          (when (and (output-file port) (output-open? port))
            (check-written (%flush-file (output-file port)))))))

    ;; Yields #f, or why some write failed.
    (define (flush-all-ports) (%flush-files))

    (define (close-output-port port)
      (let ((port (checked-output "close-output-port" port)))
        (when (output-open? port)
          (set-output-open! port #f)
          (when (output-file port)
            (check-written (%close-file (output-file port)))))))))
