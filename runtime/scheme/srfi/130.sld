;;; SRFI 130: strings with cursors. A cursor is an index.

(define-library (srfi 130)
  (export reverse-list->string string->list/cursors string->vector/cursors string-any
          string-concatenate string-concatenate-reverse string-contains string-contains-right
          string-copy/cursors string-count string-cursor->index string-cursor-back
          string-cursor-diff string-cursor-end string-cursor-forward string-cursor-next
          string-cursor-prev string-cursor-start string-cursor<=? string-cursor<? string-cursor=?
          string-cursor>=? string-cursor>? string-cursor? string-drop string-drop-right
          string-every string-filter string-fold string-fold-right string-for-each-cursor
          string-index string-index->cursor string-index-right string-join string-null? string-pad
          string-pad-right string-prefix-length string-prefix? string-ref/cursor string-remove
          string-replace string-replicate string-reverse string-skip string-skip-right
          string-split string-suffix-length string-suffix? string-tabulate string-take
          string-take-right string-trim string-trim-both string-trim-right string-unfold
          string-unfold-right substring/cursors)
  (import (scheme base) (core checks) (only (core strings) search-backward search-forward)
          (internal strings) (internal strings arguments) (srfi 143))
  (begin
    ;;; Cursors

    (define (string-cursor? value) (and (fixnum? value) (fx>=? value 0)))

    (define (string-cursor-start string) (checked-cursor "string-cursor-start" string 0))
    (define (string-cursor-end string) (string-size "string-cursor-end" string))
    (define (string-cursor->index string cursor)
      (checked-cursor "string-cursor->index" string cursor))
    (define (string-index->cursor string index)
      (checked-cursor "string-index->cursor" string index))

    (define (checked-cursor who string cursor)
      (check-range who 0 cursor (string-size who string))
      cursor)

    (define (forward who string cursor count)
      (checked-cursor who string cursor)
      (check-count who count)
      (if (fx<=? count (fx- (string-length string) cursor))
          (fx+ cursor count)
          (bad-index who cursor (string-length string))))

    (define (back who string cursor count)
      (checked-cursor who string cursor)
      (check-count who count)
      (if (fx<=? count cursor) (fx- cursor count) (out-of-range who cursor)))

    (define (string-cursor-next string cursor) (forward "string-cursor-next" string cursor 1))
    (define (string-cursor-prev string cursor) (back "string-cursor-prev" string cursor 1))

    (define (string-cursor-forward string cursor count)
      (forward "string-cursor-forward" string cursor count))

    (define (string-cursor-back string cursor count)
      (back "string-cursor-back" string cursor count))

    (define (string-cursor-diff string start end)
      (check-range "string-cursor-diff" start end (string-size "string-cursor-diff" string))
      (fx- end start))

    (define (cursor-order who a b)
      (define (checked value) (if (string-cursor? value) value (wrong-type who "a cursor" value)))
      (fx- (checked a) (checked b)))

    (define (string-cursor=? a b) (fx=? (cursor-order "string-cursor=?" a b) 0))
    (define (string-cursor<? a b) (fx<? (cursor-order "string-cursor<?" a b) 0))
    (define (string-cursor>? a b) (fx>? (cursor-order "string-cursor>?" a b) 0))
    (define (string-cursor<=? a b) (fx<=? (cursor-order "string-cursor<=?" a b) 0))
    (define (string-cursor>=? a b) (fx>=? (cursor-order "string-cursor>=?" a b) 0))

    ;;; Selection

    (define (string-ref/cursor string cursor)
      (forward "string-ref/cursor" string cursor 1)
      (string-ref string cursor))

    (define-optional (substring/cursors string) (who "substring/cursors") ((start end string))
      (substring string start end))

    (define-optional (string-copy/cursors string) (who "string-copy/cursors") ((start end string))
      (substring string start end))

    (define-optional (string->list/cursors string) (who "string->list/cursors") ((start end string))
      (string->list string start end))

    (define-optional (string->vector/cursors string) (who "string->vector/cursors")
                     ((start end string))
      (string->vector string start end))

    (define-optional (string-for-each-cursor procedure string) (who "string-for-each-cursor")
                     ((start end string))
      (for-each-index who procedure start end))

    (define-optional (string-remove criterion string) (who "string-remove") ((start end string))
      (sift who #f criterion string start end))

    (define-optional (string-replicate string from to) (who "string-replicate") ((start end string))
      (replicate who string from (or to (wrong-type who "an exact integer" to)) start end))

    ;;; Searching

    (define-optional (string-index string criterion) (who "string-index") ((start end string))
      (find-left who #t criterion string start end))

    (define-optional (string-skip string criterion) (who "string-skip") ((start end string))
      (find-left who #f criterion string start end))

    (define-optional (string-index-right string criterion) (who "string-index-right")
                     ((start end string))
      (find-right who #t criterion string start end))

    (define-optional (string-skip-right string criterion) (who "string-skip-right")
                     ((start end string))
      (find-right who #f criterion string start end))

    (define-optional (string-contains-right text pattern) (who "string-contains-right")
                     ((start end text) (from to pattern))
      (search-backward text (slice pattern from to) start end))

    (define-optional (string-split text delimiter) (who "string-split")
                     ((grammar 'infix) (limit #f) (start end text))
      (define (drop-empty grammar-that-does words)
        (if (and (eq? grammar grammar-that-does) (string-null? (car words))) (cdr words) words))
      (let ((delimiter (if (char? delimiter) (string delimiter) (checked-string who delimiter))))
        (check-grammar who grammar (eq? start end))
        (when limit (check-count who limit))
        (if (eq? start end)
            '()
            (let ((words (words-backwards text delimiter (or limit fx-greatest) start end)))
              (drop-empty 'prefix (reverse (drop-empty 'suffix words)))))))

    ;; An empty delimiter is found between each character and the next.
    (define (words-backwards text delimiter limit start end)
      (let loop ((start start) (limit limit) (words '()))
        (let ((found (cond ((eq? limit 0) #f)
                           ((string-null? delimiter) (and (fx<? (fx+ start 1) end) (fx+ start 1)))
                           (else (search-forward text delimiter start end)))))
          (if found
              (loop (fx+ found (string-length delimiter))
                    (fx- limit 1)
                    (cons (substring text start found) words))
              (cons (substring text start end) words)))))))
