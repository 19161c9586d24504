;; Backtracking over vectors: counts the ways to tile a 3 by 20 board with the twelve pentominoes.
(import (scheme base) (scheme write) (scheme process-context) (scheme cxr))
(include "common/benchmark.scm")

(define width 3)
(define height 20)
(define stride (+ width 1))

(define shapes
  '(((0 1) (0 2) (1 0) (1 1) (2 1)) ((0 0) (1 0) (2 0) (3 0) (4 0)) ((0 0) (1 0) (2 0) (3 0) (3 1))
    ((0 1) (1 1) (2 0) (2 1) (3 0)) ((0 0) (0 1) (1 0) (1 1) (2 0)) ((0 0) (0 1) (0 2) (1 1) (2 1))
    ((0 0) (0 2) (1 0) (1 1) (1 2)) ((0 0) (1 0) (2 0) (2 1) (2 2)) ((0 0) (1 0) (1 1) (2 1) (2 2))
    ((0 1) (1 0) (1 1) (1 2) (2 1)) ((0 1) (1 0) (1 1) (2 1) (3 1)) ((0 0) (0 1) (1 1) (2 1) (2 2))))

(define (insert number sorted)
  (if (or (null? sorted) (< number (car sorted)))
      (cons number sorted)
      (cons (car sorted) (insert number (cdr sorted)))))

;; The distances of a shape's cells from its first, or #f if it is too wide.
(define (offsets cells)
  (let ((columns (map cadr cells))
        (places (fold-list insert '() (map (lambda (cell) (+ (* stride (car cell)) (cadr cell))) cells))))
    (and (< (- (apply max columns) (apply min columns)) width)
         (list->vector (map (lambda (place) (- place (car places))) places)))))

(define (orientations shape)
  (define (turn cells) (map (lambda (cell) (list (cadr cell) (- (car cell)))) cells))
  (let next ((cells shape) (step 0) (found '()))
    (if (= step 8)
        (list->vector found)
        (let ((way (offsets cells)))
          (next (if (= step 3) (map reverse cells) (turn cells))
                (+ step 1)
                (if (and way (not (member way found))) (cons way found) found))))))

(define pieces (list->vector (map orientations shapes)))
(define used (make-vector 12 #f))
(define board (make-vector (* stride (+ height 5)) #t))

(define (fits? way place)
  (let check ((index 1))
    (or (= index 5)
        (and (not (vector-ref board (+ place (vector-ref way index)))) (check (+ index 1))))))

(define (mark! way place taken?)
  (do ((index 0 (+ index 1))) ((= index 5))
    (vector-set! board (+ place (vector-ref way index)) taken?)))

(define (count-tilings place left)
  (cond ((= left 0) 1)
        ((vector-ref board place) (count-tilings (+ place 1) left))
        (else
         (let ((total 0))
           (do ((piece 0 (+ piece 1))) ((= piece 12) total)
             (unless (vector-ref used piece)
               (vector-set! used piece #t)
               (let ((ways (vector-ref pieces piece)))
                 (do ((index 0 (+ index 1))) ((= index (vector-length ways)))
                   (let ((way (vector-ref ways index)))
                     (when (fits? way place)
                       (mark! way place #t)
                       (set! total (+ total (count-tilings (+ place 1) (- left 1))))
                       (mark! way place #f)))))
               (vector-set! used piece #f)))))))

(define (run)
  (do ((place 0 (+ place 1))) ((= place (* stride height)))
    (vector-set! board place (= (remainder place stride) width)))
  (count-tilings 0 12))

(benchmark "pentominoes" 6 8 run)
