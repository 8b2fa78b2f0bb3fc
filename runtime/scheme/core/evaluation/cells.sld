;;; The top-level variables that evaluated code can use. Each is a *cell*: a pair of its value and
;;; its name. The compiler makes the first ones, and calls the procedures here that fill them.

(define-library (core evaluation cells)
  (export add-cell! bound-cell? cell-at cell-value define-cell! empty-cells? fill-cells!
          has-cells? refuse-foreign start-cells!)
  (import (core builtins) (core checks) (core exceptions) (core failures) (core primitives)
          (core symbols) (core vectors))
  (begin
    (define (bound-cell? cell)
      (not (eq? (car cell) '|#<unbound>|)))

    (define (cell-value cell)
      (if (bound-cell? cell) (car cell) (unbound-variable (cdr cell))))

    (define (define-cell! cell value)
      (set-car! cell value))

    (define (empty-cells? cells)
      (and (%fx> (vector-length cells) 0) (not (bound-cell? (vector-ref cells 0)))))

    ;; The call of this is on a cold path. It must stay a call, or the optimiser would take that
    ;; path for a failed check, and give it a cold copy of the program.
    (define (fill-cells! cells values)
      (vector-for-each define-cell! cells values))

    ;; What the cells of the primitives that need C hold.
    (define (refuse-foreign . arguments)
      (error "evaluated code cannot call C, nor use its memory"))

    ;;; The table of them all, by the numbers that the expander gives them

    (define table #f)
    (define count 0)

    ;; It gives the image that the expander starts from.
    (define (start-cells!)
      (let ((image (%image)))
        (set-name-finder! name-of)
        (set! table (cdr image))
        (set! count (vector-length table))
        (car image)))

    ;; That of the first variable that holds `value`, or #f.
    (define (name-of value)
      (let search ((number 0))
        (and (%fx< number count)
             (if (eq? (car (cell-at number)) value)
                 (symbol->string (cdr (cell-at number)))
                 (search (%fx+ number 1))))))

    (define (has-cells?) (vector? table))

    (define (cell-at number)
      (vector-ref table number))

    (define (add-cell! name)
      (when (eq? count (vector-length table))
        (set! table (vector-append table (make-vector (%fx+ count 1) #f))))
      (vector-set! table count (cons '|#<unbound>| name))
      (set! count (%fx+ count 1)))))
