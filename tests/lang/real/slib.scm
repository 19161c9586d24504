;; Portable libraries from Debian's slib package, loaded by its own `require`.
;; stress: 5000
(include "../support/check.scm" "../support/slib.scm")

(for-each require
          '(sort format printf scanf pretty-print common-list-functions logical modular factor
            priority-queue wt-tree topological-sort string-search diff array root soundex
            macro-by-example))

(check (sort '(3 1 2) <) (1 2 3)
       (format #f "~a has ~d item~:p: ~{~s~^, ~} ~8,3f ~r" "list" 2 '("x" y) 3.14159 42)
       "list has 2 items: \"x\", y    3.142 forty-two"
       (sprintf #f "%5d|%-4s|%.2f|%x|%e" 42 "ab" 2.345678 255 12345.678) "   42|ab  |2.35|ff|1.234568e+04"
       (scanf-read-list "%d %s %f" "12 word 2.5") (12 "word" 2.5)
       (let ((form '(define (f x) (if x (g "a") 'b)))) (equal? (parsed (pretty-print->string form)) form)) #t
       (remove-duplicates '(1 2 1 3)) (1 2 3)
       (list (logand 12 10) (ash 1 70) (integer-length 255)) (8 1180591620717411303424 8)
       (modular:expt 1000003 2 1000002) 1
       (sort (factor 600851475143) <) (71 839 1471 6857)
       (prime? (- (expt 2 89) 1)) #t
       (let ((heap (make-heap <))) (for-each (lambda (n) (heap-insert! heap n)) '(2 9 4)) (heap-extract-max! heap)) 9
       (wt-tree/index (alist->wt-tree number-wt-type '((5 . a) (1 . b) (3 . c))) 1) 3
       (tsort '((shirt tie) (tie jacket) (jacket)) eq?) (shirt tie jacket)
       (substring? "rat" "pirate") 2
       (diff:edit-length "kitten" "sitting") 5
       (array->list (list->array 2 '#() '((1 2) (3 4)))) ((1 2) (3 4))
       (< (abs (- (newton:find-root (lambda (x) (- (* x x) 2)) (lambda (x) (* 2 x)) 1.0 1e-12) (sqrt 2))) 1e-9) #t
       (SOUNDEX "Robert") "R163"
       (begin (macro:eval '(define-syntax twice (syntax-rules () ((twice e) (list e e))))) (macro:eval '(twice 4))) (4 4))

(report) ;=> ok
