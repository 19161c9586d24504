;; Skipping elements of a stream takes no space.
;; flags: --heap=2M
;; skip: nogc
;; stress: 5000
(import (scheme base) (scheme write) (srfi 41))
(write (stream-car (stream-filter (lambda (n) (> n 60000)) (stream-from 0)))) ;=> 60001
