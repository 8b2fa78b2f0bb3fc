;;; The least program: it becomes a static executable that needs no other file.

(import (scheme base) (scheme write))

(display "Hello, world!")
(newline)
; prints: Hello, world!
