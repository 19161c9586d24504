;; Assertions for test programs. A failure prints a line; (report) prints "ok" if there was none.
(define checks-run 0)
(define checks-failed 0)

(define (record-check passed form got)
  (set! checks-run (+ checks-run 1))
  (unless passed
    (set! checks-failed (+ checks-failed 1))
    (write form)
    (display " gave ")
    (write got)
    (newline)))

;; The value of the thunk, or (raised MESSAGE IRRITANT ...).
(define (outcome thunk)
  (guard (condition
          ((error-object? condition)
           (cons 'raised (cons (error-object-message condition) (error-object-irritants condition))))
          (else (list 'raised condition)))
    (thunk)))

(define (check-thunk form thunk expected)
  (let ((got (outcome thunk)))
    (record-check (equal? got expected) form got)))

(define (contains? text part)
  (let search ((start 0))
    (let ((end (+ start (string-length part))))
      (and (<= end (string-length text))
           (or (string=? (substring text start end) part) (search (+ start 1)))))))

(define (check-error-thunk form thunk part)
  (let ((got (outcome thunk)))
    (record-check (and (pair? got) (eq? (car got) 'raised) (string? (cadr got))
                       (contains? (cadr got) part))
                  form got)))

;; (check EXPRESSION DATUM ...) for any number of pairs; each DATUM is quoted.
(define-syntax check
  (syntax-rules ()
    ((_) #t)
    ((_ expression expected more ...)
     (begin (check-thunk 'expression (lambda () expression) 'expected) (check more ...)))))

;; (check-error EXPRESSION TEXT ...): each raises an error whose message contains its TEXT.
(define-syntax check-error
  (syntax-rules ()
    ((_) #t)
    ((_ expression part more ...)
     (begin (check-error-thunk 'expression (lambda () expression) part) (check-error more ...)))))

(define-syntax all-values
  (syntax-rules ()
    ((_ expression) (call-with-values (lambda () expression) list))))

(define (output-of print datum)
  (let ((port (open-output-string)))
    (print datum port)
    (get-output-string port)))

(define (written datum) (output-of write datum))
(define (parsed text) (read (open-input-string text)))

;; The program's argument if it has one, which is how a stress run cuts a size.
(define (size-or default)
  (if (pair? (cdr (command-line))) (string->number (cadr (command-line))) default))

(define (report)
  (display (if (and (> checks-run 0) (= checks-failed 0)) "ok" "FAILED"))
  (newline))
