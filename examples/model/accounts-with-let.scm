;; It behaves like the account of accounts.scm, but the let adds a frame: the balance changes in
;; that one, while the opening amount stays in the frame of the call.
(define (open-account opening)
  (let ((balance opening))
    (lambda (amount)
      (set! balance (+ balance amount))
      balance)))

(define savings (open-account 100))
(display (savings -30))  ;=> 70
