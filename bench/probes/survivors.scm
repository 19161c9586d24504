;; The C workload of the same name: phases in which nearly everything survives, and then nearly
;; nothing.
;; Argument: [SCALE].
(import (scheme base) (scheme write) (scheme time) (scheme process-context))
(include "common/probe.scm")

(define-record-type record (make-record number next above label) record?
  (number record-number) (next record-next) (above record-above) (label record-label))

(define columns 64)

(define (add-row last-row first)
  (do ((number first (+ number 1))
       (above last-row (and above (record-next above)))
       (row #f (make-record number row above (make-numbers number 1))))
      ((= number (+ first columns)) row)))

;; Returns the row above, at whose start the last record points.
(define (check-row row first)
  (let loop ((record row) (number (+ first columns -1)))
    (unless (= (record-number record) number) (error "a record lost its number" number))
    (check-numbers (record-label record) number 1)
    (if (= number first) (record-above record) (loop (record-next record) (- number 1)))))

(define (load-and-work rows)
  (let ((grid (do ((row 0 (+ row 1)) (grid #f (add-row grid (* row columns))))
                  ((= row rows) grid)
                (churn 8))))
    (do ((task 0 (+ task 1))) ((= task (* 2 rows))) (churn 64))
    (do ((row (- rows 1) (- row 1)) (rest grid (check-row rest (* row columns))))
        ((< row 0)))))

(with-clock
 (lambda ()
   (do ((load 0 (+ load 1))) ((= load 3)) (load-and-work (scaled 50000)))))
