;; Persistent balanced trees and heaps: shortest paths in a grid, with a path copied at each change.
(import (scheme base) (scheme write) (scheme process-context) (scheme cxr))
(include "common/benchmark.scm")

(define-record-type node (make-node key value level left right) node?
  (key node-key) (value node-value) (level node-level) (left node-left) (right node-right))

(define (level-of tree) (if tree (node-level tree) 0))

(define (rebuild from level left right)
  (make-node (node-key from) (node-value from) level left right))

;; Andersson's trees, which two rotations keep in balance.
(define (skew tree)
  (let ((left (node-left tree)) (level (node-level tree)))
    (if (= (level-of left) level)
        (rebuild left level (node-left left) (rebuild tree level (node-right left) (node-right tree)))
        tree)))

(define (split tree)
  (let ((right (node-right tree)) (level (node-level tree)))
    (if (and right (= (level-of (node-right right)) level))
        (rebuild right (+ level 1) (rebuild tree level (node-left tree) (node-left right))
                 (node-right right))
        tree)))

(define (tree-set tree key value)
  (cond ((not tree) (make-node key value 1 #f #f))
        ((< key (node-key tree))
         (split (skew (rebuild tree (node-level tree) (tree-set (node-left tree) key value)
                               (node-right tree)))))
        ((> key (node-key tree))
         (split (skew (rebuild tree (node-level tree) (node-left tree)
                               (tree-set (node-right tree) key value)))))
        (else (make-node key value (node-level tree) (node-left tree) (node-right tree)))))

(define (tree-ref tree key)
  (cond ((not tree) #f)
        ((< key (node-key tree)) (tree-ref (node-left tree) key))
        ((> key (node-key tree)) (tree-ref (node-right tree) key))
        (else (node-value tree))))

;; A leftist heap, in the same nodes.
(define (meld first second)
  (cond ((not first) second)
        ((not second) first)
        ((> (node-key first) (node-key second)) (meld second first))
        (else (let ((left (node-left first)) (right (meld (node-right first) second)))
                (if (< (level-of left) (level-of right))
                    (rebuild first (+ (level-of left) 1) right left)
                    (rebuild first (+ (level-of right) 1) left right))))))

(define side 100)

(define (neighbours place)
  (let ((row (quotient place side)) (column (remainder place side)))
    (append (if (> row 0) (list (- place side)) '())
            (if (< row (- side 1)) (list (+ place side)) '())
            (if (> column 0) (list (- place 1)) '())
            (if (< column (- side 1)) (list (+ place 1)) '()))))

(define (run)
  (let* ((random (make-random 5))
         (costs (list->vector (tabulate (* side side) (lambda (place) (+ 1 (random 9)))))))
    (let explore ((waiting (make-node 0 0 1 #f #f)) (settled #f))
      (if waiting
          (let ((distance (node-key waiting))
                (place (node-value waiting))
                (rest (meld (node-left waiting) (node-right waiting))))
            (if (tree-ref settled place)
                (explore rest settled)
                (explore (fold-list (lambda (next heap)
                                      (meld (make-node (+ distance (vector-ref costs next)) next 1 #f #f)
                                            heap))
                                    rest (neighbours place))
                         (tree-set settled place distance))))
          (tree-ref settled (- (* side side) 1))))))

(benchmark "search-trees" 8 578 run)
