;; #lang plai/gc2/mutator and plai/mutator. A mutator's heap may hold only a handful of objects, so
;; what is here prints with the core's primitives, and keeps little of its own alive.

;; The program that runs the file has already taken the size from this form.
(define-syntax allocator-setup
  (syntax-rules ()
    ((_ collector (%name size)) (allocator-setup))
    ((_ collector (size ...)) (allocator-setup))
    ((_ collector size) (begin))
    ((_ . other) (syntax-error "bad allocator-setup: expected (allocator-setup \"collector.rkt\" number)"))))

;; The whole of #lang plai is in sight anyway.
(define-syntax import-primitives
  (syntax-rules ()
    ((_ (%name name) ...) (begin))))

(define set-first! scheme:set-car!)
(define set-rest! scheme:set-cdr!)
(define first car)
(define rest cdr)
(define (add1 number) (+ number 1))
(define (sub1 number) (- number 1))

;; A quoted list is made anew in the heap each time.
(define-syntax quote
  (syntax-rules ()
    ((_ (item ...)) (list (quote item) ...))
    ((_ (first . rest)) (cons (quote first) (quote rest)))
    ((_ datum) (scheme:quote datum))))

(define (%put value mode port)
  (when (and (eq? mode #\v) (or (pair? value) (null? value) (symbol? value))) (write-char #\' port))
  (cond ((flonum? value) (scheme:display (number->string value) port))
        ((void? value) (scheme:display "#<void>" port))
        ((object-name value) => (lambda (name) (%write-formatted port "#<procedure:~a>" 0 (list name))))
        ((eq? mode #\a) (scheme:display value port))
        (else (scheme:write value port))))

(define (%print-result result)
  (%print-each (%apply-values list result)))

(define (%print-each results)
  (unless (null? results)
    (unless (void? (car results)) (%write-formatted (current-output-port) "~v\n" 0 results))
    (%print-each (cdr results))))

(define (%write-formatted port template index objects)
  (when (< index (string-length template))
    (if (char=? (string-ref template index) #\~)
        (%write-directive port template (+ index 2) (char-downcase (string-ref template (+ index 1))) objects)
        (begin (write-char (string-ref template index) port)
               (%write-formatted port template (+ index 1) objects)))))

(define (%write-directive port template next letter objects)
  (cond ((memv letter (scheme:quote (#\n #\% #\~)))
         (write-char (if (eq? letter #\~) letter #\newline) port)
         (%write-formatted port template next objects))
        ((and (pair? objects) (memv letter (scheme:quote (#\a #\s #\v #\e))))
         (%put (car objects) (if (eq? letter #\e) #\v letter) port)
         (%write-formatted port template next (cdr objects)))
        (else (scheme:error "printf: the format string does not fit its arguments:" template))))

(define (printf template . objects) (%write-formatted (current-output-port) template 0 objects))

(define (error first . others)
  (let ((port (open-output-string)))
    (scheme:display first port)
    (cond ((and (symbol? first) (pair? others) (string? (car others)))
           (scheme:display ": " port)
           (%write-formatted port (car others) 0 (cdr others)))
          (else (for-each (lambda (other) (write-char #\space port) (%put other #\v port)) others)))
    (scheme:error (get-output-string port))))

(define-syntax test/value=?
  (syntax-rules (quote)
    ((_ actual (quote datum)) (%test actual actual (scheme:quote datum) %same-value?))
    ((_ actual expected) (%test actual actual expected %same-value?))))

(define-syntax test/location=?
  (syntax-rules ()
    ((_ actual expected) (%test (heap-loc actual) actual expected eq?))))

(define-syntax %test
  (syntax-rules ()
    ((_ shown actual expected same?)
     (%judge (scheme:quote shown) (scheme:quote (%place)) (%attempt (scheme:lambda () actual)) expected same?))))

(define (%same-value? given expected)
  (or (scheme:equal? given expected)
      (and (real? given) (real? expected) (or (inexact? given) (inexact? expected))
           (< (abs (- given expected)) 0.01))))

;; The thunk's value, or the error that it raises.
(define (%attempt thunk)
  (%call/ec (lambda (escape) (with-exception-handler escape thunk))))

(define (%judge expression place given expected same?)
  (cond ((%exhaustion? given) (scheme:raise given))
        ((error-object? given)
         (%report (current-error-port) "exception" expression place)
         (%write-formatted (current-error-port) "  expected: ~a\n~a" 0 (list expected (error-object-message given)))
         (for-each (lambda (part) (%write-formatted (current-error-port) " ~v" 0 (list part)))
                   (error-object-irritants given))
         (scheme:display "\n\n" (current-error-port)))
        ((not (same? given expected)) (%compare (current-error-port) "bad" expression place given expected))
        ((not (openbox %only-errors)) (%compare (current-output-port) "good" expression place given expected)))
  (when (and (openbox %halting) (not (same? given expected)))
    (scheme:error "test failed:" expression)))

(define (%report port verdict expression place)
  (%write-formatted port "~a ~s at line ~a\n" 0 (list verdict expression (cadr place))))

(define (%compare port verdict expression place given expected)
  (%report port verdict expression place)
  (%write-formatted port "  expected: ~v\n  given: ~v\n\n" 0 (list expected given)))
