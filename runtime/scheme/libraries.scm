;;; What each library exports. The names are defined in the other files here, which are one scope,
;;; or are keywords of the expander, or primitives.

(define-library (scheme base)
  (export * + - ... / < <= = => > >= _ abs and append apply assoc assq assv begin binary-port?
          boolean=? boolean? bytevector bytevector-append bytevector-copy bytevector-copy!
          bytevector-length bytevector-u8-ref bytevector-u8-set! bytevector? caar cadr
          call-with-current-continuation call-with-port call-with-values
          (rename call-with-current-continuation call/cc) car case cdar
          cddr cdr ceiling char->integer char-ready? char<=? char<? char=? char>=? char>? char?
          close-input-port close-output-port close-port complex? cond cond-expand cons
          current-error-port current-input-port current-output-port define define-record-type
          define-syntax define-values denominator do dynamic-wind else eof-object eof-object?
          eq? equal? eqv? error error-object-irritants error-object-message error-object? even?
          exact exact-integer-sqrt exact-integer? exact? expt features file-error? floor
          floor-quotient floor-remainder floor/ flush-output-port for-each gcd
          get-output-bytevector get-output-string guard if include include-ci inexact inexact?
          input-port-open? input-port? integer->char integer? lambda lcm length let let*
          let*-values let-syntax let-values letrec letrec* letrec-syntax list list->string
          list->vector list-copy list-ref list-set! list-tail list? make-bytevector make-list
          make-parameter make-string make-vector map max member memq memv min modulo negative?
          newline not null? number->string number? numerator odd? open-input-bytevector
          open-input-string open-output-bytevector open-output-string or output-port-open?
          output-port? pair? parameterize peek-char peek-u8 port? positive? procedure?
          quasiquote quote quotient raise raise-continuable rational? rationalize
          read-bytevector read-bytevector! read-char read-error? read-line read-string read-u8
          real? remainder reverse round set! set-car! set-cdr! square string string->list
          string->number string->symbol string->utf8 string->vector string-append string-copy
          string-copy! string-fill! string-for-each string-length string-map string-ref
          string-set! string<=? string<? string=? string>=? string>? string? substring
          symbol->string symbol=? symbol? syntax-error syntax-rules textual-port? truncate
          truncate-quotient truncate-remainder truncate/ u8-ready? unless unquote
          unquote-splicing utf8->string values vector vector->list vector->string vector-append
          vector-copy vector-copy! vector-fill! vector-for-each vector-length vector-map
          vector-ref vector-set! vector? when with-exception-handler write-bytevector write-char
          write-string write-u8 zero?))

(define-library (scheme case-lambda)
  (export case-lambda))

(define-library (scheme char)
  (export char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase
          char-foldcase char-lower-case? char-numeric? char-upcase char-upper-case?
          char-whitespace? digit-value string-ci<=? string-ci<? string-ci=? string-ci>=?
          string-ci>? string-downcase string-foldcase string-upcase))

(define-library (scheme complex)
  (export angle imag-part magnitude make-polar make-rectangular real-part))

(define-library (scheme cxr)
  (export caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar
          cadadr caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr))

(define-library (scheme file)
  (export call-with-input-file call-with-output-file delete-file file-exists?
          open-binary-input-file open-binary-output-file open-input-file open-output-file
          with-input-from-file with-output-to-file))

(define-library (scheme inexact)
  (export acos asin atan cos exp finite? infinite? log nan? sin sqrt tan))

(define-library (scheme lazy)
  (export delay delay-force force make-promise promise?))

(define-library (scheme process-context)
  (export command-line emergency-exit exit get-environment-variable get-environment-variables))

(define-library (scheme read)
  (export read))

(define-library (scheme time)
  (export current-jiffy current-second jiffies-per-second))

(define-library (scheme write)
  (export display write write-shared write-simple))

