#lang racket
;; Lists, text and tables, and how values print.
(list (foldl cons '() '(1 2)) (foldr (λ (a b r) (cons (+ a b) r)) '() '(1 2) '(3 4)) (build-list 3 sqr) (range 5 0 -2))
(list (remove 2 '(1 2 2)) (remove* '(2) '(1 2 2)) (remove-duplicates '(1 -1 2) #:key abs) (flatten '(1 (2 . 3) ())))
(list (sort '("bb" "a") < #:key string-length) (argmax abs '(1 -3 3)) (index-of '(a b) 'b) (andmap + '(1) '(2)) (tenth (range 10)))
(list (group-by even? '(1 2 3)) (cartesian-product '(1 2) '(a)) (add-between '(1 2) 0) (list-update '(1 2) 1 add1) (list* 1 '(2)))
(list (string-split " a  b ") (string-split ",a,,b" ",") (string-trim "  a ") (string-replace "aXbX" "X" "--") (substring "abc" 1))
(list (string-join '("a" "b" "c") ", " #:before-last " or ") (~a 7 #:min-width 3 #:align 'right) (~r 2/3 #:precision 2) (~r 10.0) (~s "a" 'b))
(list (regexp-match #px"(\\d+)-(x|y)?" "ab 12-") (regexp-match? #rx"^a[^0-9]*?c$" "abbc") "\u3bb\x41\101" #\u41)
(list (regexp-split #rx", *" "a, b,,c") (regexp-match* #px"\\w+" "a bc") (regexp-replace* #rx"(a)(b)?" "aab" "<\\2&>") #px"\\d")
(list (combinations '(1 2 3) 2) (combinations '(1 2)) (sort (map ~a (permutations '(1 2 3))) string<?) (remf odd? '(2 1 3)))
(printf "~a ~s ~v ~x~~~n" "a" "a" 'a 255)

(define counts (make-hash))
(for ([word '(b a b)]) (hash-update! counts word add1 0))
(list counts (hash-ref counts 'z (λ () 'none)) (hash-ref! counts 'z 0) (hash-count counts))
(define big (for/fold ([h (hash)]) ([i 200]) (hash-set h (list i) i)))
(define small (for/fold ([h big]) ([i 198]) (hash-remove h (list (- 197 i)))))
(list (hash-count big) (hash-ref big '(77)) (sort (hash-values small) <) (hash-has-key? small '(3)))
(list (equal? (list (hash 1 2 3 4)) (list '#hash((3 . 4) (1 . 2)))) (equal? (hash 1 2) (hash 1 3)) (equal? (set 1 2) (set 2 1)))
(list (set-count (set-union (set 1) (set 1 2))) (set-intersect (set 1 2) (set 2 3)) (subset? (set) (set 1)))

(let ([seen (mutable-set 1)]) (set-add! seen 2) (set-remove! seen 1) seen)

(struct open (v) #:transparent)
(struct closed (v))
(hash-ref (make-hash (list (cons (open 1) 'found))) (open 1))
(values 'a ''a '(1 . "b") '#(1 (2)) '`(a ,b) (box 'a) null (void) eof (list void) #\space '|a b| '#:key)
(list 'a (open '(1)) (closed 1) (cons 1 (open 2)) (vector (open 'x)) (hash 'k (open 1)))
(list* (open 1) 2 3)
(displayln (list "a" #\b (open "c") (closed 1) (box 1) (hash 1 2) (void)))
(list 1e21 1e14 123456789012345.0 1.5e-7 0.0001 -2.5e-5 +inf.0 (/ 6 4) (/ 0 2.5) (log 1) (expt 9 1/2) (exact-round 2.5))
(let* ([shared (list 1)] [v (vector shared shared 0)]) (vector-set! v 2 v) v)
;; stress: 7

;=> '((2 1) (4 6) (0 1 4) (5 3 1))
;=> '((1 2) (1) (1 2) (1 2 3))
;=> '(("a" "bb") -3 1 3 9)
;=> '(((1 3) (2)) ((1 a) (2 a)) (1 0 2) (1 3) (1 2))
;=> '(("a" "b") ("a" "" "b") "a" "a--b--" "bc")
;=> '("a, b or c" "  7" "0.67" "10" "\"a\" b")
;=> '(("12-" "12" #f) #t "λAA" #\A)
;=> '(("a" "b" "" "c") ("a" "bc") "<a><bab>" #px"\\d")
;=> '(((1 2) (1 3) (2 3)) (() (1) (2) (1 2)) ("(1 2 3)" "(1 3 2)" "(2 1 3)" "(2 3 1)" "(3 1 2)" "(3 2 1)") (2 3))
;=> a "a" 'a ff~
;=> '(#hash((a . 1) (b . 2) (z . 0)) none 0 3)
;=> '(200 77 (198 199) #f)
;=> '(#t #f #t)
;=> (list 2 (set 2) #t)
;=> (mutable-set 2)
;=> 'found
;=> 'a
;=> ''a
;=> '(1 . "b")
;=> '#(1 (2))
;=> '`(a ,b)
;=> '#&a
;=> '()
;=> #<eof>
;=> '(#<procedure:void>)
;=> #\space
;=> '|a b|
;=> '#:key
;=> (list 'a (open '(1)) #<closed> (cons 1 (open 2)) (vector (open 'x)) (hash 'k (open 1)))
;=> (list* (open 1) 2 3)
;=> (a b #(struct:open c) #<closed> #&1 #hash((1 . 2)) #<void>)
;=> '(1e+21 1e+14 123456789012345.0 1.5e-7 0.0001 -2.5e-5 +inf.0 3/2 0 0 3 2)
;=> #1='#(#0=(1) #0# #1#)
