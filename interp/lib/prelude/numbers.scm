;; Numeric procedures that return two values or are clearest in the language.

(define (floor/ dividend divisor)
  (values (floor-quotient dividend divisor) (floor-remainder dividend divisor)))

(define (truncate/ dividend divisor)
  (values (quotient dividend divisor) (remainder dividend divisor)))

(define (exact-integer-sqrt integer)
  (let ((root (%exact-integer-sqrt integer)))
    (values root (- integer (* root root)))))

(define (rationalize number tolerance)
  (cond ((and (exact? number) (exact? tolerance))
         (let ((low (- number (abs tolerance)))
               (high (+ number (abs tolerance))))
           (cond ((positive? low) (%simplest-between low high))
                 ((negative? high) (- (%simplest-between (- high) (- low))))
                 (else 0))))
        ((or (nan? number) (nan? tolerance)) +nan.0)
        ((infinite? tolerance) (if (infinite? number) +nan.0 0.0))
        ((infinite? number) number)
        (else (inexact (rationalize (exact number) (exact tolerance))))))

;; Follows the continued fractions of two positive numbers until they part.
(define (%simplest-between low high)
  (let ((whole (floor low)))
    (cond ((= whole low) whole)
          ((< whole (floor high)) (+ whole 1))
          (else (+ whole (/ (%simplest-between (/ (- high whole)) (/ (- low whole)))))))))
