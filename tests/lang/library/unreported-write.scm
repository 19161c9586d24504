;; A write that fails only when the program has ended is still an error.
;; exit: 1
;; stderr: cannot write to /dev/full: No space left
(define port (open-output-file "/dev/full"))
(write 'lost port)
