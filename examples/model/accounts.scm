;; Each call of open-account makes a frame, and the closure it returns keeps that frame alive.
(define (open-account balance)
  (lambda (amount)
    (set! balance (+ balance amount))
    balance))

(define savings (open-account 100))
(define travel (open-account 20))

;; A second name for the same closure, and so for the same balance.
(define shared savings)

(display (list (savings -30) (travel 5) (shared -30)))  ;=> (70 25 40)
