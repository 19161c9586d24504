;; PLAI's tests. One that passes prints to standard output, and any other to standard error.

(define <exn:plai> (%structure-type 'exn:plai <exn:fail> '() #t))
(define (exn:plai? object) (%instance? object <exn:plai>))

(define (error first . others)
  (%throw <exn:plai> (%try (thunk (%error-message first others)) exn-message)))

(define %only-errors (newbox #f))
(define %halting (newbox #f))
(define (print-only-errors [only? #t]) (set-box! %only-errors only?))
(define (halt-on-errors [halt? #t]) (set-box! %halting halt?))
(define abridged-test-output (make-parameter #f))
(define test-inexact-epsilon (make-parameter 0.01))
(define plai-ignore-exn-strings (make-parameter #f))
(define plai-catch-test-exn (make-parameter #t))

(define-syntax test
  (syntax-rules ()
    ((_ actual expected) (%test 'actual '(%place) (thunk actual) (thunk expected) equal~?))
    ((_ . other) (syntax-error "bad test: expected (test expression expected-value)"))))

(define-syntax test/pred
  (syntax-rules ()
    ((_ actual holds?) (%test 'actual '(%place) (thunk actual) (thunk 'holds?) (lambda (value name) (holds? value))))))

(define-syntax test/exn
  (syntax-rules ()
    ((_ actual part) (%test 'actual '(%place) (thunk actual) (thunk part) #f string-contains?))))

(define-syntax test/regexp
  (syntax-rules ()
    ((_ actual pattern)
     (%test 'actual '(%place) (thunk actual) (thunk pattern) #f
            (lambda (message expected) (regexp-match? expected message))))))

(define (equal~? left right)
  (or (scheme:equal? left right)
      (scheme:parameterize ((%inspecting #t)) (%same-parts? left right %shows-fields?))
      (and (real? left) (real? right) (or (inexact? left) (inexact? right))
           (< (abs (- left right)) (test-inexact-epsilon)))))

;; A test has either a check for the value, or one for the message of a call of `error`.
(define (%test expression place compute expect right-value? [right-message? #f])
  (define (attempt thunk failed) (if (plai-catch-test-exn) (%try thunk failed) (thunk)))
  (define (judge value)
    (let ((expected (expect)) (failed (exn:plai? value)))
      (list (cond ((not right-message?) (cond (failed 'exception) ((right-value? value expected) 'good) (else 'bad)))
                  ((and failed (or (plai-ignore-exn-strings) (right-message? (exn-message value) expected))) 'good)
                  (else 'bad))
            (if failed (exn-message value) value)
            expected)))
  (let ((value (attempt compute values)))
    (apply %report expression (cadr place)
           (if (and (exn? value) (not (exn:plai? value)))
               (list 'exception (exn-message value) '<no-expected-value>)
               (attempt (thunk (judge value))
                        (lambda (exn) (list 'pred-exception (exn-message exn) '<no-expected-value>)))))))

(define (%report expression line verdict given expected)
  (let ((port (if (eq? verdict 'good) (current-output-port) (current-error-port))))
    (scheme:parameterize ((%inspecting #t))
      (cond ((and (eq? verdict 'good) (openbox %only-errors)))
            ((abridged-test-output) (fprintf port "(~s ~v ~v)\n" verdict given expected))
            (else (fprintf port "~s ~s at line ~a\n" verdict expression line)
                  (fprintf port (if (eq? verdict 'exception) "  expected: ~a\n~a\n\n" "  expected: ~v\n  given: ~v\n\n")
                           expected given))))
    (when (and (openbox %halting) (not (eq? verdict 'good)))
      (racket:error (format "test failed: ~s at line ~a" expression line)))))
