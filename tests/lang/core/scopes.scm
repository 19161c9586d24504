;; A closure keeps the binding it saw; a block's bindings end with the block.
(write (let* ((a 7) (f (lambda (x) (+ a x))) (a (+ a 2))) (list a (f 5))))
(newline)
(define x 3)
(let () (define x 1) (set! x (+ x 1)) (write x))
(write x)
(let () (set! x 9))
(write x)
(newline)
;; The BCFAE keywords are ordinary names: a program may rebind them.
(define (twice fun rec) (fun (fun rec)))
(write (twice (lambda (with) (* with with)) 3))
(newline)
;=> (9 12)
;=> 239
;=> 81
