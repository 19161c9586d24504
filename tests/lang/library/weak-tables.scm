;; Hash tables whose entries leave when their key or their value dies.
;; skip: nogc
(include "../support/check.scm")

(define kept (list 'kept))
(define by-key (make-weak-key-hash-table))
(define by-value (make-weak-value-hash-table))

(define (add-both! object)
  (hash-table-set! by-key object (vector object))
  (hash-table-set! by-value (vector object) object))

(add-both! kept)
(do ((count 0 (+ count 1))) ((= count 20)) (add-both! (list count)))
(hash-table-set! by-value 'name kept)
(define copy (hash-table-copy by-key))
(hash-table-set! copy (list 'dropped) 1)
(collect-garbage)

(check (map hash-table-size (list by-key by-value copy)) (1 2 1)
       (hash-table->alist by-key) (((kept) . #((kept))))
       (hash-table-values by-value) ((kept) (kept))
       (hash-table-ref/default by-key (list 'kept) 'absent) absent
       (eq? (hash-table-ref by-value 'name) kept) #t
       (begin (hash-table-update!/default by-key 5 - 1) (hash-table-ref by-key 5)) -1
       (begin (hash-table-delete! by-key kept) (hash-table-keys by-key)) (5)
       (hash-table-exists? copy kept) #t)

(report) ;=> ok
