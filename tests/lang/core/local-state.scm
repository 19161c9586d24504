;; Each call of purse makes a frame of its own; an alias shares it.
(define (purse coins)
  (lambda (price)
    (cond ((< coins price) 'not-enough-money)
          (else (set! coins (- coins price)) coins))))
(define (show x) (display x) (newline))
(define mine (purse 100))
(define yours (purse 100))
(define ours mine)
(for-each (lambda (price) (show (mine price))) '(25 25 60))
(show (yours 70))
(show (ours 15))
(show (list (eq? mine ours) (eq? mine yours)))
;=> 75
;=> 50
;=> not-enough-money
;=> 30
;=> 35
;=> (#t #f)
