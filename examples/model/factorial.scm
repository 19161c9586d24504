;; Three factorials. In the first, each call waits for the next, so all their frames are alive.
(define (functional n)
  (if (= n 0) 1 (* n (functional (- n 1)))))

;; The second changes two variables in place.
(define (imperative n)
  (let ((product 1))
    (do () ((= n 0) product)
      (set! product (* product n))
      (set! n (- n 1)))))

;; The third swaps the two assignments, and so multiplies by the wrong n.
(define (swapped n)
  (let ((product 1))
    (do () ((= n 0) product)
      (set! n (- n 1))
      (set! product (* product n)))))

(display (list (functional 4) (imperative 4) (swapped 4)))  ;=> (24 24 0)
