;; R7RS 6.10 to 6.12: control, exceptions and eval.
(include "../support/check.scm")

(define (traced body)
  (let ((notes '()))
    (body (lambda (note) (set! notes (cons note notes))))
    (reverse notes)))

(check (map procedure? (list car 'car (lambda () 1) map (call/cc values) (make-parameter 1))) (#t #f #t #t #t #t)
       (apply + 1 2 '(3 4)) 10
       (apply apply list '(1 (2))) (1 2)
       (map + '(1 2 3) '(10 20)) (11 22)
       (map list '(1 2 3) '#0=(a b . #0#) '(x y z)) ((1 a x) (2 b y) (3 a z))
       (string-map char-upcase "abλ") "ABΛ"
       (string-map (lambda (a b) (if (char<? a b) a b)) "adc" "bb") "ab"
       (vector-map cadr #((a b) (d e))) #(b e)
       (vector-map + #(1 2 3) #(4 5) #(1 1 1)) #(6 8)
       (traced (lambda (note) (for-each note '(1 2)) (for-each (lambda l (note l)) '(1 2) '(3)))) (1 2 (1 3))
       (traced (lambda (note) (vector-for-each note #(1 2)) (vector-for-each (lambda l (note l)) #(1 2) #(3)))) (1 2 (1 3))
       (traced (lambda (note) (string-for-each note "ab") (string-for-each (lambda l (note l)) "ab" "c"))) (#\a #\b (#\a #\c))
       (call-with-values (lambda () (values 4 5)) (lambda (a b) b)) 5
       (call-with-values * -) -1
       (all-values (call/cc (lambda (k) (k 1 2)))) (1 2)
       (call/cc (lambda (exit) (for-each (lambda (x) (if (negative? x) (exit x))) '(5 -3 -4)) #t)) -3)

;; Returning twice from a mapped procedure must not change the first result.
(define (results-of-reentry mapper sequence)
  (let ((again #f) (results '()))
    (let ((result (mapper (lambda (x) (call/cc (lambda (k) (if (= x 2) (set! again k)) x))) sequence)))
      (set! results (cons result results))
      (if (null? (cdr results)) (again 20) results))))
(check (results-of-reentry map '(1 2 3)) ((1 20 3) (1 2 3))
       (results-of-reentry vector-map #(1 2 3)) (#(1 20 3) #(1 2 3)))

(check (traced (lambda (note)
                 (let ((again #f) (times 0))
                   (dynamic-wind (lambda () (note 'in))
                                 (lambda () (note (call/cc (lambda (k) (set! again k) 'first))))
                                 (lambda () (note 'out)))
                   (set! times (+ times 1))
                   (if (= times 1) (again 'second)))))
       (in first out in second out)
       (all-values (dynamic-wind list (lambda () (values 1 2)) list)) (1 2))

(check (with-exception-handler (lambda (c) (* c 2)) (lambda () (+ 1 (raise-continuable 20)))) 41
       (call/cc (lambda (k) (with-exception-handler k (lambda () (+ 1 (raise 'boom)))))) boom
       (guard (c (#t 'secondary)) (with-exception-handler (lambda (c) 0) (lambda () (raise 'first)))) secondary
       (guard (c ((assq 'a c) => cdr) ((assq 'b c))) (raise (list (cons 'a 42)))) 42
       (guard (c ((symbol? c) (list 'outer c))) (guard (c ((number? c) 'inner)) (raise 'x))) (outer x)
       (with-exception-handler (lambda (c) 5) (lambda () (guard (c (#f 0)) (+ 1 (raise-continuable 'x))))) 6
       (traced (lambda (note) (guard (c (#t (note c))) (dynamic-wind list (lambda () (raise 'x)) (lambda () (note 'out))))))
       (out x)
       (outcome (lambda () (error "it broke:" 1 "two"))) (raised "it broke:" 1 "two")
       (guard (c (#t (list (error-object? c) (file-error? c) (read-error? c)))) (car 1)) (#t #f #f)
       (guard (c (#t (file-error? c))) (open-input-file "no such file")) #t
       (guard (c (#t (read-error? c))) (parsed "(1")) #t
       (map (lambda (test) (test 'x)) (list error-object? file-error? read-error?)) (#f #f #f))

(check (eval '(* 7 3) (environment '(scheme base))) 21
       ((eval '(lambda (f x) (f x x)) (null-environment 5)) + 10) 20
       (eval '(exact->inexact 1/2) (scheme-report-environment 5)) 0.5
       (eval '(s:car '(1)) (environment '(prefix (only (scheme base) car) s:) '(only (scheme base) quote))) 1
       (begin (eval '(define made-by-eval 5) (interaction-environment)) (eval 'made-by-eval (interaction-environment))) 5)
(check-error (eval 'sin (environment '(scheme base))) "sin"
             (map car 5) "list"
             (for-each car '((1) . 2)) "list"
             (string-map (lambda (c) 1) "a") "character")

;; letrec stores all its values after the last, so a continuation into one stores them all again.
(check (let ((again #f))
         (letrec ((a (list 1)) (b (call/cc (lambda (k) (set! again k) 0))))
           (if (= b 0) (begin (set! a 'changed) (again 1)) a)))
       (1)
       (let ((again #f))
         (letrec ((f (lambda () 'first)) (b (call/cc (lambda (k) (set! again k) 0))))
           (if (= b 0) (begin (set! f (lambda () 'changed)) (again 1)) (f))))
       first
       (let ((again #f) (peek #f))
         (letrec ((a (call/cc (lambda (k) (set! again k) 0))) (b (list a)))
           (if peek (peek) (begin (set! peek (lambda () (cons a b))) (again 1)))))
       (1 1)
       (let ((into-a #f) (into-b #f) (seen '()))
         (letrec ((a (call/cc (lambda (k) (set! into-a k) 'a1)))
                  (b (call/cc (lambda (k) (set! into-b (or into-b k)) 'b1))))
           (set! seen (cons (list a b) seen))
           (case (length seen) ((1) (into-a 'a2)) ((2) (into-b 'b2)) (else seen))))
       ((a1 b2) (a2 b1) (a1 b1)))

(report) ;=> ok
