;; SRFI 69.
;; stress-args: 60
(include "../support/check.scm")

(define size (size-or 5000))
(define (sum-of-values table) (hash-table-fold table (lambda (key value sum) (+ value sum)) 0))

;; Fills a table, lets everything move, and then takes most of it out again.
(define (survives? make-key same-key . options)
  (let ((table (apply make-hash-table options))
        (keys (make-vector size)))
    (define (each-index-has? test)
      (let loop ((index 0))
        (or (= index size)
            (and (test index (hash-table-ref/default table (same-key (vector-ref keys index)) #f))
                 (loop (+ index 1))))))
    (do ((index 0 (+ index 1))) ((= index size))
      (vector-set! keys index (make-key index))
      (hash-table-set! table (vector-ref keys index) index))
    (collect-garbage)
    (and (= (hash-table-size table) size)
         (each-index-has? eqv?)
         (do ((index 0 (+ index 1))) ((= index size) #t)
           (unless (= (remainder index 20) 0) (hash-table-delete! table (vector-ref keys index))))
         (= (hash-table-size table) (quotient size 20) (length (hash-table-keys table)))
         (each-index-has? (lambda (index value) (eqv? value (and (= (remainder index 20) 0) index)))))))

(define (text-key index) (string-append "key" (number->string index)))
(check (survives? (lambda (index) (* index 1024)) values) #t
       (survives? (lambda (index) (list 'same)) values eq?) #t
       (survives? (lambda (index) (lambda () index)) values equal?) #t
       (survives? (lambda (index) (string->symbol (text-key index))) values eq?) #t
       (survives? (lambda (index) (/ (+ index (expt 10 30)) 7)) (lambda (key) (- (+ key 1) 1)) eqv?) #t
       (survives? (lambda (index) (list (vector index) "x" 1e100)) list-copy) #t
       (survives? text-key string-copy string=?) #t
       (survives? text-key string-upcase string-ci=?) #t
       (survives? values inexact =) #t
       (survives? values values (lambda (a b) (= a b)) (lambda (key bound) (modulo key bound))) #t
       (survives? values - (lambda (a b) (= (abs a) (abs b))) (lambda (key) (quotient (abs key) 3))) #t)

(define table (alist->hash-table '((a . 1) (b . 2) (a . 3)) eq?))
(check (map hash-table? (list table '() (vector))) (#t #f #f)
       (list (hash-table-ref table 'a) (hash-table-ref table 'z (lambda () 'none))) (1 none)
       (map (lambda (key) (hash-table-exists? table key)) '(a z)) (#t #f)
       (begin (hash-table-set! table 'no #f) (hash-table-exists? table 'no)) #t
       (begin (hash-table-delete! table 'no) (hash-table-delete! table 'no) (hash-table-size table)) 2
       (begin (hash-table-update! table 'a -) (hash-table-update! table 'c - (lambda () 10)) (sum-of-values table)) -9
       (begin (hash-table-update!/default table 'd square 3) (apply + (hash-table-values table))) 0
       (let ((copy (hash-table-copy table))) (hash-table-delete! copy 'a) (map hash-table-size (list table copy))) (4 3)
       (sum-of-values (hash-table-merge! (alist->hash-table '((z . 5))) table)) 5
       (hash-table->alist (alist->hash-table '(("k" . v)) string-ci=?)) (("k" . v))
       (eq? (hash-table-equivalence-function table) eq?) #t
       (eq? (hash-table-hash-function (make-hash-table)) hash) #t
       (begin (hash-table-walk table (lambda (key value) (hash-table-delete! table key))) (hash-table-size table)) 0
       (let ((queue (make-hash-table)))
         (do ((key 0 (+ key 1))) ((= key size) (map (lambda (key) (- size key)) (hash-table-keys queue)))
           (hash-table-set! queue key #t)
           (hash-table-delete! queue (- key 3))))
       (3 2 1)
       (hash-table-keys (alist->hash-table '(("z" . 1) ("a" . 2) ("Z" . 3) ("m" . 4)) string-ci=?)) ("z" "a" "m")
       (written table) "#<hash-table>"
       (= (hash '#0=(1 2 . #0#)) (hash '#1=(1 2 1 2 . #1#))) #t
       (= (string-ci-hash "Maß") (string-ci-hash "MASS")) #t
       (map (lambda (hasher) (< -1 (hasher "abc" 7) 7)) (list hash string-hash string-ci-hash hash-by-identity))
       (#t #t #t #t))

(check-error (hash-table-ref table 'missing) "no value for the key"
             (hash-table-update! table 'missing -) "no value for the key"
             (hash-table-set! '() 1 2) "hash-table-set!: expected a hash-table"
             (hash-table-set! (make-hash-table char=? char->integer) 1 2) "expected a character"
             (hash 1 0) "bound")

(report) ;=> ok
