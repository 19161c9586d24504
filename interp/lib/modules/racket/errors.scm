;; Racket's exceptions are structures. An error of the core becomes one when a handler sees it.

(define <exn> (%structure-type 'exn #f '(message continuation-marks) #t))
(define <exn:fail> (%structure-type 'exn:fail <exn> '() #t))
(define <exn:fail:user> (%structure-type 'exn:fail:user <exn:fail> '() #t))
(define <exn:fail:filesystem> (%structure-type 'exn:fail:filesystem <exn:fail> '() #t))
(define <exn:fail:read> (%structure-type 'exn:fail:read <exn:fail> '() #t))
(define <exn:fail:out-of-memory> (%structure-type 'exn:fail:out-of-memory <exn:fail> '() #t))
(define <exn:misc:match> (%structure-type 'exn:misc:match <exn:fail> '() #t))
(define <exn:fail:contract> (%structure-type 'exn:fail:contract <exn:fail> '() #t))
(define <exn:fail:contract:arity> (%structure-type 'exn:fail:contract:arity <exn:fail:contract> '() #t))

(define <exn:fail:contract:divide-by-zero>
  (%structure-type 'exn:fail:contract:divide-by-zero <exn:fail:contract> '() #t))

(define <exn:fail:contract:variable>
  (%structure-type 'exn:fail:contract:variable <exn:fail:contract> '() #t))

(define (exn? object) (%instance? object <exn>))
(define (exn:fail? object) (%instance? object <exn:fail>))
(define (exn:fail:user? object) (%instance? object <exn:fail:user>))
(define (exn:fail:filesystem? object) (%instance? object <exn:fail:filesystem>))
(define (exn:fail:read? object) (%instance? object <exn:fail:read>))
(define (exn:fail:out-of-memory? object) (%instance? object <exn:fail:out-of-memory>))
(define (exn:misc:match? object) (%instance? object <exn:misc:match>))
(define (exn:fail:contract? object) (%instance? object <exn:fail:contract>))
(define (exn:fail:contract:arity? object) (%instance? object <exn:fail:contract:arity>))
(define (exn:fail:contract:variable? object) (%instance? object <exn:fail:contract:variable>))

(define (exn:fail:contract:divide-by-zero? object)
  (%instance? object <exn:fail:contract:divide-by-zero>))

(define (exn:break? object) #f)
(define (exn-message exn) (%record-ref exn <exn> 0 'exn-message))
(define (exn-continuation-marks exn) (%record-ref exn <exn> 1 'exn-continuation-marks))
(define (exn message marks) (%record <exn> message marks))
(define (exn:fail message marks) (%record <exn:fail> message marks))
(define (exn:fail:user message marks) (%record <exn:fail:user> message marks))
(define (exn:fail:contract message marks) (%record <exn:fail:contract> message marks))
(define make-exn exn)
(define make-exn:fail exn:fail)
(define make-exn:fail:user exn:fail:user)
(define make-exn:fail:contract exn:fail:contract)

(define %marks (%record (%make-record-type '%continuation-mark-set '())))
(define (current-continuation-marks) %marks)

;; What no handler will see ends the program with its message alone.
(define (%unless-handled object)
  (when (and (null? (%handlers)) (exn? object))
    (scheme:error (exn-message object))))

(define (raise object [barrier #t])
  (%unless-handled object)
  (scheme:raise object))

(define (%throw type message) (raise (%record type message %marks)))

(define (%error-message first others)
  (cond ((string? first) (apply ~a first #:separator " " (map ~v others)))
        ((not (symbol? first)) (raise-argument-error 'error "(or/c symbol? string?)" first))
        ((null? others) (~a "error: " first))
        ((string? (car others)) (~a first ": " (%format 'error (car others) (cdr others))))
        (else (raise-argument-error 'error "string?" (car others)))))

(define (error first . others) (%throw <exn:fail> (%error-message first others)))
(define (raise-user-error first . others) (%throw <exn:fail:user> (%error-message first others)))

(define (%violation who expected given)
  (format "~a: contract violation\n  expected: ~a\n  given: ~e" who expected given))

(define (raise-argument-error who expected value . others)
  (%throw <exn:fail:contract> (%violation who expected (if (null? others) value (list-ref others value)))))

(define (raise-type-error who expected value)
  (%throw <exn:fail:contract> (format "~a: expected argument of type <~a>; given: ~e" who expected value)))

(define (raise-arguments-error who message . details)
  (let loop ((text (~a who ": " message)) (details details))
    (if (null? details)
        (%throw <exn:fail:contract> text)
        (loop (format "~a\n  ~a: ~e" text (car details) (cadr details)) (cddr details)))))

;; The core says "car: expected a pair, got", where Racket would name the predicate pair?.
(define (%translate message irritants)
  (let ((words (string-split message)))
    (cond ((and (string-suffix? message ", got") (pair? irritants)
                (or (= (length words) 5) (string-contains? message "a record of type")))
           (%violation (string-trim (car words) ":")
                       (string-replace (cadr (reverse words)) "," "?") (car irritants)))
          ((string-prefix? message "not a procedure")
           (format "application: not a procedure;\n expected a procedure that can be applied to arguments\n  given: ~e"
                   (car irritants)))
          (else (%error-message (~a message) irritants)))))

(define (%as-exn object)
  (if (error-object? object)
      (let ((message (~a (error-object-message object))))
        (%record (cond ((or (%arity-error? object) (string-prefix? message "arity mismatch")) <exn:fail:contract:arity>)
                       ((%exhaustion? object) <exn:fail:out-of-memory>)
                       ((file-error? object) <exn:fail:filesystem>)
                       ((read-error? object) <exn:fail:read>)
                       ((string-suffix? message "division by zero") <exn:fail:contract:divide-by-zero>)
                       ((string-prefix? message "unbound variable") <exn:fail:contract:variable>)
                       (else <exn:fail:contract>))
                 (%translate message (error-object-irritants object))
                 %marks))
      object))

(define-syntax with-handlers
  (syntax-rules ()
    ((_ ((handles? handler) ...) first body ...)
     (%with-handlers (list (cons handles? handler) ...) (scheme:lambda () first body ...)))))

(define-syntax with-handlers* with-handlers)

(define (%with-handlers clauses body)
  (%guard body
          (lambda (condition)
            (let* ((exn (%as-exn condition))
                   (clause (findf (lambda (clause) ((car clause) exn)) clauses)))
              (cond (clause (thunk ((cdr clause) exn)))
                    ;; Raised again from here, an error that nobody handles keeps its place.
                    ((null? (%handlers)) (raise condition))
                    (else (thunk (raise condition))))))))

;; Calls `failed` with the exception if the thunk raises one.
(define (%try thunk failed) (%with-handlers (list (cons exn? failed)) thunk))
