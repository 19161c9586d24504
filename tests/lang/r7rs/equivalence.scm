;; R7RS 6.1, 6.3 and 6.5: equivalence, booleans and symbols.
(include "../support/check.scm")

(check (eqv? 'a 'a) #t
       (eqv? 2 2) #t
       (eqv? 2 2.0) #f
       (eqv? 0.0 -0.0) #f
       (eqv? 1.5 (/ 3.0 2)) #t
       (eqv? 1e300 (* 1e150 1e150 1.0)) #f
       (eqv? +nan.0 (/ 0.0 0.0)) #t
       (eqv? (expt 7 40) (expt 7 40)) #t
       (eqv? (expt 7 41) (expt -7 41)) #f
       (eqv? 2/3 (/ 4 6)) #t
       (eqv? (/ (expt 2 70) 3) (/ (expt 2 70) 3)) #t
       (eqv? #\λ (integer->char 955)) #t
       (eqv? (list 1) (list 1)) #f
       (eqv? (string #\a) (string #\a)) #f
       (eqv? #f '()) #f
       (eq? car car) #t
       (eq? map map) #t
       (let ((f (lambda (x) x))) (eq? f f)) #t
       (eq? '() (list)) #t)

(check (equal? '(a (b #(c "d" #u8(5))) . 6.5) (cons 'a (cons (list 'b (vector 'c "d" (bytevector 5))) 6.5))) #t
       (equal? "abc" "abd") #f
       (equal? "abc" "ab") #f
       (equal? #(1 2) #(1 2 3)) #f
       (equal? #(1 2) '(1 2)) #f
       (equal? #u8(97 0 0 0) "a") #f
       (equal? (vector) (vector)) #t
       (equal? 2 2.0) #f
       (equal? '#0=(a b . #0#) '#1=(a b a b . #1#)) #t
       (equal? '#2=(a b . #2#) '#3=(a b a . #3#)) #f
       (equal? '#4=#(#4# 1) '#5=#(#(#5# 1) 1)) #t
       (equal? '#6=(#6# . #6#) '#7=(#7# . #7#)) #t)

(check (map not (list #t 3 '() #f 'nil)) (#f #f #f #t #f)
       (map boolean? (list #f #true 0 '())) (#t #t #f #f)
       (boolean=? #t #t #t) #t
       (boolean=? #f #f #t) #f)

(check (map symbol? (list 'a "a" '() #f (string->symbol ""))) (#t #f #f #f #t)
       (symbol->string 'Mixed-Case) "Mixed-Case"
       (symbol->string (string->symbol "two wörds")) "two wörds"
       (eq? 'λx (string->symbol (string #\λ #\x))) #t
       (symbol=? 'a 'a 'a) #t
       (symbol=? 'a 'a 'b) #f
       (let* ((name (string #\a)) (symbol (string->symbol name))) (string-set! name 0 #\b) symbol) a)

(check-error (boolean=? #t 1) "boolean"
             (symbol=? 'a "a") "symbol"
             (symbol->string "a") "symbol"
             (string->symbol 'a) "string")

(report) ;=> ok
