;; The C workload of the same name: a weak table of a million entries.
;; Argument: [SCALE].
(import (scheme base) (scheme write) (scheme time) (scheme process-context)
        (only (midden) make-ephemeron ephemeron-key ephemeron-datum))
(include "common/probe.scm")

(define entries (scaled 1000000))
(define keys (make-vector entries #f))
(define table (make-vector entries #f))

(define (add-entry! slot)
  (let ((key (make-numbers slot 1)))
    (vector-set! keys slot key)
    (vector-set! table slot (make-ephemeron key (make-numbers (+ slot 1) 1)))))

(define (look-up slot)
  (let ((entry (vector-ref table slot)))
    (unless (eq? (ephemeron-key entry) (vector-ref keys slot)) (error "an entry lost its key" slot))
    (check-numbers (ephemeron-datum entry) (+ slot 1) 1)))

(with-clock
 (lambda ()
   (do ((step 0 (+ step 1))) ((= step (* 3 entries)))
     (let ((slot (if (< step entries) step (random entries))))
       (cond ((vector-ref keys slot)
              (look-up slot)
              (when (= (random 8) 0) (vector-set! keys slot #f)))
             (else (add-entry! slot)))
       (churn 8)))
   (do ((slot 0 (+ slot 1))) ((= slot entries))
     (when (vector-ref keys slot) (look-up slot)))))
