;; R7RS 6.6 and 6.7: characters and strings.
(include "../support/check.scm")

(define (chars test text) (map test (string->list text)))

(check (map char->integer '(#\alarm #\backspace #\delete #\escape #\newline #\null #\return #\space #\tab #\x3bb #\x))
       (7 8 127 27 10 0 13 32 9 955 120)
       (list (char=? #\a #\a #\a) (char<? #\a #\b #\b) (char<=? #\a #\b #\b) (char>? #\b #\a) (char>=? #\a #\b))
       (#t #f #t #t #f)
       (list (char-ci=? #\a #\A) (char-ci<? #\a #\B) (char-ci>? #\Σ #\ς) (char-ci=? #\Σ #\ς #\σ))
       (#t #t #f #t)
       (chars char-alphabetic? "aÉ漢1 _") (#t #t #t #f #f #f)
       (chars char-numeric? "7٤a½") (#t #t #f #f)
       (chars char-whitespace? " \t\n\xa0;\x2028;\x85;a\x200b;") (#t #t #t #t #t #t #f #f)
       (chars char-upper-case? "AΛa1") (#t #t #f #f)
       (chars char-lower-case? "aßλA1") (#t #t #t #f #f)
       (chars char-upcase "aλß1") (#\A #\Λ #\ß #\1)
       (chars char-downcase "AΛ1") (#\a #\λ #\1)
       (chars char-foldcase "AςßẞİΛ") (#\a #\σ #\ß #\ß #\İ #\λ)
       (chars digit-value "3٤૦a𝟡𝟘") (3 4 0 #f 9 0))

(check (make-string 2 #\λ) "λλ"
       (string) ""
       (string-length "aλ😀") 3
       (string-ref "aλ😀" 2) #\😀
       (let ((s (make-string 3 #\-))) (string-set! s 1 #\😀) s) "-😀-"
       (string->list "\a\b\t\n\r\"\\\|\x41;") (#\alarm #\backspace #\tab #\newline #\return #\" #\\ #\| #\A)
       "one \
        line" "one line"
       (list (string=? "a" "a" "a") (string<? "a" "ab" "b") (string>? "b" "ab") (string<=? "" "") (string>=? "a" "b"))
       (#t #t #t #t #f)
       (string<? "\xff;" "\x100;") #t
       (list (string-ci=? "Straße" "STRASSE") (string-ci<? "a" "B") (string-ci>? "ab" "A") (string-ci<=? "b" "A"))
       (#t #t #t #f)
       (string-upcase "Straße ﬁn") "STRASSE FIN"
       (string-downcase "ΟΔΟΣ ΣΟΦΟΣ. Σ") "οδος σοφος. σ"
       (string-foldcase "Maß ΟΔΟΣ") "mass οδοσ"
       (substring "abcde" 1 3) "bc"
       (string-append "a" "" "λc") "aλc"
       (string-append) ""
       (string->list "abc" 1) (#\b #\c)
       (list->string '(#\a #\λ)) "aλ"
       (string-copy "abcde" 2) "cde"
       (let ((s (string-copy "abcde"))) (string-copy! s 1 s 0 3) s) "aabce"
       (let ((s (string-copy "abcde"))) (string-fill! s #\x 3) s) "abcxx")

(check-error (integer->char #xd800) "integer->char"
             (integer->char #x110000) "integer->char"
             (char<? #\b #\a 1) "character"
             (string-ref "abc" 3) "string-ref"
             (substring "abc" 2 1) "substring"
             (string-append "a" 'b) "string"
             (list->string '(1)) "character"
             (string-copy! (make-string 2) 1 "ab") "string-copy!")

;; Case and letters go by Unicode's properties, which are wider than its general categories.
(check (map string-downcase '("\x391;.\x3A3;" "\x391;\x3A3;'\x391;" "\x391;\x2019;\x3A3;:" "\x2160;\x3A3;"))
       ("\x3B1;.\x3C2;" "\x3B1;\x3C3;'\x3B1;" "\x3B1;\x2019;\x3C2;:" "\x2170;\x3C2;")
       (chars char-lower-case? "\xAA;\x2B0;\x24D0;\x1C5;") (#t #t #t #f)
       (chars char-upper-case? "\x2160;\x1F130;\x1C5;") (#t #t #f)
       (chars char-alphabetic? "\x345;\x24B6;\x941;\x301;") (#t #t #t #f))

;; Any line end in a string is one newline, for `read` as in source text.
(check (map parsed '("\"a\r\nb\"" "\"a\rb\"" "\"a\r\r\n\\rb\"")) ("a\nb" "a\nb" "a\n\n\rb"))

(report) ;=> ok
