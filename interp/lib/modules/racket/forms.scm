;; Racket's forms for definitions, procedures and control.

(define-syntax require %require)
(define-syntax #%require %require)
(define-syntax provide %provide)
(define-syntax #%provide %provide)

(define-syntax provide/contract
  (syntax-rules ()
    ((_ clause ...) (provide (contract-out clause ...)))))

;; The front end passes on only the submodule `main`, after the rest of the file.
(define-syntax module+
  (syntax-rules ()
    ((_ name form ...) (begin form ...))))

(define-syntax module*
  (syntax-rules ()
    ((_ name #f form ...) (begin form ...))))

(define-syntax define
  (syntax-rules ()
    ((_ ((%name name) (%name parameter) ... . rest) . body) (scheme:define (name parameter ... . rest) . body))
    ((_ (head . formals) first . body) (define head (lambda formals first . body)))
    ((_ . operands) (scheme:define . operands))))

(define-syntax lambda
  (syntax-rules ()
    ((_ ((%name parameter) ... . rest) . body) (scheme:lambda (parameter ... . rest) . body))
    ((_ formals first . body) (%optional-lambda formals () () () (let () first . body)))))

(define-syntax λ lambda)

;; (%optional-lambda formals required optional keywords body). A keyword is an ordinary value here,
;; so a procedure that has some sorts its arguments when it is called.
(define-syntax %optional-lambda
  (syntax-rules ()
    ((_ ((%keyword key) formal . more) required (optional ...) (keyword ...) body)
     (%optional-lambda more required (optional ... (key formal)) (keyword ... key) body))
    ((_ ((%name name) . more) (required ...) () keywords body)
     (%optional-lambda more (required ... name) () keywords body))
    ((_ (formal . more) required (optional ...) keywords body)
     (%optional-lambda more required (optional ... (#f formal)) keywords body))
    ((_ rest (required ...) optional () body)
     (scheme:lambda (required ... . given) (%bind-optional given '() optional rest body)))
    ((_ rest (required ...) (optional ...) keywords body)
     (scheme:lambda arguments
       (let-values (((given named) (%sort-arguments arguments 'keywords)))
         (%bind-optional given named ((#f required) ... optional ...) rest body))))))

(define-syntax %bind-optional
  (syntax-rules ()
    ((_ given named () () body) (if (null? given) body (%fail-arity 'too 'many 'arguments)))
    ((_ given named () (%name rest) body) (let ((rest given)) body))
    ((_ given named ((key (%name name)) . more) rest body)
     (%bind-optional given named ((key (name (%fail-arity 'missing 'name))) . more) rest body))
    ((_ given named ((#f ((%name name) default)) . more) rest body)
     (let ((name (if (pair? given) (car given) default))
           (others (if (pair? given) (cdr given) '())))
       (%bind-optional others named more rest body)))
    ((_ given named ((key ((%name name) default)) . more) rest body)
     (let ((name (cond ((assq 'key named) => cdr) (else default))))
       (%bind-optional given named more rest body)))))

(define (keyword? object)
  (and (symbol? object) (%holds-at? (symbol->string object) "#:" 0)))

(define (%sort-arguments arguments keywords)
  (let loop ((rest arguments) (given '()) (named '()))
    (cond ((null? rest) (values (reverse given) named))
          ((not (keyword? (car rest))) (loop (cdr rest) (cons (car rest) given) named))
          ((and (memq (car rest) keywords) (pair? (cdr rest)))
           (loop (cddr rest) given (cons (cons (car rest) (cadr rest)) named)))
          (else (%fail-arity 'unexpected (car rest))))))

(define (%fail-arity . words) (apply scheme:error "arity mismatch:" words))

(define-syntax define-syntax-rule
  (syntax-rules ()
    ((_ (name . pattern) template) (define-syntax name (syntax-rules () ((_ . pattern) template))))))

(define-syntax define-syntax
  (syntax-rules (syntax-rules)
    ((_ (%name name) (syntax-rules . rules)) (scheme:define-syntax name (syntax-rules . rules)))
    ((_ . other)
     (syntax-error "Midden lacks Racket's procedural macros: use syntax-rules or define-syntax-rule"))))

(define-syntax local
  (syntax-rules ()
    ((_ (definition ...) first body ...) (let () definition ... (let () first body ...)))))

(define-syntax let/cc
  (syntax-rules ()
    ((_ name first body ...) (call/cc (scheme:lambda (name) first body ...)))))

(define-syntax let/ec let/cc)
(define call/ec call/cc)
(define call-with-escape-continuation call/cc)

(define-syntax letrec-values
  (syntax-rules ()
    ((_ ((names value) ...) body ...) (local ((define-values names value) ...) body ...))))

(define-syntax set!-values
  (syntax-rules ()
    ((_ (name ...) expression)
     (let ((results (call-with-values (scheme:lambda () expression) list)))
       (unless (= (length results) (length '(name ...))) (%fail-arity 'set!-values 'got results))
       (begin (set! name (car results)) (set! results (cdr results))) ...
       (void)))))

(define-syntax begin0
  (syntax-rules ()
    ((_ first more ...) (let ((result first)) more ... result))))

(define-syntax thunk
  (syntax-rules ()
    ((_ first body ...) (scheme:lambda () first body ...))))

(define-syntax case
  (syntax-rules (else)
    ((_ key ((datum ...) . body) ... (else . otherwise))
     (let ((value key)) (cond ((%member value '(datum ...)) . body) ... (else . otherwise))))
    ((_ key ((datum ...) . body) ...) (case key ((datum ...) . body) ... (else (void))))))

(define-syntax delay
  (syntax-rules ()
    ((_ first body ...) (scheme:delay (let () first body ...)))))

(define-syntax lazy
  (syntax-rules ()
    ((_ first body ...) (delay-force (make-promise (let () first body ...))))))

(define (promise-forced? promise) (eq? (car (%record-ref promise %promise 0 'promise-forced?)) 'done))

;; A parameter of Racket can also be set, so it wraps one of the core's.
(define (make-parameter value [guard #f])
  (let ((inner (%make-parameter value guard)))
    (define parameter-procedure
      (case-lambda
        (() (inner))
        ((new) (if (eq? new %unwrap)
                   inner
                   (%swap-parameters! (list (cons (if guard (guard new) new) inner)))))))
    parameter-procedure))

(define (%unwrap parameter)
  (if (eq? (object-name parameter) 'parameter-procedure) (parameter %unwrap) parameter))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) . body) (scheme:parameterize (((%unwrap parameter) value) ...) . body))))

(define-syntax time
  (syntax-rules ()
    ((_ first body ...) (%time (scheme:lambda () first body ...)))))

(define (%time thunk)
  (let* ((start (current-milliseconds))
         (collecting (current-gc-milliseconds))
         (result (thunk))
         (elapsed (- (current-milliseconds) start)))
    (printf "cpu time: ~a real time: ~a gc time: ~a\n"
            elapsed elapsed (- (current-gc-milliseconds) collecting))
    result))

(define (current-inexact-milliseconds) (* (current-second) 1000))
(define (current-milliseconds) (exact (floor (current-inexact-milliseconds))))
(define (current-seconds) (exact (floor (current-second))))
(define (current-gc-milliseconds) (quotient (cdr (assq 'gc-ns (gc-stats))) 1000000))
(define (current-memory-use) (cdr (assq 'live-bytes (gc-stats))))
(define (collect-garbage [request 'major]) (scheme:collect-garbage))
(define (current-command-line-arguments) (list->vector (cdr (command-line))))

;; There is one namespace: that of the running file.
(define (make-base-namespace) (interaction-environment))
(define (namespace-anchor->namespace anchor) anchor)
(define current-namespace (make-parameter (interaction-environment)))

(define-syntax define-namespace-anchor
  (syntax-rules ()
    ((_ name) (define name (interaction-environment)))))

(define (void . ignored) (if #f #f))
(define (void? object) (eq? object (if #f #f)))
(define (identity object) object)
(define (const object) (lambda ignored object))
(define (negate test) (lambda arguments (not (apply test arguments))))

(define (conjoin . tests) (lambda arguments (andmap (lambda (test) (apply test arguments)) tests)))
(define (disjoin . tests) (lambda arguments (ormap (lambda (test) (apply test arguments)) tests)))

(define (compose . procedures)
  (srfi-1:reduce-right
   (lambda (outer inner) (lambda arguments (call-with-values (thunk (apply inner arguments)) outer)))
   values procedures))

(define compose1 compose)

;; Arguments gather for as long as the procedure refuses their number.
(define (%curry join procedure given)
  (lambda others
    (let ((all (join given others)))
      (guard (condition ((and (%arity-error? condition) (pair? others)) (%curry join procedure all)))
        (apply procedure all)))))

(define (curry procedure . given) (%curry append procedure given))
(define (curryr procedure . given) (%curry (lambda (given others) (append others given)) procedure given))
