;; Control, for both engines. A winder is #(before after handlers depth swapped), where `swapped`
;; lists the (old value . parameter) pairs that must be put back even if the run is abandoned.

(define call/cc call-with-current-continuation)

(define (call-with-values producer consumer)
  (%apply-values consumer (producer)))

(define (%winder-depth winders)
  (if (null? winders) 0 (vector-ref (car winders) 3)))

(define (dynamic-wind before thunk after)
  (%check-procedures 'dynamic-wind before thunk after)
  (%wind before thunk after '()))

(define (%wind before thunk after swapped)
  (let* ((outer (%winders))
         (inner (cons (vector before after (%handlers) (+ (%winder-depth outer) 1) swapped) outer)))
    (before)
    (%enter-winders! inner %rewind)
    (let ((result (thunk)))
      (%set-winders! outer)
      (after)
      result)))

;; Leaves and enters dynamic-winds until `target` are the active ones.
(define (%travel target)
  (let ((handlers (%handlers)))
    (let walk ((there target) (entering '()))
      (let ((here (%winders)))
        (cond ((eq? here there)
               (do ((entering entering (cdr entering)))
                   ((null? entering))
                 (%set-handlers! (vector-ref (caar entering) 2))
                 ((vector-ref (caar entering) 0))
                 (%set-winders! (car entering))))
              ((< (%winder-depth here) (%winder-depth there))
               (walk (cdr there) (cons there entering)))
              (else
               (%set-winders! (cdr here))
               (%set-handlers! (vector-ref (car here) 2))
               ((vector-ref (car here) 1))
               (walk there entering)))))
    (%set-handlers! handlers)))

(define (%rewind continuation result winders)
  (%travel winders)
  (continuation result))

(define (with-exception-handler handler thunk)
  (%check-procedures 'with-exception-handler handler thunk)
  (let ((outer (%handlers)))
    (%push-handler! handler %raise)
    (let ((result (thunk)))
      (%set-handlers! outer)
      result)))

;; What the engine calls for `raise` and for errors, when there is a handler.
(define (%raise condition)
  (let ((handlers (%handlers)))
    (%set-handlers! (cdr handlers))
    ((car handlers) condition)
    (if (%exhaustion? condition)
        (raise condition)
        (error "a handler returned from a raise that cannot be continued:" condition))))

(define (raise-continuable condition)
  (let ((handlers (%handlers)))
    (when (null? handlers)
      (raise condition))
    (%set-handlers! (cdr handlers))
    (let ((result ((car handlers) condition)))
      (%set-handlers! handlers)
      result)))

;; `select` yields a thunk for the clause that fits, or #f. It runs in the guard's dynamic extent
;; but on top of the raise, so that passing a condition on needs no copy of the stack. Only when
;; memory or stack has run out does the guard unwind first.
(define (%guard body select)
  (let* ((winders (%winders))
         (outcome
          (%call/ec
           (lambda (escape)
             (define (handle condition)
               (when (%exhaustion? condition)
                 (escape condition))
               (let ((inner (%winders)))
                 (%travel winders)
                 (let ((clause (select condition)))
                   (when clause
                     (escape clause))
                   (%travel inner)
                   (raise-continuable condition))))
             (let ((result (with-exception-handler handle body)))
               (lambda () result))))))
    (let ((clause (if (procedure? outcome) outcome (select outcome))))
      (if clause (clause) (raise outcome)))))

(define make-parameter
  (case-lambda
    ((value) (%make-parameter value #f))
    ((value converter) (%make-parameter (converter value) converter))))

(define (%parameterize parameters given thunk)
  (let convert ((parameters parameters) (given given) (cells '()))
    (if (null? parameters)
        (%wind (lambda () (%swap-parameters! (reverse cells)))
               thunk
               (lambda () (%swap-parameters! cells))
               cells)
        (let* ((converter (%parameter-converter (car parameters)))
               (value (if converter (converter (car given)) (car given))))
          (convert (cdr parameters) (cdr given) (cons (cons value (car parameters)) cells))))))

(define eval
  (case-lambda
    ((datum) ((%prepare datum)))
    ((datum environment) ((%prepare datum environment)))))

(define (load path . environment)
  (let ((program (apply %open-program (%locate path) environment)))
    (do ((form (%next-form program) (%next-form program)))
        ((not form))
      (form))))

(define (exit . code)
  (%travel '())
  (apply emergency-exit code))
