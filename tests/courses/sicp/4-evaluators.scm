#lang sicp
;; Chapter 4: an evaluator that takes the names `eval` and `apply`, first strict and then lazy.

(#%require (prefix host- r5rs))
(define lazy? false)

(define (place-of name frames)
  (cond ((null? frames) (error "Unbound variable" name))
        ((assq name (car frames)))
        (else (place-of name (cdr frames)))))

(define (eval e frames)
  (cond ((symbol? e) (cdr (place-of e frames)))
        ((not (pair? e)) e)
        (else
         (case (car e)
           ((quote) (cadr e))
           ((if) (eval (if (actual (cadr e) frames) (caddr e) (cadddr e)) frames))
           ((lambda) (list 'closure (cadr e) (cddr e) frames))
           ((set!) (set-cdr! (place-of (cadr e) frames) (eval (caddr e) frames)) 'ok)
           ((define) (let ((value (if (pair? (cadr e))
                                      (list 'closure (cdadr e) (cddr e) frames)
                                      (eval (caddr e) frames))))
                       (set-car! frames (cons (cons (if (pair? (cadr e)) (caadr e) (cadr e)) value) (car frames)))
                       'ok))
           ((let) (eval `((lambda ,(map car (cadr e)) ,@(cddr e)) ,@(map cadr (cadr e))) frames))
           (else (apply (actual (car e) frames) (cdr e) frames))))))

(define (apply procedure operands frames)
  (if (procedure? procedure)
      (host-apply procedure (map (lambda (e) (actual e frames)) operands))
      (let ((values (map (lambda (e) (if lazy? (vector (delay (actual e frames))) (eval e frames))) operands)))
        (let run ((body (caddr procedure))
                  (inner (cons (map cons (cadr procedure) values) (cadddr procedure))))
          (if (null? (cdr body))
              (eval (car body) inner)
              (begin (eval (car body) inner) (run (cdr body) inner)))))))

(define (actual e frames)
  (let ((value (eval e frames)))
    (if (vector? value) (force (vector-ref value 0)) value)))

(define global (list (map cons '(+ - * / = list) (list + - * / = list))))
(define (run e) (actual e global))

(run '(define (factorial n) (if (= n 0) 1 (* n (factorial (- n 1))))))
(run '(factorial 22))
(run '(define (make-counter) (let ((n 0)) (lambda () (set! n (+ n 1)) n))))
(run '(let ((a (make-counter)) (b (make-counter))) (list (a) (a) (b))))

(set! lazy? true)
(run '(define (choose test yes no) (if test yes no)))
(run '(choose (= 1 1) 'safe (/ 1 0)))
(run '(define (kons head tail) (lambda (pick) (pick head tail))))
(run '(define (from n) (kons n (from (+ n 1)))))
(run '(define (nth s k) (s (lambda (head tail) (if (= k 0) head (nth tail (- k 1)))))))
(run '(nth (from 5) 30))

;=> ok
;=> 1124000727777607680000
;=> ok
;=> (1 2 1)
;=> ok
;=> safe
;=> ok
;=> ok
;=> ok
;=> 35
;; stress: 11
