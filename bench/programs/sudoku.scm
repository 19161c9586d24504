;; Loops over vectors of small integers: solves a sudoku by always trying the tightest cell.
(import (scheme base) (scheme write) (scheme process-context))
(include "common/benchmark.scm")

(define puzzle
  (string-append "..53....." "8......2." ".7..1.5.."
                 "4....53.." ".1..7...6" "..32...8."
                 ".6.5....9" "..4....3." ".....97.."))

(define (related? a b)
  (or (= (quotient a 9) (quotient b 9))
      (= (remainder a 9) (remainder b 9))
      (and (= (quotient a 27) (quotient b 27))
           (= (quotient (remainder a 9) 3) (quotient (remainder b 9) 3)))))

(define neighbours
  (list->vector
   (tabulate 81 (lambda (cell)
                  (do ((other 0 (+ other 1))
                       (found '() (if (related? cell other) (cons other found) found)))
                      ((= other 81) (list->vector found)))))))

;; `bans` counts, for each cell and digit, the neighbours that hold the digit.
(define (adjust-bans! bans cell digit change)
  (let ((others (vector-ref neighbours cell)))
    (do ((index 0 (+ index 1))) ((= index (vector-length others)))
      (let ((place (+ (* (vector-ref others index) 9) digit)))
        (vector-set! bans place (+ (vector-ref bans place) change))))))

(define (count-options bans cell)
  (do ((place (* cell 9) (+ place 1))
       (count 0 (if (zero? (vector-ref bans place)) (+ count 1) count)))
      ((= place (* (+ cell 1) 9)) count)))

(define (tightest-cell grid bans)
  (let loop ((cell 0) (best #f) (fewest 10))
    (cond ((= cell 81) best)
          ((vector-ref grid cell) (loop (+ cell 1) best fewest))
          (else (let ((options (count-options bans cell)))
                  (if (< options fewest)
                      (loop (+ cell 1) cell options)
                      (loop (+ cell 1) best fewest)))))))

;; Returns every solution, each as a string.
(define (solve grid bans)
  (let ((cell (tightest-cell grid bans)))
    (if (not cell)
        (list (list->string (map (lambda (digit) (integer->char (+ digit 49)))
                                 (vector->list grid))))
        (let try ((digit 0) (solutions '()))
          (cond ((= digit 9) (vector-set! grid cell #f) solutions)
                ((positive? (vector-ref bans (+ (* cell 9) digit))) (try (+ digit 1) solutions))
                (else (vector-set! grid cell digit)
                      (adjust-bans! bans cell digit 1)
                      (let ((found (solve grid bans)))
                        (adjust-bans! bans cell digit -1)
                        (try (+ digit 1) (append found solutions)))))))))

(define (run)
  (let ((grid (make-vector 81 #f)) (bans (make-vector 729 0)))
    (do ((cell 0 (+ cell 1))) ((= cell 81) (solve grid bans))
      (unless (char=? (string-ref puzzle cell) #\.)
        (vector-set! grid cell (- (char->integer (string-ref puzzle cell)) 49))
        (adjust-bans! bans cell (vector-ref grid cell) 1)))))

(benchmark "sudoku" 25
           '("145327698839654127672918543496185372218473956753296481367542819984761235521839764")
           run)
