(define (seqn a b) (+ a b))