(define-library (scheme r5rs)
  (export * + - ... / < <= = => > >= _ abs acos and angle append apply asin assoc assq assv atan
          begin boolean? caaaar caaadr caaar caadar caaddr caadr caar cadaar cadadr cadar caddar
          cadddr caddr cadr call-with-current-continuation call-with-input-file
          call-with-output-file call-with-values car case cdaaar cdaadr cdaar cdadar cdaddr
          cdadr cdar cddaar cddadr cddar cdddar cddddr cdddr cddr cdr ceiling char->integer
          char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase
          char-lower-case? char-numeric? char-ready? char-upcase char-upper-case?
          char-whitespace? char<=? char<? char=? char>=? char>? char? close-input-port
          close-output-port complex? cond cons cos current-input-port current-output-port define
          define-syntax delay denominator display do dynamic-wind else eof-object? eq? equal?
          eqv? even? exact? exp expt floor for-each force gcd if imag-part inexact? input-port?
          integer->char integer? lambda lcm length let let* let-syntax letrec letrec-syntax list
          list->string list->vector list-ref list-tail list? log magnitude make-polar
          make-rectangular make-string make-vector map max member memq memv min modulo negative?
          newline not null? number->string number? numerator odd? open-input-file
          open-output-file or output-port? pair? peek-char positive? procedure? quasiquote quote
          quotient rational? rationalize read read-char real-part real? remainder reverse round
          set! set-car! set-cdr! sin sqrt string string->list string->number string->symbol
          string-append string-ci<=? string-ci<? string-ci=? string-ci>=? string-ci>?
          string-copy string-fill! string-length string-ref string-set! string<=? string<?
          string=? string>=? string>? string? substring symbol->string symbol? syntax-rules tan
          truncate unquote unquote-splicing values vector vector->list vector-fill!
          vector-length vector-ref vector-set! vector? with-input-from-file with-output-to-file
          write write-char zero? (rename inexact exact->inexact) (rename exact inexact->exact)))

(define-library (srfi 1)
  (export alist-cons alist-copy alist-delete any append append! append-map append-reverse assoc
          assq assv break caaaar caaadr caaar caadar caaddr caadr caar cadaar cadadr cadar caddar
          cadddr caddr cadr car car+cdr cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar cddaar cddadr
          cddar cdddar cddddr cdddr cddr cdr circular-list circular-list? concatenate cons cons*
          count delete delete-duplicates dotted-list? drop drop-right drop-while eighth every
          fifth filter filter-map find find-tail first fold fold-right for-each fourth iota last
          last-pair length length+ list list-copy list-index list-ref list-tabulate list=
          lset-adjoin lset-diff+intersection lset-difference lset-intersection lset-union lset-xor
          lset<= lset= make-list map member memq memv ninth not-pair? null-list? null? pair-fold
          pair-fold-right pair-for-each pair? partition proper-list? reduce reduce-right remove
          reverse second set-car! set-cdr! seventh sixth span split-at take take-right take-while
          tenth third unfold unfold-right unzip1 unzip2 unzip3 unzip4 unzip5 xcons zip
          (rename alist-delete alist-delete!) (rename append-map append-map!)
          (rename append-reverse append-reverse!) (rename break break!)
          (rename concatenate concatenate!) (rename delete delete!)
          (rename delete-duplicates delete-duplicates!) (rename drop-right drop-right!)
          (rename filter filter!) (rename lset-diff+intersection lset-diff+intersection!)
          (rename lset-difference lset-difference!) (rename lset-intersection lset-intersection!)
          (rename lset-union lset-union!) (rename lset-xor lset-xor!) (rename map map!)
          (rename map map-in-order) (rename partition partition!) (rename remove remove!)
          (rename reverse reverse!) (rename span span!) (rename split-at split-at!)
          (rename take take!) (rename take-while take-while!)))

(define-library (srfi 8)
  (export receive))

(define-library (srfi 69)
  (export alist->hash-table hash hash-by-identity hash-table->alist hash-table-copy
          hash-table-delete! hash-table-equivalence-function hash-table-exists? hash-table-fold
          hash-table-hash-function hash-table-keys hash-table-merge! hash-table-ref
          hash-table-ref/default hash-table-set! hash-table-size hash-table-update!
          hash-table-update!/default hash-table-values hash-table-walk hash-table?
          make-hash-table string-ci-hash string-hash))

;;; The SRFIs that the report has taken in whole.

(define-library (srfi 6) (export get-output-string open-input-string open-output-string))
(define-library (srfi 9) (export define-record-type))
(define-library (srfi 11) (export let*-values let-values))
(define-library (srfi 16) (export case-lambda))
(define-library (srfi 23) (export error))
(define-library (srfi 34) (export guard raise with-exception-handler))
(define-library (srfi 39)
  (export current-input-port current-output-port make-parameter parameterize))
(define-library (srfi 87) (export => case else))
(define-library (srfi 98) (export get-environment-variable get-environment-variables))

;;; The compiler's own.

(define-library (exprsc control)
  (export block (rename break-from-block break) coroutine-finished? coroutine-status coroutine?
          make-coroutine resume yield))

(define-library (exprsc match)
  (export match))
