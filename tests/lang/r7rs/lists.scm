;; R7RS 6.4: pairs and lists.
;; The checks on circular lists allocate thousands of pairs.
;; stress: 3
(include "../support/check.scm")

(define ring '#0=(1 2 3 . #0#))

(check (cons 'a 3) (a . 3)
       (map pair? (list '(a) '() #(a))) (#t #f #f)
       (let ((p (cons 1 2))) (set-car! p 3) (set-cdr! p 4) p) (3 . 4)
       (map (lambda (f) (f '((1 . 2) 3 . 4))) (list caar cdar cadr cddr)) (1 2 3 4)
       (map (lambda (f) (f '(((1 . 2) 3 . 4) (5 . 6) 7 . 8)))
            (list caaar cdaar cadar cddar caadr cdadr caddr cdddr))
       (1 2 3 4 5 6 7 8)
       (map (lambda (f) (f '((((1 . 2) 3 . 4) (5 . 6) 7 . 8) ((9 . 10) 11 . 12) (13 . 14) 15 . 16)))
            (list caaaar cdaaar cadaar cddaar caadar cdadar caddar cdddar
                  caaadr cdaadr cadadr cddadr caaddr cdaddr cadddr cddddr))
       (1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
       (map list? (list '() '(a b) '(a . b) ring 5)) (#t #t #f #f #f)
       (make-list 2 'x) (x x)
       (length (make-list 3)) 3
       (length '()) 0
       (append) ()
       (append '(a) '() '(b c) 'd) (a b c . d)
       (append '() 'a) a
       (let ((tail (list 2))) (eq? tail (cdr (append '(1) tail)))) #t
       (reverse '(a (b c) d)) (d (b c) a)
       (list-tail '(a b . c) 2) c
       (list-ref '(a b c) 2) c
       (list-ref ring 100) 2
       (list-ref ring 1000000000000000000) 2
       (let ((l (list 1 2 3))) (list-set! l 1 'two) l) (1 two 3)
       (list-copy '(1 2 . 3)) (1 2 . 3)
       (list-copy 5) 5
       (let* ((a (list 1 2)) (b (list-copy a))) (set-car! (cdr b) 9) a) (1 2))

(check (memq 'b '(a b c)) (b c)
       (memq 'd '(a b c)) #f
       (memq (list 'a) '((a))) #f
       (memv 1/2 '(1 1/2 3)) (1/2 3)
       (member (list 'a) '(b (a) c)) ((a) c)
       (member "B" '("a" "b") string-ci=?) ("b")
       (member 2 '(1 2 3) <) (3)
       (assq 'b '((a 1) (b 2))) (b 2)
       (assv 1e200 '((2 3) (1e200 7))) (1e200 7)
       (assoc '(a) '(((b)) ((a)))) ((a))
       (assoc 2.0 '((1 1) (2 4)) =) (2 4)
       (assoc 2.0 '((1 1) (2 4))) #f)

(check-error (car '()) "pair"
             (cadr '(1)) "cadr"
             (length '(1 . 2)) "list"
             (length ring) "list"
             (reverse ring) "list"
             (append ring '()) "list"
             (append 1 '()) "list"
             (list-copy ring) "list"
             (memq 9 ring) "list"
             (member "x" ring) "member: expected a list"
             (member 9 ring =) "list"
             (assq 'a '(1)) "pair"
             (assoc 1 '#1=((2) . #1#)) "list"
             (list-tail '(1) 2) "list-tail"
             (list-ref '(1) 1) "list-ref"
             (make-list -1) "make-list")

(report) ;=> ok
