;; What the benchmark programs share.

;; Runs `thunk` `rounds` times, or as often as the program's argument says, and checks each result.
(define (benchmark name rounds expected thunk)
  (let ((arguments (cdr (command-line))))
    (do ((left (if (pair? arguments) (string->number (car arguments)) rounds) (- left 1)))
        ((= left 0))
      (let ((result (thunk)))
        (unless (equal? result expected)
          (error "wrong result" name result expected)))))
  (display name)
  (display ": ok")
  (newline))

;; Returns a procedure that yields numbers below its argument, the same ones in every Scheme.
(define (make-random seed)
  (lambda (bound)
    (set! seed (remainder (* seed 48271) 2147483647))
    (remainder seed bound)))

;; The list of (element 0) ... (element (- count 1)), computed in that order.
(define (tabulate count element)
  (let loop ((index 0) (reversed '()))
    (if (= index count)
        (reverse reversed)
        (loop (+ index 1) (cons (element index) reversed)))))

(define (fold-list combine state items)
  (if (null? items)
      state
      (fold-list combine (combine (car items) state) (cdr items))))
