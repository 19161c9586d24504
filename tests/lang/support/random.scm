;; A seeded generator, so that a failure can be repeated.
(define random-state 20240229)

(define (random-below limit)
  (set! random-state (modulo (+ (* random-state 6364136223846793005) 1442695040888963407) (expt 2 80)))
  (modulo (quotient random-state 65536) limit))
