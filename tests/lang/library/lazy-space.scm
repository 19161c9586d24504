;; Chains of delay-force run in bounded space.
;; flags: --heap=1M
;; skip: nogc
;; stress: 20000
(define (countdown n) (if (= n 0) (delay 'done) (delay-force (countdown (- n 1)))))
(define (from n) (delay (cons n (from (+ n 1)))))
(define (stream-filter keep? stream)
  (delay-force
   (let ((cell (force stream)))
     (if (keep? (car cell))
         (delay (cons (car cell) (stream-filter keep? (cdr cell))))
         (stream-filter keep? (cdr cell))))))

(write (force (countdown 100000))) ;=> done
(newline)
(write (car (force (stream-filter (lambda (n) (= n 100000)) (from 0))))) ;=> 100000
(newline)
