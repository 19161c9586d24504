;; An interpreter for a small Scheme, with association lists as environments, running two programs.
(import (scheme base) (scheme write) (scheme process-context) (scheme cxr))
(include "common/benchmark.scm")

(define (look-up name environment)
  (or (assq name environment) (error "unbound" name)))

(define (extend names arguments environment)
  (if (null? names)
      environment
      (cons (cons (car names) (car arguments)) (extend (cdr names) (cdr arguments) environment))))

(define (evaluate-all forms environment)
  (if (null? forms)
      '()
      (let ((first (evaluate (car forms) environment)))
        (cons first (evaluate-all (cdr forms) environment)))))

(define (evaluate-letrec bindings body environment)
  (let ((inner (extend (map car bindings) bindings environment)))
    (for-each (lambda (binding)
                (set-cdr! (look-up (car binding) inner) (evaluate (cadr binding) inner)))
              bindings)
    (evaluate body inner)))

(define (evaluate form environment)
  (cond ((symbol? form) (cdr (look-up form environment)))
        ((not (pair? form)) form)
        (else
         (case (car form)
           ((quote) (cadr form))
           ((if) (evaluate (if (evaluate (cadr form) environment) (caddr form) (cadddr form))
                           environment))
           ((lambda) (vector (cadr form) (caddr form) environment))
           ((letrec) (evaluate-letrec (cadr form) (caddr form) environment))
           (else (let ((parts (evaluate-all form environment)))
                   (invoke (car parts) (cdr parts))))))))

(define (invoke procedure arguments)
  (if (vector? procedure)
      (evaluate (vector-ref procedure 1)
                (extend (vector-ref procedure 0) arguments (vector-ref procedure 2)))
      (apply procedure arguments)))

(define primitives
  (extend '(+ - = < cons car cdr null?) (list + - = < cons car cdr null?) '()))

(define fibonacci
  '(letrec ((fib (lambda (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))))
     (fib 18)))

(define queens
  '(letrec ((safe? (lambda (row distance placed)
                     (if (null? placed)
                         #t
                         (if (= (car placed) row)
                             #f
                             (if (= (car placed) (+ row distance))
                                 #f
                                 (if (= (car placed) (- row distance))
                                     #f
                                     (safe? row (+ distance 1) (cdr placed))))))))
            (try (lambda (row left placed)
                   (if (= left 0)
                       1
                       (if (= row 0)
                           0
                           (+ (if (safe? row 1 placed) (try 7 (- left 1) (cons row placed)) 0)
                              (try (- row 1) left placed)))))))
     (try 7 7 '())))

(benchmark "interpret" 10 '(2584 40) (lambda () (evaluate-all (list fibonacci queens) primitives)))
