;; Term rewriting: innermost normalisation by pattern matching, on Peano numbers and lists.
(import (scheme base) (scheme write) (scheme process-context))
(include "common/benchmark.scm")

;; A symbol in a rule is a variable; every other term is (operator argument ...).
(define rules
  '(((add (zero) y) y)
    ((add (next x) y) (next (add x y)))
    ((multiply (zero) y) (zero))
    ((multiply (next x) y) (add y (multiply x y)))
    ((factorial (zero)) (next (zero)))
    ((factorial (next x)) (multiply (next x) (factorial x)))
    ((less x (zero)) (false))
    ((less (zero) (next y)) (true))
    ((less (next x) (next y)) (less x y))
    ((join (empty) ys) ys)
    ((join (link x xs) ys) (link x (join xs ys)))
    ((mirror (empty)) (empty))
    ((mirror (link x xs)) (join (mirror xs) (link x (empty))))
    ((upto (zero)) (empty))
    ((upto (next x)) (link x (upto x)))
    ((order (empty)) (empty))
    ((order (link x xs)) (insert x (order xs)))
    ((insert x (empty)) (link x (empty)))
    ((insert x (link y ys)) (place (less y x) x y ys))
    ((place (true) x y ys) (link y (insert x ys)))
    ((place (false) x y ys) (link x (link y ys)))
    ((total (empty)) (zero))
    ((total (link x xs)) (add x (total xs)))))

(define rules-by-operator
  (fold-list (lambda (rule index)
               (let ((entry (assq (caar rule) index)))
                 (if entry
                     (begin (set-cdr! entry (cons rule (cdr entry))) index)
                     (cons (list (caar rule) rule) index))))
             '()
             (reverse rules)))

(define steps 0)

(define (match-term pattern term bindings)
  (cond ((symbol? pattern) (cons (cons pattern term) bindings))
        ((eq? (car pattern) (car term)) (match-arguments (cdr pattern) (cdr term) bindings))
        (else #f)))

(define (match-arguments patterns terms bindings)
  (if (null? patterns)
      bindings
      (let ((extended (match-term (car patterns) (car terms) bindings)))
        (and extended (match-arguments (cdr patterns) (cdr terms) extended)))))

(define (reduce-root term)
  (let ((entry (assq (car term) rules-by-operator)))
    (let try ((candidates (if entry (cdr entry) '())))
      (cond ((null? candidates) term)
            ((match-term (caar candidates) term '())
             => (lambda (bindings)
                  (set! steps (+ steps 1))
                  (instantiate (cadr (car candidates)) bindings)))
            (else (try (cdr candidates)))))))

(define (instantiate template bindings)
  (if (symbol? template)
      (cdr (assq template bindings))
      (reduce-root (cons (car template)
                         (map (lambda (part) (instantiate part bindings)) (cdr template))))))

(define (number->term n)
  (if (= n 0) '(zero) (list 'next (number->term (- n 1)))))

(define (term->number term)
  (if (eq? (car term) 'zero) 0 (+ 1 (term->number (cadr term)))))

(define (run)
  (set! steps 0)
  (let* ((bindings (list (cons 'n (number->term 40)) (cons 'k (number->term 7))))
         (sorted (instantiate '(order (upto n)) bindings))
         (mirrored (instantiate '(mirror (upto n)) bindings))
         (sum (instantiate '(total (order (join (upto n) (upto n)))) bindings))
         (product (instantiate '(factorial k) bindings)))
    (list (equal? sorted mirrored) (term->number sum) (term->number product) steps)))

(benchmark "rewrite" 7 '(#t 1560 5040 58753) run)
