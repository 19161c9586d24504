;; SRFI 111: boxes, which are BCFAE's.

(define box newbox)

(define (unbox box) (if (box? box) (openbox box) (%expected 'unbox "a box" box)))

(define (set-box! box value)
  (unless (box? box) (%expected 'set-box! "a box" box))
  (setbox box value)
  (if #f #f))
