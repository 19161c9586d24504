;; Floats in long vectors: squares a polynomial by the fast Fourier transform.
(import (scheme base) (scheme write) (scheme process-context) (scheme inexact))
(include "common/benchmark.scm")

(define pi (* 4.0 (atan 1.0)))

(define (swap! items i j)
  (let ((held (vector-ref items i)))
    (vector-set! items i (vector-ref items j))
    (vector-set! items j held)))

(define (reverse-bits index size)
  (do ((width 1 (* width 2))
       (rest index (quotient rest 2))
       (reversed 0 (+ (* reversed 2) (remainder rest 2))))
      ((= width size) reversed)))

(define (transform! reals imaginaries direction)
  (let ((size (vector-length reals)))
    (do ((i 0 (+ i 1))) ((= i size))
      (let ((j (reverse-bits i size)))
        (when (< i j)
          (swap! reals i j)
          (swap! imaginaries i j))))
    (do ((half 1 (* half 2))) ((= half size))
      (do ((offset 0 (+ offset 1))) ((= offset half))
        (let* ((angle (/ (* direction pi (inexact offset)) (inexact half)))
               (wr (cos angle))
               (wi (sin angle)))
          (do ((i offset (+ i half half))) ((>= i size))
            (let* ((j (+ i half))
                   (tr (- (* wr (vector-ref reals j)) (* wi (vector-ref imaginaries j))))
                   (ti (+ (* wr (vector-ref imaginaries j)) (* wi (vector-ref reals j)))))
              (vector-set! reals j (- (vector-ref reals i) tr))
              (vector-set! imaginaries j (- (vector-ref imaginaries i) ti))
              (vector-set! reals i (+ (vector-ref reals i) tr))
              (vector-set! imaginaries i (+ (vector-ref imaginaries i) ti)))))))))

(define (square-polynomial coefficients)
  (let* ((reals (list->vector (append (map inexact coefficients)
                                      (map (lambda (unused) 0.0) coefficients))))
         (size (vector-length reals))
         (imaginaries (make-vector size 0.0)))
    (transform! reals imaginaries -1.0)
    (do ((i 0 (+ i 1))) ((= i size))
      (let ((a (vector-ref reals i)) (b (vector-ref imaginaries i)))
        (vector-set! reals i (- (* a a) (* b b)))
        (vector-set! imaginaries i (* 2.0 a b))))
    (transform! reals imaginaries 1.0)
    (map (lambda (x) (exact (round (/ x size)))) (vector->list reals))))

(define (value-modulo-prime coefficients)
  (fold-list (lambda (coefficient value) (remainder (+ (* value 1009) coefficient) 1000003))
             0
             (reverse coefficients)))

(define polynomial
  (let ((random (make-random 5)))
    (tabulate 4096 (lambda (power) (random 100)))))

(benchmark "fourier" 7
           (remainder (* (value-modulo-prime polynomial) (value-modulo-prime polynomial)) 1000003)
           (lambda () (value-modulo-prime (square-polynomial polynomial))))
