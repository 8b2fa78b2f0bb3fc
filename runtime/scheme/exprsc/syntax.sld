;;; Procedural macros: `syntax-case`, explicit and implicit renaming, and `define-macro`.

(define-library (exprsc syntax)
  (export bound-identifier=? datum->syntax define-macro defmacro er-macro-transformer
          free-identifier=? generate-temporaries gensym identifier-syntax identifier?
          ir-macro-transformer make-variable-transformer quasisyntax syntax syntax->datum
          syntax-case syntax-violation syntax-violation-form syntax-violation-subform
          syntax-violation? unsyntax unsyntax-splicing with-syntax
          (rename datum->syntax datum->syntax-object) (rename syntax->datum syntax-object->datum)
          (rename syntax->datum strip-syntax))
  (import (core builtins) (core lists) (core syntax objects) (core syntax transformers)
          (internal gensym))
  (begin
    (define-syntax with-syntax
      (syntax-rules ()
        ((_ ((pattern value) ...) body more ...)
         (syntax-case (list value ...) ()
           ((pattern ...) (let () body more ...))))))

    (define-syntax identifier-syntax
      (syntax-rules (set!)
        ((_ template)
         (lambda (form)
           (syntax-case form ()
             ((_ . operands) (syntax (template . operands)))
             (_ (syntax template)))))
        ((_ (name template) ((set! target pattern) assignment))
         (make-variable-transformer
          (lambda (form)
            (syntax-case form (set!)
              ((set! target pattern) (syntax assignment))
              ((name . operands) (syntax (template . operands)))
              (name (syntax template))))))))

    (define-syntax define-macro
      (syntax-rules ()
        ((_ (name . parameters) body more ...)
         (define-macro name (lambda parameters body more ...)))
        ((_ name procedure)
         (define-syntax name (macro-transformer procedure)))))

    (define-syntax defmacro
      (syntax-rules ()
        ((_ name parameters body more ...) (define-macro (name . parameters) body more ...))))))
