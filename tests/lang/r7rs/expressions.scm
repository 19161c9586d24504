;; R7RS 4.1, 4.2 and 5: expressions and definitions.
(include "../support/check.scm")

(check ((lambda x x) 3 4) (3 4)
       ((lambda (x y . z) z) 3 4 5 6) (5 6)
       ((if #f + *) 3 4) 12
       (if '() 'yes 'no) yes
       (cond ((assv 'b '((a 1) (b 2))) => cadr) (else #f)) 2
       (cond (#f 1) ((+ 1 2))) 3
       (case (* 2 3) ((2 3 5) 'prime) ((4 6) 'composite)) composite
       (case 'c ((a) 1) (else => list)) (c)
       (case 2.5 ((2.5) => -) (else 0)) -2.5
       (list (and) (and 1 2) (and #f (car '())) (or) (or #f 2 (car '()))) (#t 2 #f #f 2)
       (list (when #t 1 2) (unless #f 3 4)) (2 4)
       (cond-expand ((and r7rs (not no-such-feature) (library (scheme base))) 'yes) (else 'no)) yes
       (cond-expand ((or) 1) ((library (no such)) 2) (else 3)) 3)

(check (let ((x 2) (y 3)) (let ((x 7) (z (+ x y))) (* z x))) 35
       (let ((x 2) (y 3)) (let* ((x 7) (z (+ x y))) (* z x))) 70
       (letrec ((e? (lambda (n) (or (= n 0) (o? (- n 1))))) (o? (lambda (n) (and (> n 0) (e? (- n 1)))))) (e? 88)) #t
       (letrec* ((a 1) (b (+ a 1))) (list a b)) (1 2)
       (let-values (((a . b) (values 1 2 3)) (c (values)) ((d) 4)) (list a b c d)) (1 (2 3) () 4)
       (let ((a 'a) (b 'b)) (let-values (((a b) (values 1 2)) ((x y) (values a b))) (list x y))) (a b)
       (let ((a 'a) (b 'b)) (let*-values (((a b) (values 1 2)) ((x y) (values a b))) (list x y))) (1 2)
       (do ((v (make-vector 3)) (i 0 (+ i 1))) ((= i 3) v) (vector-set! v i i)) #(0 1 2)
       (map (lambda (f) (f)) (do ((i 0 (+ i 1)) (fs '() (cons (lambda () i) fs))) ((= i 3) fs))) (2 1 0)
       (let loop ((n 3) (l '())) (if (= n 0) l (loop (- n 1) (cons n l)))) (1 2 3)
       (let ((- 5)) (let - ((n -)) n)) 5
       (let () (define-values (x y . z) (values 1 2 3)) (begin (define w (+ x y))) (list w z)) (3 (3)))

(define range
  (case-lambda ((end) (range 0 end))
               ((start end) (if (= start end) '() (cons start (range (+ start 1) end))))
               (more (length more))))
(check (list (range 3) (range 3 5) (range) (range 1 2 3)) ((0 1 2) (3 4) 0 3))

(check `(list ,(+ 1 2) ,@(map abs '(4 -5)) . ,(car '(end))) (list 3 4 5 . end)
       `#(10 ,(sqrt 4) ,@(list 3 4)) #(10 2 3 4)
       `(1 ,@'() . 2) (1 . 2)
       `(a `(b ,(c ,(+ 1 3) ,@(list 5)))) (a `(b ,(c 4 5)))
       (let ((list 1) (cons 2) (append 3)) `(,list ,@'(4) ,cons)) (1 4 2))

(define radix (make-parameter 10 (lambda (x) (if (integer? x) x (error "bad radix")))))
(define doubled (make-parameter 1 (lambda (x) (* x 2))))
(check (list (radix) (parameterize ((radix 2)) (radix)) (radix)) (10 2 10)
       (list (doubled) (parameterize ((doubled 4) (radix (doubled))) (list (doubled) (radix)))) (2 (8 2))
       (begin (call/cc (lambda (k) (parameterize ((radix 3)) (k 0)))) (radix)) 10)
(check-error (parameterize ((radix 'x)) 1) "bad radix")

(define (naturals n) (delay (cons n (naturals (+ n 1)))))
(define count 0)
(define reentered (delay (begin (set! count (+ count 1)) (if (> count 5) count (force reentered)))))
(check (car (force (cdr (force (cdr (force (naturals 0))))))) 2
       (let ((p (delay (list 1)))) (eq? (force p) (force p))) #t
       (list (force reentered) (force reentered)) (6 6)
       (force (delay-force (delay-force (make-promise 7)))) 7
       (map promise? (list (delay 1) (make-promise 1) 1 (force (delay (delay 1))))) (#t #t #f #t)
       (let ((p (delay 1))) (eq? p (make-promise p))) #t
       (force 3) 3)

(define-record-type <point> (make-point y x) point? (x point-x set-point-x!) (y point-y) (label point-label))
(define-record-type other (make-other) other?)
(check (let ((p (make-point 1 2))) (set-point-x! p (+ (point-x p) 10)) (list (point-x p) (point-y p))) (12 1)
       (map point? (list (make-point 1 2) (make-other) (vector 1 2) 3)) (#t #f #f #f)
       (map (lambda (test) (test (make-other))) (list vector? pair? procedure?)) (#f #f #f)
       (equal? (make-other) (make-other)) #f)
(check-error (point-x (make-other)) "point-x"
             (set-point-x! 1 2) "set-point-x!")

(report) ;=> ok
