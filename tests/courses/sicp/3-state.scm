#lang r5rs
;; Chapter 3: local state, mutable pairs, a queue, and events on an agenda. Case does not matter here.

(define (show . Items) (for-each display items) (newline))

(define (make-purse coins secret)
  (lambda (word request)
    (cond ((not (eq? word secret)) (lambda (amount) "Wrong word"))
          ((eq? request 'spend) (lambda (amount) (set! coins (- coins amount)) coins))
          (else (lambda (amount) (set! coins (+ coins amount)) coins)))))
(define purse (make-purse 100 'Sesame))
(show ((purse 'sesame 'spend) 30) " " ((purse 'barley 'spend) 1) " " ((purse 'SESAME 'earn) 5))

(define (make-queue) (cons '() '()))
(define (push! queue item)
  (let ((cell (list item)))
    (if (null? (car queue)) (set-car! queue cell) (set-cdr! (cdr queue) cell))
    (set-cdr! queue cell)))
(define (pop! queue) (let ((item (caar queue))) (set-car! queue (cdar queue)) item))

(define agenda (make-queue))
(define (make-wire) (list #f))
(define (set-wire! wire level)
  (if (not (eq? level (car wire)))
      (begin (set-car! wire level) (for-each (lambda (action) (push! agenda action)) (cdr wire)))))
(define (gate rule out . ins)
  (define (action) (set-wire! out (apply rule (map car ins))))
  (for-each (lambda (in) (set-cdr! in (cons action (cdr in)))) ins)
  (action))
(define (propagate) (if (pair? (car agenda)) (begin ((pop! agenda)) (propagate))))

(let ((a (make-wire)) (b (make-wire)) (sum (make-wire)) (carry (make-wire)))
  (gate (lambda (x y) (not (eq? x y))) sum a b)
  (gate (lambda (x y) (and x y)) carry a b)
  (for-each (lambda (wire) (set-wire! wire #t) (propagate) (show (list (car sum) (car carry))))
            (list a b)))

(define ring (list 'a 'b 'c))
(set-cdr! (cddr ring) ring)
(show ring)
(let ((shared (list 1))) (show (cons shared shared)))
(+ 1 2)

;=> 70 Wrong word 75
;=> (#t #f)
;=> (#f #t)
;=> #0=(a b c . #0#)
;=> ((1) 1)
