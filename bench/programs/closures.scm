;; Turns programs into trees of closures and runs those, as many interpreters do.
(import (scheme base) (scheme write) (scheme process-context) (scheme cxr))
(include "common/benchmark.scm")

(define (position name names)
  (let search ((names names) (index 0))
    (cond ((null? names) #f)
          ((eq? name (car names)) index)
          (else (search (cdr names) (+ index 1))))))

;; A frame is a vector whose first element is the enclosing frame.
(define (locate name scopes found)
  (let search ((scopes scopes) (depth 0))
    (let ((index (position name (car scopes))))
      (if index (found depth (+ index 1)) (search (cdr scopes) (+ depth 1))))))

(define (ancestor frame depth)
  (if (= depth 0) frame (ancestor (vector-ref frame 0) (- depth 1))))

(define operators (list (cons '+ +) (cons '- -) (cons '< <) (cons '= =) (cons 'cons cons)
                        (cons 'car car) (cons 'cdr cdr) (cons 'null? null?) (cons 'rest remainder)))

(define (translate-call callee arguments)
  (case (length arguments)
    ((1) (let ((a (car arguments))) (lambda (frame) ((callee frame) (a frame)))))
    (else (let ((a (car arguments)) (b (cadr arguments)))
            (lambda (frame) ((callee frame) (a frame) (b frame)))))))

(define (translate form scopes)
  (define (part form) (translate form scopes))
  (cond ((and (symbol? form) (assq form operators))
         => (lambda (entry) (let ((value (cdr entry))) (lambda (frame) value))))
        ((symbol? form)
         (locate form scopes
                 (lambda (depth index)
                   (case depth
                     ((0) (lambda (frame) (vector-ref frame index)))
                     ((1) (lambda (frame) (vector-ref (vector-ref frame 0) index)))
                     (else (lambda (frame) (vector-ref (ancestor frame depth) index)))))))
        ((not (pair? form)) (lambda (frame) form))
        ((eq? (car form) 'if)
         (let ((test (part (cadr form))) (yes (part (caddr form))) (no (part (cadddr form))))
           (lambda (frame) (if (test frame) (yes frame) (no frame)))))
        ((eq? (car form) 'lambda)
         (let ((body (translate (caddr form) (cons (cadr form) scopes))))
           (if (null? (cdadr form))
               (lambda (frame) (lambda (a) (body (vector frame a))))
               (lambda (frame) (lambda (a b) (body (vector frame a b)))))))
        ((eq? (car form) 'define)
         (let* ((inner (cons (list (cadr form)) scopes))
                (value (translate (caddr form) inner))
                (body (translate (cadddr form) inner)))
           (lambda (frame)
             (let ((new (vector frame #f)))
               (vector-set! new 1 (value new))
               (body new)))))
        (else (translate-call (part (car form)) (map part (cdr form))))))

(define program
  '(define range (lambda (low high) (if (< high low) () (cons low (range (+ low 1) high))))
     (define keep (lambda (wanted? items)
                    (if (null? items) ()
                        (if (wanted? (car items))
                            (cons (car items) (keep wanted? (cdr items)))
                            (keep wanted? (cdr items)))))
       (define sieve (lambda (items)
                       (if (null? items) 0
                           (+ 1 (sieve (keep (lambda (n) (< 0 (rest n (car items)))) (cdr items))))))
         (define fib (lambda (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
           (cons (sieve (range 2 1000)) (fib 20)))))))

(benchmark "closures" 40 '(168 . 6765) (lambda () ((translate program '()) #f)))
