;; Floats: five bodies under gravity, stepped by leapfrog integration.
(import (scheme base) (scheme write) (scheme process-context) (scheme inexact))
(include "common/benchmark.scm")

;; A body is a vector of its position, velocity and mass.
(define (circling radius mass tilt)
  (let ((speed (/ 1.0 (sqrt radius))))
    (vector radius 0.0 0.0 0.0 (* speed (cos tilt)) (* speed (sin tilt)) mass)))

(define (make-system)
  (list (vector 0.0 0.0 0.0 0.0 0.0 0.0 1.0)
        (circling 1.0 0.001 0.02)
        (circling 1.9 0.0003 0.05)
        (circling 3.7 0.00004 0.01)
        (circling 5.8 0.00005 0.03)))

(define (mass body) (vector-ref body 6))

(define (separation a b axis) (- (vector-ref a axis) (vector-ref b axis)))

(define (accelerate! body dx dy dz factor)
  (vector-set! body 3 (+ (vector-ref body 3) (* dx factor)))
  (vector-set! body 4 (+ (vector-ref body 4) (* dy factor)))
  (vector-set! body 5 (+ (vector-ref body 5) (* dz factor))))

(define (kick! bodies step)
  (do ((rest bodies (cdr rest))) ((null? rest))
    (do ((others (cdr rest) (cdr others))) ((null? others))
      (let* ((a (car rest))
             (b (car others))
             (dx (separation a b 0))
             (dy (separation a b 1))
             (dz (separation a b 2))
             (squared (+ (* dx dx) (* dy dy) (* dz dz)))
             (pull (/ step (* squared (sqrt squared)))))
        (accelerate! a dx dy dz (- (* pull (mass b))))
        (accelerate! b dx dy dz (* pull (mass a)))))))

(define (drift! bodies step)
  (for-each (lambda (body)
              (do ((axis 0 (+ axis 1))) ((= axis 3))
                (vector-set! body axis
                             (+ (vector-ref body axis) (* step (vector-ref body (+ axis 3)))))))
            bodies))

(define (norm-squared x y z) (+ (* x x) (* y y) (* z z)))

(define (energy bodies)
  (if (null? bodies)
      0.0
      (let ((a (car bodies)))
        (fold-list (lambda (b sum)
                     (- sum (/ (* (mass a) (mass b))
                               (sqrt (norm-squared (separation a b 0)
                                                   (separation a b 1)
                                                   (separation a b 2))))))
                   (+ (* 0.5 (mass a)
                         (norm-squared (vector-ref a 3) (vector-ref a 4) (vector-ref a 5)))
                      (energy (cdr bodies)))
                   (cdr bodies)))))

;; Energy is conserved, and the innermost planet ends at a known place.
(define (run)
  (let* ((bodies (make-system)) (before (energy bodies)))
    (do ((tick 0 (+ tick 1))) ((= tick 4000))
      (drift! bodies 0.005)
      (kick! bodies 0.01)
      (drift! bodies 0.005))
    (list (< (abs (- (/ (energy bodies) before) 1.0)) 1e-6)
          (exact (round (* 1000.0 (vector-ref (cadr bodies) 0)))))))

(benchmark "orbits" 10 '(#t -725) run)
