;; A server with a leak: `midden run --heap=8M examples/leak.scm` runs out of memory and says why.

(define history '())

(define (render request)
  (make-vector 100 request))

(define (log-request! request)
  (set! history (cons (make-bytevector 500 0) history)))

(define (serve request)
  (log-request! request)
  (vector-length (render request)))

(do ((request 0 (+ request 1)))
    ((= request 100000))
  (serve request))
