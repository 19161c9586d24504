;; R7RS 4.3: hygienic macros.
(include "../support/check.scm")

(define-syntax swap! (syntax-rules () ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp)))))
(define-syntax flatten (syntax-rules () ((_ (a ...) ...) '(a ... ...))))
(define-syntax last-two (syntax-rules () ((_ a ... b c . d) '((a ...) b c d))))
(define-syntax from-vector (syntax-rules () ((_ #(a b ...)) '(b ... a))))
(define-syntax arrow? (syntax-rules (=>) ((_ =>) #t) ((_ _) #f)))
(define-syntax own-ellipsis (syntax-rules ::: () ((_ a :::) '(a ::: ...))))
(define-syntax define-lister
  (syntax-rules () ((_ name) (define-syntax name (syntax-rules () ((_ e (... ...)) (list e (... ...))))))))
(define-lister listed)

(check (let ((tmp 1) (other 2)) (swap! tmp other) (list tmp other)) (2 1)
       (let ((let 1) (set! 2)) (swap! let set!) (list let set!)) (2 1)
       (flatten (1 2) () (3)) (1 2 3)
       (last-two 1 2 3 4 . 5) ((1 2) 3 4 5)
       (from-vector #(1 2 3)) (2 3 1)
       (list (arrow? =>) (arrow? x) (let ((=> 1)) (arrow? =>))) (#t #f #f)
       (own-ellipsis 1 2) (1 2 ...)
       (listed 1 (+ 1 1)) (1 2)
       (let ((=> #f)) (cond (#t => 'ok))) ok
       (let ((x 'outer)) (let-syntax ((m (syntax-rules () ((_) x)))) (let ((x 'inner)) (m)))) outer
       (letrec-syntax ((any (syntax-rules () ((_) #f) ((_ e r ...) (let ((t e)) (if t t (any r ...)))))))
         (let ((t 7) (if list)) (any #f t)))
       7
       (let ()
         (define-syntax define-both (syntax-rules () ((_ a b) (begin (define hidden 1) (define a hidden) (define b 2)))))
         (define hidden 9)
         (define-both p q)
         (list p q hidden))
       (1 2 9))

(report) ;=> ok
