;; Many walks over short lists: sets, association lists, permutations and lists used as numbers.
(import (scheme base) (scheme write) (scheme process-context) (scheme cxr))
(include "common/benchmark.scm")

(define (shorter? left right)
  (and (pair? right) (or (null? left) (shorter? (cdr left) (cdr right)))))

(define (takeuchi x y z)
  (if (shorter? y x)
      (takeuchi (takeuchi (cdr x) y z) (takeuchi (cdr y) z x) (takeuchi (cdr z) x y))
      z))

(define (without item items)
  (cond ((null? items) '())
        ((eqv? item (car items)) (cdr items))
        (else (cons (car items) (without item (cdr items))))))

(define (permutations items)
  (if (null? items)
      '(())
      (apply append
             (map (lambda (first)
                    (map (lambda (rest) (cons first rest)) (permutations (without first items))))
                  items))))

(define (union left right)
  (cond ((null? left) right)
        ((memq (car left) right) (union (cdr left) right))
        (else (cons (car left) (union (cdr left) right)))))

(define neighbours '((a b c) (b a d e) (c f) (d b g) (e g a) (f c g) (g d)))

;; How far an order is a walk through the graph, and the places next to that part of it.
(define (score order)
  (let walk ((rest order) (seen '()))
    (let ((near (cdr (assq (car rest) neighbours))))
      (if (and (pair? (cdr rest)) (member (cadr rest) near))
          (walk (cdr rest) (union near seen))
          (+ (length (append seen near)) (length (reverse rest)))))))

(define (run)
  (list (length (takeuchi (make-list 18 0) (make-list 12 0) (make-list 6 0)))
        (fold-list + 0 (map score (permutations '(a b c d e f g))))))

(benchmark "list-walks" 50 '(7 46049) run)
