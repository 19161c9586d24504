;; The C workload of the same name: a ring of the last 200,000 messages of 1 KiB. It times its own
;; slowest push and prints that as JSON.
;; Arguments: [plain | ballast | deep] [SCALE]. `ballast` keeps 1 GiB of pairs alive meanwhile, and
;; `deep` pushes from the top of a stack a million frames deep.
(import (scheme base) (scheme write) (scheme time) (scheme process-context))
(include "common/probe.scm")

(define (push-messages laps)
  (let* ((slots (scaled 200000)) (ring (make-vector slots #f)))
    (with-clock
     (lambda ()
       (do ((number 0 (+ number 1))) ((= number (* laps slots)))
         (vector-set! ring (remainder number slots) (make-bytevector 1024 (remainder number 251)))
         (read-clock!))))
    (do ((slot 0 (+ slot 1))) ((= slot slots))
      (unless (= (bytevector-u8-ref (vector-ref ring slot) 1023)
                 (remainder (+ (* (- laps 1) slots) slot) 251))
        (error "a message lost its bytes" slot)))))

(define (make-tree depth)
  (and (> depth 0) (cons (make-tree (- depth 1)) (make-tree (- depth 1)))))

(define (count-pairs tree)
  (if tree (+ 1 (count-pairs (car tree)) (count-pairs (cdr tree))) 0))

;; A tree has 511 pairs of 24 bytes.
(define (push-beside-ballast)
  (let ((forest (vector-map make-tree (make-vector (scaled (quotient (expt 2 30) (* 511 24))) 9))))
    (push-messages 30)
    (vector-for-each (lambda (tree)
                       (unless (= (count-pairs tree) 511) (error "a tree lost its nodes")))
                     forest)))

(define (push-at-depth depth)
  (if (= depth 0)
      (push-messages 10)
      (let ((local (list depth)))
        (push-at-depth (- depth 1))
        (unless (equal? local (list depth)) (error "a frame lost its local" depth)))))

(case (if (pair? (cdr (command-line))) (string->symbol (cadr (command-line))) 'plain)
  ((plain) (push-messages 10))
  ((ballast) (push-beside-ballast))
  ((deep) (push-at-depth (scaled 1000000)))
  (else (error "the variant must be plain, ballast or deep")))
