;; A promise holds a state, (done . VALUE), (delay . THUNK) or (delay-force . THUNK). Forcing a
;; chain of delay-force makes each link share the first one's state, so the chain takes no space.

(define %promise (%make-record-type '%promise '(state)))

(define (promise? object) (%record? object %promise))

(define (make-promise value)
  (if (promise? value) value (%record %promise (cons 'done value))))

(define (%delay thunk) (%record %promise (cons 'delay thunk)))

(define (%delay-force thunk) (%record %promise (cons 'delay-force thunk)))

(define (force promise)
  (if (%record? promise %promise)
      (let* ((state (%record-ref promise %promise 0 'force))
             (kind (car state)))
        (if (eq? kind 'done)
            (cdr state)
            (let* ((result ((cdr state)))
                   (state (%record-ref promise %promise 0 'force)))
              ;; The thunk may have forced this very promise, and the first answer stands.
              (cond ((eq? (car state) 'done) (cdr state))
                    ((eq? kind 'delay) (set-car! state 'done) (set-cdr! state result) result)
                    (else (let ((next (%record-ref result %promise 0 'delay-force)))
                            (set-car! state (car next))
                            (set-cdr! state (cdr next))
                            (%record-set! result %promise 0 state 'force)
                            (force promise)))))))
      promise))
