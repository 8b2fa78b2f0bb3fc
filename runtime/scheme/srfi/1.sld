;;; SRFI 1: lists.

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
          (rename take take!) (rename take-while take-while!))
  (import (core builtins) (core checks) (core cxr) (core derived) (core equivalence) (core lists)
          (core numbers arithmetic) (core values))
  (include "1/structure.scm" "1/searching.scm" "1/folding.scm" "1/sets.scm"))
