#lang racket
(struct leaf (value))
(struct node (left right))
(define (describe list)
  (match list
    ['() 'empty]
    [(or 0 "zero" #\0) 'zero]
    [(list x x) `(twice ,x)]
    [(list 'let (list (list names values) ...) body ..1) (vector names values body)]
    [(list before ... 'stop after ...) (cons before after)]
    [(list (list rows ...) ...) rows]
    [`(tag ,a ,@others) (cons others a)]
    [`(,first . ,(? number? n)) #:when (> n 1) (* first n)]
    [(list-rest 'a 'b more) more]
    [(cons (not 1) _) 'not-one]
    [(vector a _ ... z) (+ a z)]
    [(node (leaf v) (and right (node _ _))) (cons v (describe right))]
    [(struct node ((or (leaf v) (box v)) _)) v]
    [(app ~a "text") 'text]
    [(== pi) 'pi]
    [other (=> skip) (if (symbol? other) (skip) 'other)]
    [_ 'skipped]))
(for ([x (list '() "zero" '((1) (1)) '(let ([a 1] [b 2]) a b) '(1 stop 2 stop 3) '((1 2) () (3)) '(tag 1 2 3)
               '(4 . 5) '(a b c) '(2 . 1) #(1 2 3 4) (node (leaf 1) (node (box 2) 3)) 'text pi '(1 2) 'z)])
  (println (describe x)))
(match* (1 '(2)) [(a (list b)) (+ a b)])
(match-let* ([(cons a b) '(1 . 2)] [`#(,c) (vector (+ a b))]) c)
(define/match (size tree) [((leaf _)) 1] [((node l r)) (+ (size l) (size r))])
(map (match-lambda [(? leaf?) 'leaf] [t (size t)]) (list (leaf 1) (node (leaf 1) (leaf 2))))

(for/list ([i 3] [c "abcd"] [n (in-naturals 10)]) (list i c n))
(for*/list ([i (in-range 1 4)] #:unless (= i 2) [j (in-range i 0 -2)]) (cons i j))
(for/list ([i '(1 2)] #:when (odd? i) [j #(a b)]) (define both (list i j)) both)
(for/fold ([sum 0] [seen '()] #:result (list sum seen)) ([x (in-list '(1 2 3 4))] #:break (> sum 2))
  (values (+ sum x) (cons x seen)))
((for/fold ([f values]) ([i 3]) (λ (x) (cons i (f x)))) 'end)
(list (for/sum ([x 5]) x) (for/product ([x '(2 3)]) x) (for/and ([x '()]) #f) (for/or ([x (in-naturals)]) (and (> x 3) x))
      (for/first ([x '(a b)]) x) (for/last ([x 4]) #:break (= x 2) x) (for/vector #:length 3 ([x 2]) (add1 x)))
(for/hash ([(k v) (hash 1 'a 2 'b)]) (values v k))
(map (λ (f) (f)) (for/list ([i (in-range 3)]) (λ () i)))

;=> 'empty
;=> 'zero
;=> '(twice (1))
;=> '#((a b) (1 2) (a b))
;=> '((1 stop 2) 3)
;=> '((1 2) () (3))
;=> '((2 3) . 1)
;=> 20
;=> '(c)
;=> 'not-one
;=> 5
;=> '(1 . 2)
;=> 'text
;=> 'pi
;=> 'other
;=> 'skipped
;=> 3
;=> 3
;=> '(leaf 2)
;=> '((0 #\a 10) (1 #\b 11) (2 #\c 12))
;=> '((1 . 1) (3 . 3) (3 . 1))
;=> '((1 a) (1 b))
;=> '(3 (2 1))
;=> '(2 1 0 . end)
;=> '(10 6 #t 4 a 1 #(1 2 0))
;=> '#hash((a . 1) (b . 2))
;=> '(0 1 2)
;; stress: 3
