;; SRFIs 1 and 95.
(import (scheme base) (scheme write) (scheme read) (scheme process-context) (srfi 1) (srfi 95))
(include "../../lang/support/check.scm")

(check (list (xcons 1 2) (cons* 1 2 '(3)) (cons* 1) (list-tabulate 3 -) (iota 3 0 -1/2)) ((2 . 1) (1 2 3) 1 (0 -1 -2) (0 -1/2 -1))
       (map (lambda (test) (map test (list '() '(1 . 2) (circular-list 1 2)))) (list proper-list? dotted-list? circular-list?))
       ((#t #f #f) (#f #t #f) (#f #f #t))
       (list (list= eq?) (list= = '(1) '(1.0) '(1)) (list= = '(1) '(1 2)) (length+ (circular-list 1))) (#t #t #f #f)
       (list (take '(1 2 . 3) 2) (drop '(1 2 . 3) 2) (take-right '(1 2 . 3) 1) (drop-right '(1 2 . 3) 0)) ((1 2) 3 (2 . 3) (1 2))
       (list (take (circular-list 1 2) 3) (last '(1 2 . 3)) (fifth (iota 9)) (all-values (split-at! (list 1 2) 1))) ((1 2 1) 2 4 ((1) (2)))
       (let ((head (list 1))) (append! '() head '() (list 2) 3) head) (1 2 . 3)
       (list (concatenate '((1) () (2 . 3))) (append-reverse '(2 1) '(3)) (zip '(1 2) (circular-list 0))) ((1 2 . 3) (1 2 3) ((1 0) (2 0)))
       (all-values (unzip2 '((1 a) (2 b)))) ((1 2) (a b))
       (list (fold cons* '() '(a b) '(1 2 3)) (fold-right cons* '() '(a b) '(1 2 3))) ((b 2 a 1) (a 1 b 2))
       (list (pair-fold-right cons '() '(a b)) (reduce - 0 '(1 2 3 4)) (reduce-right list 0 '(1 2 3)) (reduce + 'none '()))
       (((a b) (b)) 2 (1 (2 3)) none)
       (pair-fold (lambda (pair tail) (set-cdr! pair tail) pair) '() (list 1 2 3)) (3 2 1)
       (list (unfold null? car cdr '(1 2) list) (unfold-right zero? - (lambda (n) (- n 1)) 2 '(end))) ((1 2 ()) (-1 -2 end))
       (list (append-map list '(1 2) '(a b)) (filter-map (lambda (n) (and (odd? n) (- n))) '(1 2 3)) (count < '(1 5) '(2 2))) ((1 a 2 b) (-1 -3) 1)
       (list (all-values (partition odd? '(1 2 3))) (all-values (break even? '(1 2 3))) (remove odd? '(1 2))) (((1 3) (2)) ((1) (2 3)) (2))
       (list (find even? (circular-list 1 2)) (take-while odd? '(1 2)) (drop-while odd? '(1 3)) (list-index = '(1 2) '(0 2))) (2 (1) () 1)
       (list (any - '(1)) (any < '(2 1) '(1 2)) (any odd? '()) (every - '(1 2)) (every + '(1) '(2)) (every odd? '())) (-1 #t #f -2 3 #t)
       (list (delete 2 '(1 2 3) <) (delete-duplicates '((a) b (a) b)) (delete-duplicates '(1 2.0 1.0 2) =)) ((1 2) ((a) b) (1 2.0))
       (alist-delete 'a (alist-cons 'a 1 '((b . 2)))) ((b . 2))
       (list (lset<= eq? '(a) '(b a)) (lset= eq? '(a b) '(b a a)) (lset= eq? '(a) '(a b)) (lset-adjoin eq? '(a) 'b 'a)) (#t #t #f (b a))
       (list (lset-union eq? '(a b) '(a c d)) (lset-intersection eq? '(a b) '(b)) (lset-difference eq? '(a b) '(b))) ((d c a b) (b) (a))
       (lset= eq? (lset-xor eq? '(a b) '(b c)) '(a c)) #t
       (sort '((2 . a) (1 . b) (2 . c) (1 . d)) < car) ((1 . b) (1 . d) (2 . a) (2 . c))
       (list (sort #(2 1) <) (merge '(1 3) '(2) <) (sorted? '(1 1 2) <) (sorted? #(1 2) < -)) (#(1 2) (1 2 3) #t #f)
       (let ((items (list 3 1 2))) (sort! items <) items) (1 2 3)
       (let ((many (iota (size-or 100000)))) (equal? (delete-duplicates (sort (fold-right cons many many) <)) many)) #t)

(check-error (third '(1 2)) "third: expected a longer list" (take '(1) 2) "take: expected a longer list"
             (iota -1) "iota: expected a count" (fold + 0 5) "fold: expected a list" (last '()) "last: expected a pair"
             (last-pair (circular-list 1)) "a list that ends" (sort 5 <) "sort: expected a list")
(report) ;=> ok
;; stress-args: 20
;; stress: 3
