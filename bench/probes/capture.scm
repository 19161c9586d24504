;; Prints, as JSON, what one capture of a continuation costs in a loop DEPTH frames deep.
;; Argument: DEPTH.
(import (scheme base) (scheme write) (scheme time) (scheme process-context))

;; Each continuation is kept, so that none can be treated as a mere escape.
(define latest #f)

(define (capture count)
  (do ((left count (- left 1))) ((= left 0))
    (call/cc (lambda (here) (set! latest here)))))

;; Doubles the count until it takes a twentieth of a second.
(define (nanoseconds-per-capture count)
  (let ((start (current-jiffy)))
    (capture count)
    (let ((seconds (/ (- (current-jiffy) start) (jiffies-per-second))))
      (if (< seconds 1/20)
          (nanoseconds-per-capture (* count 2))
          (/ (* seconds 1e9) count)))))

(define (at-depth depth)
  (if (= depth 0)
      (nanoseconds-per-capture 16)
      (max 0.0 (at-depth (- depth 1)))))

(display "{\"capture_ns\": ")
(display (at-depth (string->number (cadr (command-line)))))
(display "}")
(newline)
