;; rackunit's common checks. A check raises a failure, which the nearest test case reports; outside
;; any, the check reports it itself. Reports go to standard error, and the program carries on.

(define %failure (%make-record-type '%check-failure '(lines)))

;; The names of the test case and the suites around it, innermost first; or #f outside any.
(define %case-names (scheme:make-parameter #f))
(define %suite-names (scheme:make-parameter '()))

;; While run-tests runs, a vector of the successes, failures and errors.
(define %tally (scheme:make-parameter #f))

(define (%count! outcome)
  (when (%tally) (vector-set! (%tally) outcome (+ (vector-ref (%tally) outcome) 1))))

(define (%run names details body)
  (define (report outcome title lines)
    (%count! outcome)
    (eprintf "--------------------\n")
    (when (pair? names) (eprintf "~a\n" (string-join (map ~a (reverse names)) " > ")))
    (eprintf "~a\n~a--------------------\n" title (string-append* lines)))
  (with-handlers (((lambda (raised) (%record? raised %failure))
                   (lambda (failure) (report 1 "FAILURE" (%record-ref failure %failure 0 'check))))
                  (any/c
                   (lambda (raised)
                     (report 2 "ERROR" (append details (list "\n" (if (exn? raised) (exn-message raised) (~v raised)) "\n"))))))
    (scheme:parameterize ((%case-names names)) (body))
    (%count! 0)))

(define (%line label text) (~a (~a label ":" #:min-width 12) text "\n"))

;; `judge` takes the operands, and yields #t or the lines that describe the failure.
(define (%check name place judge count compute)
  (define details
    (list (%line 'name name) (%line 'location (~a (car place) ":" (cadr place) ":" (- (caddr place) 1)))))
  (define (check)
    (let-values (((operands message) (split-at (compute) count)))
      (let ((verdict (apply judge operands)))
        (unless (eq? verdict #t)
          (raise (%record %failure
                          (append details
                                  (map (lambda (text) (%line 'message (~s text))) message)
                                  (or verdict (list (%line 'params (~v operands)))))))))))
  (if (%case-names) (check) (%run (%suite-names) details check)))

(define (%comparing same?)
  (lambda (actual expected)
    (or (same? actual expected) (list (%line 'actual (~v actual)) (%line 'expected (~v expected))))))

(define (%holding test) (lambda operands (and (apply test operands) #t)))

(define (%raises expected thunk)
  (with-handlers ((any/c (lambda (raised)
                           (or (and (if (regexp? expected)
                                        (and (exn:fail? raised) (regexp-match? expected (exn-message raised)))
                                        (expected raised))
                                    #t)
                               (list (%line 'message (~s "Wrong exception raised")))))))
    (thunk)
    (list (%line 'message (~s "No exception raised")))))

(define (%returns thunk)
  (%try (lambda () (thunk) #t)
        (lambda (exn) (list (%line 'message (~s "Exception raised")) (%line 'exn-message (~s (exn-message exn)))))))

(define (%near? actual expected tolerance)
  (cond ((and (real? actual) (real? expected)) (<= (abs (- actual expected)) tolerance))
        ((and (pair? actual) (pair? expected))
         (and (%near? (car actual) (car expected) tolerance) (%near? (cdr actual) (cdr expected) tolerance)))
        ((and (vector? actual) (vector? expected)) (%near? (vector->list actual) (vector->list expected) tolerance))
        (else (equal? actual expected))))

(define-syntax %checking
  (syntax-rules ()
    ((_ name count judge operand ...) (%check 'name '(%place) judge count (thunk (list operand ...))))))

(define-syntax check
  (syntax-rules () ((_ . operands) (%checking check 3 (%holding (lambda (test left right) (test left right))) . operands))))

(define-syntax check-equal?
  (syntax-rules () ((_ . operands) (%checking check-equal? 2 (%comparing equal?) . operands))))

(define-syntax check-eqv?
  (syntax-rules () ((_ . operands) (%checking check-eqv? 2 (%comparing eqv?) . operands))))

(define-syntax check-eq?
  (syntax-rules () ((_ . operands) (%checking check-eq? 2 (%comparing eq?) . operands))))

(define-syntax check-not-equal?
  (syntax-rules () ((_ . operands) (%checking check-not-equal? 2 (negate equal?) . operands))))

(define-syntax check-not-eq?
  (syntax-rules () ((_ . operands) (%checking check-not-eq? 2 (negate eq?) . operands))))

(define-syntax check-true
  (syntax-rules () ((_ . operands) (%checking check-true 1 (lambda (value) (eq? value #t)) . operands))))

(define-syntax check-false
  (syntax-rules () ((_ . operands) (%checking check-false 1 not . operands))))

(define-syntax check-not-false
  (syntax-rules () ((_ . operands) (%checking check-not-false 1 (%holding values) . operands))))

(define-syntax check-pred
  (syntax-rules () ((_ . operands) (%checking check-pred 2 (%holding (lambda (test value) (test value))) . operands))))

(define-syntax check-=
  (syntax-rules () ((_ . operands) (%checking check-= 3 (lambda (left right limit) (<= (abs (- left right)) limit)) . operands))))

(define-syntax check-within
  (syntax-rules () ((_ . operands) (%checking check-within 3 %near? . operands))))

(define-syntax check-regexp-match
  (syntax-rules () ((_ . operands) (%checking check-regexp-match 2 regexp-match? . operands))))

(define-syntax check-exn
  (syntax-rules () ((_ . operands) (%checking check-exn 2 %raises . operands))))

(define-syntax check-not-exn
  (syntax-rules () ((_ . operands) (%checking check-not-exn 1 %returns . operands))))

(define-syntax fail
  (syntax-rules () ((_ . operands) (%checking fail 0 (const '()) . operands))))

(define-syntax check-match
  (syntax-rules ()
    ((_ value pattern) (check-match value pattern #t))
    ((_ value pattern test)
     (%checking check-match 1 (match-lambda (pattern (and test #t)) (_ #f)) value))))

(define-syntax test-case
  (syntax-rules ()
    ((_ name body ...) (%run (cons name (%suite-names)) '() (thunk body ... (void))))))

(define-syntax test-begin
  (syntax-rules ()
    ((_ body ...) (%run (%suite-names) '() (thunk body ... (void))))))

(define-syntax test-equal? (syntax-rules () ((_ name . operands) (test-case name (check-equal? . operands)))))
(define-syntax test-eq? (syntax-rules () ((_ name . operands) (test-case name (check-eq? . operands)))))
(define-syntax test-= (syntax-rules () ((_ name . operands) (test-case name (check-= . operands)))))
(define-syntax test-true (syntax-rules () ((_ name . operands) (test-case name (check-true . operands)))))
(define-syntax test-false (syntax-rules () ((_ name . operands) (test-case name (check-false . operands)))))
(define-syntax test-exn (syntax-rules () ((_ name . operands) (test-case name (check-exn . operands)))))

(define %suite (%make-record-type '%test-suite '(name body)))

(define (%run-suite object)
  (when (%record? object %suite)
    (scheme:parameterize ((%suite-names (cons (%record-ref object %suite 0 'run-tests) (%suite-names))))
      ((%record-ref object %suite 1 'run-tests)))))

(define-syntax test-suite
  (syntax-rules ()
    ((_ name test ...) (%record %suite name (thunk (%suite-part test) ... (void))))))

(define-syntax %suite-part
  (syntax-rules (define)
    ((_ (define . definition)) (define . definition))
    ((_ test) (%run-suite test))))

(define-syntax define-test-suite
  (syntax-rules ()
    ((_ name test ...) (define name (test-suite (symbol->string 'name) test ...)))))

(define (run-tests suite [verbosity 'normal])
  (let ((tally (vector 0 0 0)))
    (scheme:parameterize ((%tally tally)) (%run-suite suite))
    (let ((wrong (+ (vector-ref tally 1) (vector-ref tally 2))))
      (apply fprintf (if (= wrong 0) (current-output-port) (current-error-port))
             "~a success(es) ~a failure(s) ~a error(s) ~a test(s) run\n"
             (append (vector->list tally) (list (+ wrong (vector-ref tally 0)))))
      wrong)))
