(import (scheme base) (scheme char) (only (srfi 14) char-set) (scheme regex) (support check))

(define (found re text . range)
  (let ((match (apply regexp-search re text range)))
    (and match (regexp-match->list match))))

(define (marked re text)
  (regexp-replace-all re text '("<" 0 ">")))

;;; Which match is found

(check (found '(or "a" "ab" "abc") "xabcd") '("abc"))
(check (found '(or "bcd" "ab") "abcd") '("ab"))
(check (found '(: "<" ($ (*? any)) ">") "<a><b>") '("<a>" "a"))
(check (found '(: ($ (* "a")) ($ (* "a")) (? ($ "b"))) "aa") '("aa" "aa" "" #f))
(check (found '(+ ($ (or "a" "b"))) "abab") '("abab" "b"))
(check (found '(: (* ($ (* "a"))) ($ (* (? "b")))) "aabb") '("aabb" "aa" "bb"))
(check (found '(: (w/nocapture ($ "a")) ($ "b")) "ab") '("ab" "b"))
(check (found '(: bos (+ any) eos) "abcd" 1 3) '("bc"))
(check (list (regexp-matches? '(** 2 3 "a") "aaaa") (regexp-matches? '(*? "a") "aa")) '(#f #t))
(let ((match (regexp-matches (rx (or (-> n "a") (-> n "b")) ,(string #\c)) "xbc" 1)))
  (check (list (regexp-match-count match) (regexp-match-submatch match 'n)
               (regexp-match-submatch-start match 'n) (regexp-match-submatch-end match 1))
         '(2 "b" 1 #f))
  (check-error (regexp-match-submatch match 3) "regexp-match-submatch: out of range")
  (check-error (regexp-match-submatch match 'm) "regexp-match-submatch: not the name"))

;;; Sets and case

(check (map (lambda (set) (apply string-append (regexp-extract set "aZ9_$ \té٣¿€ǅ\xad;")))
            '(alpha lower upper title num punct symbol space cntrl xdigit (w/ascii alnum)
              (w/ascii (~ alnum)) (- alpha ("aé")) (& alnum (/ "09" #\a #\z)) (or)))
       '("aZéǅ" "aé" "Z" "ǅ" "9٣" "_¿" "$€" " \t" "\t\xad;" "a9" "aZ9" "_$ \t" "Zǅ" "a9" ""))
(check (marked '(w/nocase "σοσ") "ΣΟΣ σος") "<ΣΟΣ> <σος>")
(check (marked '(w/nocase ("\x212a;ς")) "kKσı") "<k><K><σ>ı")
(check (marked '(w/ascii (w/nocase "k")) "K\x212a;") "<K>\x212a;")
(check (marked '(w/nocase (~ ("Aab"))) "Bc") "B<c>")
(check (marked `(+ ,(char-set #\a #\λ)) "aλb") "<aλ>b")
(check (marked (char-set->sre (char-set #\a #\b #\λ)) "bλc") "<b><λ>c")

;; A set with a third case of a letter, such as the final sigma, matches the usual ones.
(do ((code 128 (+ code 1))) ((= code #x2200))
  (let* ((char (integer->char code)) (folded (char-foldcase char)))
    (unless (memv char (list folded (char-upcase folded) (char-downcase folded)))
      (check (regexp-matches? `(w/nocase (,(string char))) (string folded))))))

;;; Assertions

(check (marked 'bol "a\r\nb\rc\n") "<>a\r\n<>b\r<>c\n<>")
(check (marked 'eol "a\r\nb\r") "a<>\r\nb<>\r<>")
(check (marked 'word "été_1, b") "<été_1>, <b>")
(check (marked '(word+ lower) "ab Cd") "<ab> Cd")
(check (marked '(: nwb any) "ab  ") "a<b> < >")
(check (regexp-extract 'grapheme "e\x301;\r\n🇫🇷🇩🇪🇮\x1112;\x1161;\x11ab;👩\x200d;👧a")
       '("e\x301;" "\r\n" "🇫🇷" "🇩🇪" "🇮" "\x1112;\x1161;\x11ab;" "👩\x200d;👧" "a"))
(check (marked '(: bog "e" eog) "e\x301;e") "e\x301;<e>")
(check (marked '(: (look-behind "$") (+ num) (neg-look-ahead (or num "%"))) "1 $22 $33%")
       "1 $<22> $33%")
(check (found '(: (look-behind ($ (+ "a"))) "b" (look-ahead ($ (+ "c")))) "aabcc") '("b" "aa" "cc"))

;;; All the matches

(check (regexp-split '(",;") "a,,b,") '("a" "" "b" ""))
(check (regexp-split '(* num) "ab12c") '("ab" "c"))
(check (map (lambda (text) (regexp-partition '(+ num) text)) '("" "1a2" "a"))
       '(("") ("" "1" "a" "2") ("a")))
(check (regexp-fold '(+ num) (lambda (from match text seen) (cons from seen)) '() "a1b22c"
                    (lambda (from match text seen) (cons (list from match) seen)) 1)
       '((5 #f) 2 1))
(check (map (lambda (count) (regexp-replace "a" "a-a" "b" 0 #f count)) '(0 1 2))
       '("b-a" "a-b" "a-a"))
(check (regexp-replace '(-> n num) "xa1by" '(post n pre) 1 4) "ab1ab")
(check (regexp-replace-all 'word "ab c"
                           (lambda (match) (string-upcase (regexp-match-submatch match 0))))
       "AB C")

;;; Compiling

(check (let ((re (regexp '(+ "a")))) (and (eq? re (regexp re)) (regexp->sre re))) '(+ "a"))
(check (let* ((word (string #\a)) (before (found word "ab")))
         (string-set! word 0 #\b)
         (list before (found word "ab")))
       '(("a") ("b")))
(check (map valid-sre? '((: "a") (or) 1 () (: . "a") what (what) (= "a") (** 2 1 "a") (/ "a") (-)
                         (~ "ab") (-> "n" "a") ("a" "b") (= 1000 (= 1000 (= 1000 "a")))))
       '(#t #t #f #f #f #f #f #f #f #f #f #f #f #f #f))
(check-error (regexp-search '(: "a" what) "") "regexp-search: not a valid SRE")
(check-error (regexp '(: ($ "a") (backref 1))) "regexp: not supported")
(check-error (regexp-split "a" 'text) "regexp-split: not a string")
(check-error (regexp-search "a" "a" 2) "regexp-search: out of range")
(check-error (regexp-replace "a" "a" 1.5) "regexp-replace: not a substitution")

;;; Texts on which backtracking, or looking ahead afresh from each position, would never end

(let ((text (make-string 40000 #\a)))
  (check (found '(: (* (* "a")) "b") text) #f)
  (check (regexp-match-submatch-start (regexp-search '(or (: (+ (+ "a")) "b") ($ (+ "a"))) text) 1)
         0)
  (check (found '(: "a" (look-ahead (* "a") "b")) text) #f)
  (check (regexp-match-submatch-end (regexp-search '(or (: (* (* "a")) "b") ($ (* "a"))) text) 1)
         40000))

;; More classes than a state has slots for at first, and more states than are kept.
(let ((letters "abcdefghijklmnopqrstuvwxyzαβγδεζηθ"))
  (check (marked letters (string-append "abc" letters)) (string-append "abc<" letters ">")))
(for-seeds 1 (lambda ()
               (let ((text (string-map (lambda (char) (pick '(#\a #\b))) (make-string 12000))))
                 (string-set! text (- 12000 101) #\a)
                 (check (regexp-matches? '(: (* any) "a" (= 100 any)) text)))))
(finish)
