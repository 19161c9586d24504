;; The current ports, and procedures that keep a port open for the length of a call.

(define current-input-port (%port-parameter 0))

(define current-output-port (%port-parameter 1))

(define current-error-port (%port-parameter 2))

(define (call-with-port port procedure)
  (unless (port? port) (%expected 'call-with-port "a port" port))
  (call-with-values (lambda () (procedure port))
    (lambda results
      (close-port port)
      (apply values results))))

(define (call-with-input-file name procedure)
  (call-with-port (open-input-file name) procedure))

;; The procedure is checked first because opening the file empties it.
(define (call-with-output-file name procedure)
  (unless (procedure? procedure) (%expected 'call-with-output-file "a procedure" procedure))
  (call-with-port (open-output-file name) procedure))

(define (with-input-from-file name thunk)
  (call-with-input-file name
    (lambda (port) (parameterize ((current-input-port port)) (thunk)))))

(define (with-output-to-file name thunk)
  (unless (procedure? thunk) (%expected 'with-output-to-file "a procedure" thunk))
  (call-with-output-file name
    (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

(define (call-with-output-string procedure)
  (let ((port (open-output-string)))
    (procedure port)
    (get-output-string port)))

(define (with-output-to-string thunk)
  (call-with-output-string
    (lambda (port) (parameterize ((current-output-port port)) (thunk)))))
