#lang sicp
;; Chapter 4: an analyzing evaluator with continuations for success and for failure.

(define (analyze e)
  (cond ((symbol? e) (lambda (names yes no) (yes (cdr (assq e names)) no)))
        ((not (pair? e)) (lambda (names yes no) (yes e no)))
        ((eq? (car e) 'amb)
         (let ((choices (map analyze (cdr e))))
           (lambda (names yes no)
             (let try ((choices choices))
               (if (null? choices) (no) ((car choices) names yes (lambda () (try (cdr choices)))))))))
        ((eq? (car e) 'if)
         (let ((parts (map analyze (cdr e))))
           (lambda (names yes no)
             ((car parts) names (lambda (test no) ((if test (cadr parts) (caddr parts)) names yes no)) no))))
        ((eq? (car e) 'named)
         (let ((body (analyze (caddr e))))
           (lambda (names yes no)
             (define (self arguments yes no) (body (append (map cons (cadr e) (cons self arguments)) names) yes no))
             (yes self no))))
        (else
         (let ((parts (map analyze e)))
           (lambda (names yes no)
             (let gather ((parts parts) (found nil) (no no))
               (if (null? parts)
                   (let ((call (reverse found))) ((car call) (cdr call) yes no))
                   ((car parts) names (lambda (value no) (gather (cdr parts) (cons value found) no)) no))))))))

(define primitives
  (map (lambda (name procedure) (cons name (lambda (arguments yes no) (yes (apply procedure arguments) no))))
       '(+ * = > list) (list + * = > list)))

((analyze '((named (search between)
              ((named (with-a a)
                 ((named (with-b b)
                    ((named (with-c c) (if (= (* c c) (+ (* a a) (* b b))) (list a b c) (amb)))
                     (between b 13)))
                  (between a 13)))
               (between 1 13)))
            (named (between low high) (if (> low high) (amb) (amb low (between (+ low 1) high))))))
 primitives
 (lambda (value next) (display value) (newline) (next))
 (lambda () 'no-more-values))

;=> (3 4 5)
;=> (5 12 13)
;=> (6 8 10)
;=> no-more-values
;; stress: 101
