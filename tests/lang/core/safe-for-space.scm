;; flags: --heap=8M
;; skip: nogc --engine=model
;; stress: 250
;; A closure keeps only its free variables.
(define (summary n)
  (let* ((bulk (make-vector 20000 n)) (first (vector-ref bulk 0)))
    (lambda () first)))
(define kept (do ((i 0 (+ i 1)) (l '() (cons (summary i) l))) ((= i 1000) l)))
(display (apply + (map (lambda (f) (f)) kept))) (newline)
;; A frame keeps only the variables it will still use.
(define (descend n)
  (if (= n 0)
      0
      (let* ((bulk (make-vector 20000 1)) (one (vector-ref bulk 0)))
        (+ one (descend (- n 1))))))
(display (descend 1000)) (newline)
;=> 499500
;=> 1000
