;; Rules for sift.c.
(import (sift))

(define width 32)
(define seconds (make-tally "seconds waited"))

(on "ERROR" string-upcase)

(on "waited "
    (lambda (line)
      (let ((amount (read (open-input-string (string-copy line 7)))))
        (and (> (tally! seconds amount) 2) "slow by now"))))

;; A mistake: this never ends.
(on "retry" (lambda (line) (let again () (again))))
