;; exit: 1
;; stderr: unbound variable: inner
(define depth 0)
(define (show x) (display x) (newline))

;; A declaration in a block hides the outer variable until the block ends.
(let ((depth 1))
  (set! depth (+ depth 1))
  (show depth))  ;=> 2
(show depth)     ;=> 0

;; An assignment declares nothing, so it reaches the outer variable.
(let ((inner 5))
  (set! depth inner))
(show depth)     ;=> 5

;; The block is over, and its name has gone with it.
(show inner)
