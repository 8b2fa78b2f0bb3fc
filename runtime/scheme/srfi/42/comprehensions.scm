;;; Comprehensions. Each is a nest of loops that pass one value along, in a loop variable.

;; (accumulate (result initial) done? (qualifier ...) next) binds `result` to `initial`, and then
;; to `next` for each binding that the qualifiers make, until `done?` holds of it.
(define-syntax accumulate
  (syntax-rules ()
    ((_ (result initial) done? qualifiers next)
     (let ((result initial))
       (qualified result done? qualifiers next)))))

(define-syntax qualified
  (syntax-rules (nested if not and or begin)
    ((_ result done? () next) next)
    ((_ result done? ((nested inner ...) more ...) next)
     (qualified result done? (inner ... more ...) next))
    ((_ result done? ((if test) . more) next)
     (if test (qualified result done? more next) result))
    ((_ result done? ((not test) . more) next)
     (qualified result done? ((if (not test)) . more) next))
    ((_ result done? ((and test ...) . more) next)
     (qualified result done? ((if (and test ...)) . more) next))
    ((_ result done? ((or test ...) . more) next)
     (qualified result done? ((if (or test ...)) . more) next))
    ((_ result done? ((begin command ...) . more) next)
     (begin command ... (qualified result done? more next)))
    ((_ result done? ((generator argument ...) . more) next)
     (generator (run-loop result done? (qualified result done? more next)) argument ...))
    ((_ result done? (other . more) next)
     (syntax-error "not a qualifier of a comprehension" other))))

(define-syntax run-loop
  (syntax-rules ()
    ((_ result done? body
        (_ (_ outer set-up ...) (variable ...) enter? (_ inner prepare ...) go-on? (step ...)))
     (let outer
       set-up ...
       (let loop (variable ... (result result))
         (if enter?
             (let inner
               prepare ...
               (let ((result body))
                 (if (and (not done?) go-on?) (loop step ... result) result)))
             result))))))

(define-syntax do-ec
  (syntax-rules ()
    ((_ qualifier ... command)
     (begin
       (accumulate (nothing #f) #f (qualifier ...) (let () command nothing))
       (if #f #f)))))

;;; Folds

(define-syntax fold-ec
  (syntax-rules ()
    ((_ initial qualifier ... element combine)
     (accumulate (result initial) #f (qualifier ...)
                 (let ((value element)) (combine value result))))))

;; The result while there has been no element.
(define none (list 'none))

(define-syntax fold3-ec
  (syntax-rules ()
    ((_ default qualifier ... element begin-with combine)
     (let ((final (accumulate (result none) #f (qualifier ...)
                              (let ((value element))
                                (if (eq? result none) (begin-with value) (combine value result))))))
       (if (eq? final none) default final)))))

(define-syntax sum-ec
  (syntax-rules ()
    ((_ qualifier ... element) (fold-ec 0 qualifier ... element +))))

(define-syntax product-ec
  (syntax-rules ()
    ((_ qualifier ... element) (fold-ec 1 qualifier ... element *))))

(define-syntax min-ec
  (syntax-rules ()
    ((_ qualifier ... element)
     (fold3-ec (error "min-ec: no values") qualifier ... element min min))))

(define-syntax max-ec
  (syntax-rules ()
    ((_ qualifier ... element)
     (fold3-ec (error "max-ec: no values") qualifier ... element max max))))

(define-syntax last-ec
  (syntax-rules ()
    ((_ default qualifier ... element) (accumulate (result default) #f (qualifier ...) element))))

;;; Collections

(define-syntax list-ec
  (syntax-rules ()
    ((_ qualifier ... element) (reverse (fold-ec '() qualifier ... element cons)))))

(define-syntax append-ec
  (syntax-rules ()
    ((_ qualifier ... element)
     (reverse (fold-ec '() qualifier ... (checked-list "append-ec" element) append-reverse)))))

(define-syntax string-ec
  (syntax-rules ()
    ((_ qualifier ... element)
     (list->string (list-ec qualifier ... (checked-char "string-ec" element))))))

(define-syntax string-append-ec
  (syntax-rules ()
    ((_ qualifier ... element)
     (apply string-append (list-ec qualifier ... (checked-string "string-append-ec" element))))))

(define-syntax vector-ec
  (syntax-rules ()
    ((_ qualifier ... element) (list->vector (list-ec qualifier ... element)))))

(define-syntax vector-of-length-ec
  (syntax-rules ()
    ((_ length qualifier ... element)
     (let ((size length))
       (check-count "vector-of-length-ec" size)
       (let* ((result (make-vector size))
              (count (accumulate (at 0) #f (qualifier ...)
                                 (let ((value element))
                                   (when (= at size)
                                     (error "vector-of-length-ec: more values than" size))
                                   (vector-set! result at value)
                                   (+ at 1)))))
         (if (= count size) result (error "vector-of-length-ec: fewer values than" size)))))))

;;; Stopping early

(define-syntax first-ec
  (syntax-rules ()
    ((_ default qualifier ... element)
     (let* ((otherwise default)
            (final (accumulate (result none) (not (eq? result none)) (qualifier ...) element)))
       (if (eq? final none) otherwise final)))))

(define-syntax any?-ec
  (syntax-rules ()
    ((_ qualifier ... test) (accumulate (found? #f) found? (qualifier ...) (and test #t)))))

(define-syntax every?-ec
  (syntax-rules ()
    ((_ qualifier ... test) (not (any?-ec qualifier ... (not test))))))
