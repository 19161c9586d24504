;; Fills a vector with lists of up to `lengths` numbers, and then overwrites its slots at random.
(define (overwrite-table slots lengths writes-per-slot)
  (define table (make-vector slots '()))
  (define (length-at slot) (+ 1 (remainder slot lengths)))
  (with-clock
   (lambda ()
     (do ((count 0 (+ count 1))) ((= count (* slots (+ 1 writes-per-slot))))
       (let ((slot (if (< count slots) count (random slots))))
         (vector-set! table slot (make-numbers slot (length-at slot)))))
     (do ((slot 0 (+ slot 1))) ((= slot slots))
       (check-numbers (vector-ref table slot) slot (length-at slot))))))
