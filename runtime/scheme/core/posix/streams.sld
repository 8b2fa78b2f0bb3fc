;;; Ports on files that are opened with flags, and on descriptors.

(define-library (core posix streams)
  (export binary-input binary-input/output binary-output buffer-block buffer-line buffer-none
          fd->port open-file open-port open/append open/create open/exclusive open/nofollow
          open/truncate terminal? textual-input textual-output)
  (import (scheme base) (scheme case-lambda) (core checks)
          (only (core ports input) file-input-port two-way-port)
          (only (core ports output) file-output-port) (core posix common) (core primitives))
  (begin
    (define binary-input 'binary-input)
    (define textual-input 'textual-input)
    (define binary-output 'binary-output)
    (define textual-output 'textual-output)
    (define binary-input/output 'binary-input/output)

    (define buffer-block 'buffer-block)
    (define buffer-line 'buffer-line)
    (define buffer-none 'buffer-none)

    ;; The runtime's flags. The two lowest come from the type of the port.
    (define open/append 4)
    (define open/create 8)
    (define open/exclusive 16)
    (define open/nofollow 32)
    (define open/truncate 64)

    (define (access-flags who type)
      (case type
        ((binary-input textual-input) 0)
        ((binary-output textual-output) 1)
        ((binary-input/output) 2)
        (else (wrong-type who "a type of port" type))))

    (define (buffering-code who mode)
      (case mode
        ((buffer-block) 0)
        ((buffer-line) 1)
        ((buffer-none) 2)
        (else (wrong-type who "a mode of buffering" mode))))

    (define open-file
      (case-lambda
        ((path type flags) (open-file path type flags #o666))
        ((path type flags permissions) (open-port "open-file" path type flags permissions #f))
        ((path type flags permissions mode)
         (open-port "open-file" path type flags permissions (buffering-code "open-file" mode)))))

    (define (open-port who path type flags permissions buffering)
      (checked-string who path)
      (unless (eq? (%fxand (checked-bounded who flags 0 127) 3) 0) (out-of-range who flags))
      (let* ((flags (+ flags (access-flags who type)))
             (permissions (checked-bounded who permissions 0 #o7777))
             (opened (with-descriptors (lambda () (%open-descriptor path flags permissions)))))
        (descriptor->port who (checked-outcome who opened path) type buffering)))

    (define fd->port
      (case-lambda
        ((descriptor type) (import-descriptor descriptor type #f))
        ((descriptor type mode)
         (import-descriptor descriptor type (buffering-code "fd->port" mode)))))

    (define (import-descriptor descriptor type buffering)
      (access-flags "fd->port" type)
      (checked-bounded "fd->port" descriptor 0 #x7fffffff)
      (descriptor->port "fd->port" descriptor type buffering))

    ;; A standard stream has a port already, and the two halves of a port are closed apart, so those
    ;; get copies of the descriptor. The halves share a position, so neither may run ahead.
    (define (descriptor->port who descriptor type buffering)
      (define (adopted copy? for-output? buffering)
        (let* ((adopt (lambda () (%adopt-descriptor descriptor (or copy? (<= descriptor 2)))))
               (file (checked-outcome who (with-descriptors adopt) descriptor)))
          (when buffering (%set-buffering! file for-output? buffering))
          file))
      (case type
        ((binary-input textual-input)
         (file-input-port (adopted #f #f buffering) (eq? type textual-input)))
        ((binary-output textual-output)
         (file-output-port (adopted #f #t buffering) (eq? type textual-output)))
        (else
         (let* ((none (buffering-code who buffer-none)) (input (adopted #f #f none)))
           (two-way-port input (file-output-port (adopted #t #t none) #f))))))

    (define (terminal? port)
      (unless (port? port) (wrong-type "terminal?" "a port" port))
      (let ((file (port-file port)))
        (and file (%terminal? file))))))
