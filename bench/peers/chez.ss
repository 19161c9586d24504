;; Chez Scheme speaks R6RS. This replaces a program's import form with the little of R7RS and
;; SRFI 69 that the programs need, each mapped straight to the native feature.
(import (rename (except (chezscheme) make-hash-table hash-table? error)
                (define-record-type native-record-type)))

(define-syntax define-record-type
  (syntax-rules ()
    ((_ name (constructor parameter ...) predicate (field accessor) ...)
     (native-record-type (name constructor predicate)
       (fields (immutable field accessor) ...)
       (nongenerative)
       (sealed #t)))))

(define (error message . irritants) (apply assertion-violation #f message irritants))
(define (write-string string port) (put-string port string))

(define (jiffies-per-second) 1000000000)
(define (current-jiffy)
  (let ((now (current-time 'time-monotonic)))
    (+ (* (time-second now) (jiffies-per-second)) (time-nanosecond now))))

(define (make-hash-table same? . hash)
  (if (eq? same? eqv?)
      (make-eqv-hashtable)
      (make-hashtable (if (null? hash) equal-hash (car hash)) same?)))
(define hash-table-ref/default hashtable-ref)
(define hash-table-set! hashtable-set!)
(define hash-table-update!/default hashtable-update!)
(define hash-table-exists? hashtable-contains?)
(define hash-table-size hashtable-size)
(define (hash-table-fold table combine state)
  (let-values (((keys entries) (hashtable-entries table)))
    (fold-left (lambda (state key entry) (combine key entry state))
               state (vector->list keys) (vector->list entries))))
