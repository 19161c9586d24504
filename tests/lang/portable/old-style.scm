;; Habits of the programs that have come down from R4RS and from Lisp.
(include "../support/check.scm")

;; Built-in names defined again, some only after their first use.
(define (uses-later-definitions) (list (assoc 'k '()) (rec 1) (fun 2) (filter 3) (hash 4) (square 5) (exit 6)))
(define (assoc key entries) 'own-assoc)
(define (rec x) (list 'rec x))
(define fun list)
(define (filter x) x)
(define (hash x) (- x))
(define (square x) 'own-square)
(define (exit code) code)
(define standard-reverse reverse)
(define reverse (let ((inner reverse)) (lambda (items) (cons 'reversed (inner items)))))
(check (uses-later-definitions) (own-assoc (rec 1) (2) 3 -4 own-square 6)
       (list (reverse '(1 2)) (standard-reverse '(1 2)) (map + '(1) '(2) '(3))) ((reversed 2 1) (2 1) (6))
       (hash-table-ref/default (alist->hash-table '(("k" . 1)) string-ci=?) "K" #f) 1)

;; Names that look like numbers, and variables named like syntax.
(define (1+ n) (+ n 1))
(define (-1+ n) (- n 1))
(define (keywords list if do) (if list do))
(check (list (1+ 1) (-1+ 1) (keywords 1 + 2) '1st '+inf 'a.b) (2 0 3 |1st| |+inf| |a.b|))

;; Constants that are changed, tables that are filled later, and definitions made twice.
(define *properties* '(header))
(define *grid* '#(0 0))
(define *count* 0)
(define *count* (+ *count* 1))
(begin (define first-half '*) (define second-half '*))
(let ((secret (list 'shared)))
  (set! first-half (lambda () secret))
  (set! second-half (lambda (value) (set! secret value))))
(set-cdr! *properties* (list (list 'fresh)))
(vector-set! *grid* 1 (list 'fresh))
(second-half (list 'changed))
(collect-garbage)
(check (list *properties* *grid* *count* (first-half)) ((header (fresh)) #(0 (fresh)) 1 (changed)))

;; Loops without a result, definitions after expressions, and calls that are never made.
(define (loosely n)
  (do ((i 0 (+ i 1))) ((= i n)))
  (define doubled (* n 2))
  (if (negative? n) (never-defined (car) (loosely 1 2)))
  (cond ((assv n '((1 . one)))) (#t doubled)))
(check (list (loosely 1) (loosely 2)) ((1 . one) 4)
       (case 'nil ((()) 'empty) ((nil t) 'symbol)) symbol
       (list (exact->inexact 1/4) (inexact->exact 2.) (char->integer #\Space) (eq? '() '())) (0.25 2 32 #t))

(report) ;=> ok
