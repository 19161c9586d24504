;; Hash tables with three kinds of key: strings to count, integers to memoise, lists to search.
(import (scheme base) (scheme write) (scheme process-context) (srfi 69))
(include "common/benchmark.scm")

(define (count-words count)
  (let ((random (make-random 19)) (counts (make-hash-table string=? string-hash)))
    (do ((made 0 (+ made 1))) ((= made count))
      (hash-table-update!/default counts
                                  (string-append "w" (number->string (random (+ 1 (random 5000)))))
                                  (lambda (seen) (+ seen 1))
                                  0))
    (list (hash-table-size counts) (hash-table-fold counts (lambda (word n sum) (+ n sum)) 0))))

(define (longest-collatz limit)
  (let ((lengths (make-hash-table eqv?)))
    (define (chain-length n)
      (or (hash-table-ref/default lengths n #f)
          (let ((steps (+ 1 (chain-length (if (even? n) (quotient n 2) (+ (* 3 n) 1))))))
            (hash-table-set! lengths n steps)
            steps)))
    (hash-table-set! lengths 1 0)
    (do ((n 1 (+ n 1)) (longest 0 (max longest (chain-length n))))
        ((= n limit) longest))))

;; Breadth-first search over the cells of a grid that a knight can reach.
(define (knight-distance size)
  (let ((seen (make-hash-table equal?))
        (moves '((1 2) (2 1) (-1 2) (-2 1) (1 -2) (2 -1) (-1 -2) (-2 -1))))
    (define (visit cell frontier)
      (if (and (< -1 (car cell) size) (< -1 (cadr cell) size) (not (hash-table-exists? seen cell)))
          (begin (hash-table-set! seen cell #t) (cons cell frontier))
          frontier))
    (define (expand cell frontier)
      (fold-list (lambda (move frontier) (visit (map + cell move) frontier)) frontier moves))
    (let loop ((frontier (visit '(0 0) '())) (distance -1))
      (if (null? frontier)
          (list distance (hash-table-size seen))
          (loop (fold-list expand '() frontier) (+ distance 1))))))

(define (run)
  (list (count-words 15000) (longest-collatz 10000) (knight-distance 50)))

(benchmark "tables" 12 '((3764 15000) 261 (34 2500)) run)
