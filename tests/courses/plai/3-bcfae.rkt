#lang plai
;; BCFAE with a store that is passed along, a collector for that store, and then continuations.
(abridged-test-output #t)

(define-type BCFAE
  [num (n number?)] [id (name symbol?)] [add (l BCFAE?) (r BCFAE?)]
  [fun (parameter symbol?) (body BCFAE?)] [app (callee BCFAE?) (operand BCFAE?)]
  [newbox (content BCFAE?)] [openbox (b BCFAE?)] [setbox (b BCFAE?) (content BCFAE?)]
  [seqn (before BCFAE?) (after BCFAE?)] [bindcc (name symbol?) (body BCFAE?)])

(define-type Value
  [numV (n number?)] [boxV (location integer?)] [contV (resume (Value? hash? . -> . any/c))]
  [closureV (parameter symbol?) (body BCFAE?) (env (listof (cons/c symbol? Value?)))])

(define-type Answer [v*s (value Value?) (store hash?)])

(define (parse text)
  (match text
    [(? number? n) (num n)]
    [(? symbol? name) (id name)]
    [(list 'with (list x bound) body) (app (fun x (parse body)) (parse bound))]
    [(list 'fun (list x) body) (fun x (parse body))]
    [(list 'bindcc k body) (bindcc k (parse body))]
    [(list (and word (or '+ 'newbox 'openbox 'setbox 'seqn)) parts ...)
     (apply (hash-ref (hash '+ add 'newbox newbox 'openbox openbox 'setbox setbox 'seqn seqn) word) (map parse parts))]
    [(list f x) (app (parse f) (parse x))]))

(define (interp e env store k)
  (define (both first second then)
    (interp first env store (λ (a store) (interp second env store (λ (b store) (then a b store))))))
  (type-case BCFAE e
    [num (n) (k (numV n) store)]
    [id (name) (k (cdr (assq name env)) store)]
    [add (l r) (both l r (λ (a b store) (k (numV (+ (numV-n a) (numV-n b))) store)))]
    [fun (parameter body) (k (closureV parameter body env) store)]
    [app (callee operand)
         (both callee operand
               (λ (f value store)
                 (type-case Value f
                   [closureV (parameter body saved) (interp body (cons (cons parameter value) saved) store k)]
                   [contV (resume) (resume value store)]
                   [else (error 'interp "not a function: ~v" f)])))]
    [newbox (content)
            (interp content env store
                    (λ (value store) (k (boxV (hash-count store)) (hash-set store (hash-count store) value))))]
    [openbox (b) (interp b env store (λ (b store) (k (hash-ref store (boxV-location b)) store)))]
    [setbox (b content) (both b content (λ (b value store) (k value (hash-set store (boxV-location b) value))))]
    [seqn (before after) (both before after (λ (a b store) (k b store)))]
    [bindcc (name body) (interp body (cons (cons name (contV k)) env) store k)]))

(match (parse '{f 1}) [(app (id name) (num n)) (list name n)])

(define (run text) (interp (parse text) '() (hash) v*s))

(define (collect answer)
  (define store (v*s-store answer))
  (define (mark value kept)
    (match value
      [(boxV at) #:when (not (hash-has-key? kept at)) (mark (hash-ref store at) (hash-set kept at (hash-ref store at)))]
      [(closureV _ _ env) (for/fold ([kept kept]) ([entry env]) (mark (cdr entry) kept))]
      [_ kept]))
  (mark (v*s-value answer) (hash)))

(test (v*s-value (run '{with {b {newbox 1}} {+ {seqn {setbox b 20} 1} {openbox b}}})) (numV 21))
(test (run '{seqn {newbox 1} 2}) (v*s (numV 2) (hash 0 (numV 1))))
(test (v*s-value (run '{+ 1 {bindcc out {+ 100 {out 5}}}})) (numV 6))
(test/exn (run '{1 2}) "not a function: (numV 1)")
(collect (run '{with {a {newbox 0}} {seqn {newbox 7} {seqn {setbox a {newbox a}} a}}}))

;=> '(f 1)
;=> (good (numV 21) (numV 21))
;=> (good (v*s (numV 2) (hash 0 (numV 1))) (v*s (numV 2) (hash 0 (numV 1))))
;=> (good (numV 6) (numV 6))
;=> (good "interp: not a function: (numV 1)" "not a function: (numV 1)")
;=> (hash 0 (boxV 2) 2 (boxV 0))
;; stress: 11
