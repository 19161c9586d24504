;; The C workload of the same name: one list of four million items, used as a queue.
;; Argument: [SCALE].
(import (scheme base) (scheme write) (scheme time) (scheme process-context))
(include "common/probe.scm")

(define size (scaled 4000000))
(define total (* 4 size))

(define (make-link number)
  (list (make-numbers number 1)))

(define (remove-link! link number)
  (let ((rest (cdr link)))
    (check-numbers (car link) number 1)
    (set-cdr! link '())
    rest))

(define (reverse-in-place! items)
  (let loop ((items items) (reversed '()))
    (tick!)
    (if (null? items)
        reversed
        (let ((rest (cdr items)))
          (set-cdr! items reversed)
          (loop rest items)))))

(define (pass-items head tail number)
  (if (= number total)
      (do ((left (- total size) (+ left 1)) (head head (remove-link! head left)))
          ((= left total)))
      (let ((link (make-link number)))
        (set-cdr! tail link)
        (let ((head (if (< number size) head (remove-link! head (- number size)))))
          (when (and (> number size) (= (remainder number size) 0))
            (reverse-in-place! (reverse-in-place! head)))
          (pass-items head link (+ number 1))))))

(with-clock (lambda () (let ((first (make-link 0))) (pass-items first first 1))))
