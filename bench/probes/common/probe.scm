;; What the twins of the C workloads share: a scale, a clock and lists of numbers.

;; `count` times the program's last argument, which is 1 if left out.
(define (scaled count)
  (let ((scale (string->number (car (reverse (command-line))))))
    (exact (ceiling (* count (or scale 1))))))

(define seed 1)

(define (random bound)
  (set! seed (remainder (* seed 48271) 2147483647))
  (remainder seed bound))

(define ticks 0)
(define last-reading 0)
(define longest-gap 0)

(define (read-clock!)
  (let ((now (current-jiffy)))
    (set! longest-gap (max longest-gap (- now last-reading)))
    (set! last-reading now)))

;; Called for each object that is made or read, so that the readings are microseconds apart.
(define (tick!)
  (if (= ticks 0)
      (begin (set! ticks 511) (read-clock!))
      (set! ticks (- ticks 1))))

;; Runs `thunk`, and prints the longest gap between two readings of the clock as JSON.
(define (with-clock thunk)
  (set! last-reading (current-jiffy))
  (thunk)
  (display "{\"slowest_step_ns\": ")
  (display (quotient (* longest-gap 1000000000) (jiffies-per-second)))
  (display "}")
  (newline))

(define (make-numbers first count)
  (do ((number (+ first count -1) (- number 1))
       (numbers '() (cons number numbers)))
      ((< number first) numbers)
    (tick!)))

(define (check-numbers numbers first count)
  (let loop ((rest numbers) (number first))
    (tick!)
    (cond ((and (pair? rest) (eqv? (car rest) number)) (loop (cdr rest) (+ number 1)))
          ((not (and (null? rest) (= number (+ first count))))
           (error "a list lost its numbers" first)))))

;; Stands for a computation whose data die at once.
(define (churn count)
  (check-numbers (make-numbers 0 count) 0 count))
