;; Records: a persistent AVL tree, in which each insertion and removal copies a path.
(import (scheme base) (scheme write) (scheme process-context))
(include "common/benchmark.scm")

(define-record-type node
  (make-node key value height left right)
  node?
  (key node-key)
  (value node-value)
  (height node-height)
  (left node-left)
  (right node-right))

(define (height tree) (if (node? tree) (node-height tree) 0))

;; A node with the key and value of `source` and new children.
(define (rebuild source left right)
  (make-node (node-key source) (node-value source) (+ 1 (max (height left) (height right)))
             left right))

(define (balance source left right)
  (cond ((> (height left) (+ (height right) 1))
         (let ((outer (node-left left)) (inner (node-right left)))
           (if (>= (height outer) (height inner))
               (rebuild left outer (rebuild source inner right))
               (rebuild inner
                        (rebuild left outer (node-left inner))
                        (rebuild source (node-right inner) right)))))
        ((> (height right) (+ (height left) 1))
         (let ((outer (node-right right)) (inner (node-left right)))
           (if (>= (height outer) (height inner))
               (rebuild right (rebuild source left inner) outer)
               (rebuild inner
                        (rebuild source left (node-left inner))
                        (rebuild right (node-right inner) outer)))))
        (else (rebuild source left right))))

(define (insert tree key value)
  (cond ((not tree) (make-node key value 1 #f #f))
        ((< key (node-key tree))
         (balance tree (insert (node-left tree) key value) (node-right tree)))
        ((> key (node-key tree))
         (balance tree (node-left tree) (insert (node-right tree) key value)))
        (else (make-node key value (node-height tree) (node-left tree) (node-right tree)))))

(define (leftmost tree) (if (node-left tree) (leftmost (node-left tree)) tree))

(define (discard tree key)
  (cond ((not tree) #f)
        ((< key (node-key tree)) (balance tree (discard (node-left tree) key) (node-right tree)))
        ((> key (node-key tree)) (balance tree (node-left tree) (discard (node-right tree) key)))
        ((not (node-right tree)) (node-left tree))
        (else (let ((heir (leftmost (node-right tree))))
                (balance heir (node-left tree) (discard (node-right tree) (node-key heir)))))))

(define (look-up tree key)
  (cond ((not tree) #f)
        ((< key (node-key tree)) (look-up (node-left tree) key))
        ((> key (node-key tree)) (look-up (node-right tree) key))
        (else (node-value tree))))

;; A vector is given the same operations, and must end up agreeing with the tree.
(define (run)
  (let ((random (make-random 17)) (model (make-vector 8192 #f)))
    (let loop ((step 0) (tree #f))
      (if (= step 15000)
          (equal? (tabulate 8192 (lambda (key) (look-up tree key))) (vector->list model))
          (let* ((key (random 8192)) (value (and (> (random 4) 0) step)))
            (vector-set! model key value)
            (loop (+ step 1) (if value (insert tree key value) (discard tree key))))))))

(benchmark "records" 7 #t run)
