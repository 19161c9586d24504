#lang racket
;; Definitions, structures and control.
(define (greet name [greeting "Hello"] #:end [end "."] . others)
  (~a greeting ", " (string-join (cons name others) " and ") end))
(list (greet "a") (greet "a" "Hi" "b" #:end "!"))
(define ((scale factor #:plus plus) x) (+ (* factor x) plus))
((scale 2 #:plus 1) 20)
(cond [(assoc 2 '((1 . a) (2 . b))) => cdr] [else 'none])
(when (1 . < . 2) (define inner 5) (* inner inner))
(case "b" [("a") 1] [("b" "c") 2] [else 3])
(+ 1 (let/cc out (for ([x '(1 -2 3)]) (when (negative? x) (out x))) 0))
(begin0 (values 1 2) (void))
(let ([a 1] [b 2]) (set!-values (a b) (values b a)) (list a b))
(define level (make-parameter 1))
(list (parameterize ([level 2]) (level 3) (level)) (level))
(list ((compose add1 sqr) 3) (((curry (λ (a b c) (list a b c)) 1) 2) 3) ((const 1) 2) ((curryr - 1) 5))

(struct point (x [y #:mutable]) #:transparent)
(struct spot point (colour) #:transparent)
(struct secret (a b c d e f g h i j))
(define-struct pair-of (left right))
(define s (spot 1 2 'red))
(set-point-y! s 7)
(list s (point? s) (spot? (point 1 2)) (point-y s) (struct-copy point s [x 0]))
(list (equal? (point 1 '(2)) (point 1 '(2))) (equal? (make-pair-of 1 2) (make-pair-of 1 2)))
(secret-j (secret 1 2 3 4 5 6 7 8 9 10))
(let () (struct inner (v)) (inner-v (inner 'local)))
(let ([m (mcons 1 (mcons 2 null))]) (set-mcar! m 'one) (displayln m) m)

(define-syntax-rule (message-of e) (with-handlers ([exn:fail? exn-message]) e))
(for-each displayln
          (list (message-of (error 'who "got ~a and ~s" "x" "x")) (message-of (error "plain" 'a "b" 1))
                (message-of (error 'alone)) (message-of (car 5)) (message-of (+ 'a 1)) (message-of (/ 1 0))
                (message-of (first '())) (message-of (point-x 1)) (message-of (5 1)) (message-of (mcar '(1)))
                (message-of (hash-ref (hash) 'k)) (message-of (raise-argument-error 'f "even?" 3))
                (message-of (format "~a ~a" 1)) (message-of (match 1 [2 3]))))
(struct too-big exn:fail (size))
(with-handlers ([string? values] [too-big? too-big-size])
  (with-handlers ([exn:fail:contract? (λ (e) 'wrong)])
    (dynamic-wind void (λ () (raise (too-big "big" (current-continuation-marks) 9))) (λ () (displayln "unwound")))))
(map (λ (thunk) (with-handlers ([exn:fail:contract:divide-by-zero? (const 'zero)]
                                [exn:fail:contract:arity? (const 'arity)] [number? add1])
                  (thunk)))
     (list (λ () (modulo 1 0)) (λ () (apply greet '())) (λ () (apply add1 '(1 2))) (λ () (raise 1))))

(define (from n) (stream-cons n (from (add1 n))))
(stream->list (stream-take (stream-map sqr (stream-filter odd? (from 0))) 4))
(list (stream-first (stream-rest '(1 2))) (stream-ref (in-naturals) 5) (stream-empty? (stream)) (force (lazy (delay 1))))
(with-handlers ([exn:fail:user? void]) (raise (too-big "the end" (current-continuation-marks) 0)))
;; exit: 1
;; stderr: forms.rkt:49:\d+: the end

;=> '("Hello, a." "Hi, a and b!")
;=> 41
;=> 'b
;=> 25
;=> 2
;=> -1
;=> 1
;=> 2
;=> '(2 1)
;=> '(3 1)
;=> '(10 (1 2 3) 1 4)
;=> (list (spot 1 7 'red) #t #f 7 (point 0 7))
;=> '(#t #f)
;=> 10
;=> 'local
;=> {one 2}
;=> (mcons 'one (mcons 2 '()))
;=> who: got x and "x"
;=> plain 'a "b" 1
;=> error: alone
;=> car: contract violation
;=>   expected: pair?
;=>   given: 5
;=> +: contract violation
;=>   expected: number?
;=>   given: 'a
;=> /: division by zero
;=> first: contract violation
;=>   expected: (and/c list? (not/c empty?))
;=>   given: '()
;=> point-x: contract violation
;=>   expected: point?
;=>   given: 1
;=> application: not a procedure;
;=>  expected a procedure that can be applied to arguments
;=>   given: 5
;=> mcar: contract violation
;=>   expected: mpair?
;=>   given: '(1)
;=> hash-ref: no value found for key
;=>   key: 'k
;=> f: contract violation
;=>   expected: even?
;=>   given: 3
;=> format: format string requires 2 arguments, given 1; arguments were: 1
;=> match: no matching clause for 1
;=> unwound
;=> 9
;=> '(zero arity arity 2)
;=> '(1 9 25 49)
;=> '(2 5 #t 1)
;; stress: 3
