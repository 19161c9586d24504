;; The for forms and their sequences. A loop yields #t when it has run out, and #f when it is stopped.

;; (%loop nested? see clauses parallel step). `see` is the start of a form that shows an expression
;; the accumulators of for/fold.
(define-syntax %loop
  (syntax-rules (in-range in-naturals)
    ((_ nested see () () step) step)
    ((_ nested (see ...) (#:when test . more) () step)
     (if (see ... test) (%loop nested (see ...) more () step) #t))
    ((_ nested see (#:unless test . more) () step) (%loop nested see (#:when (not test) . more) () step))
    ((_ nested (see ...) (#:break test . more) () step)
     (if (see ... test) #f (%loop nested (see ...) more () step)))
    ((_ nested see ((%keyword other) . more) () step) (%lacking-keyword other))
    ((_ #t see (clause . more) () step) (%loop #f see (clause) () (%loop #t see more () step)))
    ((_ #f see (((%name name) (in-range end))) () step) (%loop #f see ((name (in-range 0 end))) () step))
    ((_ #f see (((%name name) (in-range start end))) () step)
     (let ((from start) (limit end))
       (let for ((name from)) (or (>= name limit) (and step (for (+ name 1)))))))
    ((_ #f see (((%name name) (in-range start end by)) . more) (parallel ...) step)
     (%loop #f see more (parallel ... ((name) (%counter start end by) next item)) step))
    ((_ #f see (((%name name) (in-naturals)) . more) (parallel ...) step)
     (%loop #f see more (parallel ... ((name) (%counter 0 +inf.0 1) next item)) step))
    ((_ #f see (((%name name) sequence) . more) (parallel ...) step)
     (%loop #f see more (parallel ... ((name) (%generator sequence) next item)) step))
    ((_ #f see (((name ...) sequence) . more) (parallel ...) step)
     (%loop #f see more (parallel ... ((name ...) (%generator sequence) next item)) step))
    ((_ nested see more ((names sequence next item) (names* sequence* next* item*) ...) step)
     (let ((next sequence) (next* sequence*) ...)
       (let for ()
         (%draw ((names next item) (names* next* item*) ...)
                (and (%loop nested see more () step) (for))))))))

(define-syntax %lacking-keyword
  (syntax-rules ()
    ((_ keyword) (syntax-error "Midden lacks this part of for: run this in Racket, or do without" keyword))))

(define-syntax %draw
  (syntax-rules ()
    ((_ () body) body)
    ((_ (((name) next item) . more) body)
     (let ((name (next))) (or (eq? name %generator) (%draw more body))))
    ((_ ((names next item) . more) body)
     (let ((item (next))) (or (eq? item %generator) (let-values ((names item)) (%draw more body)))))))

;; (%step (use ...) before body) hands the body's value to `use`, unless a #:break comes first.
(define-syntax %step
  (syntax-rules ()
    ((_ (use ...) (before ...) (last)) (let () before ... (use ... last)))
    ((_ use (before ...) (#:break test . body)) (let () before ... (if test #f (%step use () body))))
    ((_ use before ((%keyword other) . body)) (%lacking-keyword other))
    ((_ use (before ...) (form . body)) (%step use (before ... form) body))))

(define-syntax %for
  (syntax-rules ()
    ((_ nested (clause ...) body use) (%loop nested (begin) (clause ...) () (%step use () body)))))

(define-syntax %then
  (syntax-rules ()
    ((_ result action) (begin action result))))

;; (%accumulate nested clauses body (state initial) (value new-state) go-on? result)
(define-syntax %accumulate
  (syntax-rules ()
    ((_ nested clauses body (state initial) (value new) go-on? result)
     (let ((state initial))
       (%for nested clauses body ((scheme:lambda (value) (set! state new) go-on?)))
       result))))

(define-syntax %fold
  (syntax-rules ()
    ((_ nested ((name initial) ... #:result result) clauses body)
     (let-values (((name ...) (%fold nested ((name initial) ...) clauses body))) result))
    ((_ nested ((name initial)) (clause ...) body)
     (let ((state initial))
       (%loop nested (let ((name state))) (clause ...) ()
              (let ((name state)) (%step (%keep state) () body)))
       state))
    ((_ nested ((name initial) ...) (clause ...) body)
     (let ((state (values initial ...)))
       (%loop nested (let-values (((name ...) state))) (clause ...) ()
              (let-values (((name ...) state)) (%step (%keep state) () body)))
       state))))

(define-syntax %keep
  (syntax-rules ()
    ((_ state value) (begin (set! state value) #t))))

(define-syntax %collect
  (syntax-rules (void list vector sum product and or first last hash set)
    ((_ void nested clauses body) (let () (%for nested clauses body (%then #t)) (if #f #f)))
    ((_ list nested clauses body)
     (%accumulate nested clauses body (items '()) (item (cons item items)) #t (reverse items)))
    ((_ vector nested clauses body) (list->vector (%collect list nested clauses body)))
    ((_ set nested clauses body) (list->set (%collect list nested clauses body)))
    ((_ sum nested clauses body) (%accumulate nested clauses body (total 0) (item (+ total item)) #t total))
    ((_ product nested clauses body) (%accumulate nested clauses body (total 1) (item (* total item)) #t total))
    ((_ and nested clauses body) (%accumulate nested clauses body (found #t) (item item) item found))
    ((_ or nested clauses body) (%accumulate nested clauses body (found #f) (item item) (not item) found))
    ((_ first nested clauses body) (%accumulate nested clauses body (found #f) (item item) #f found))
    ((_ last nested clauses body) (%accumulate nested clauses body (found #f) (item item) #t found))
    ((_ hash nested clauses body)
     (%accumulate nested clauses body (table (hash))
                  (entry (let-values (((key value) entry)) (hash-set table key value))) #t table))))

(define-syntax for (syntax-rules () ((_ clauses . body) (%collect void #f clauses body))))
(define-syntax for* (syntax-rules () ((_ clauses . body) (%collect void #t clauses body))))
(define-syntax for/list (syntax-rules () ((_ clauses . body) (%collect list #f clauses body))))
(define-syntax for*/list (syntax-rules () ((_ clauses . body) (%collect list #t clauses body))))

(define-syntax for/vector
  (syntax-rules ()
    ((_ #:length size (clause ...) . body)
     (let* ((length size) (items (for/list ((index length) clause ...) . body)) (made (make-vector length 0)))
       (vector-copy! made 0 (list->vector items))
       made))
    ((_ clauses . body) (%collect vector #f clauses body))))

(define-syntax for*/vector (syntax-rules () ((_ clauses . body) (%collect vector #t clauses body))))
(define-syntax for/set (syntax-rules () ((_ clauses . body) (%collect set #f clauses body))))
(define-syntax for*/set (syntax-rules () ((_ clauses . body) (%collect set #t clauses body))))
(define-syntax for/sum (syntax-rules () ((_ clauses . body) (%collect sum #f clauses body))))
(define-syntax for*/sum (syntax-rules () ((_ clauses . body) (%collect sum #t clauses body))))
(define-syntax for/product (syntax-rules () ((_ clauses . body) (%collect product #f clauses body))))
(define-syntax for*/product (syntax-rules () ((_ clauses . body) (%collect product #t clauses body))))
(define-syntax for/and (syntax-rules () ((_ clauses . body) (%collect and #f clauses body))))
(define-syntax for*/and (syntax-rules () ((_ clauses . body) (%collect and #t clauses body))))
(define-syntax for/or (syntax-rules () ((_ clauses . body) (%collect or #f clauses body))))
(define-syntax for*/or (syntax-rules () ((_ clauses . body) (%collect or #t clauses body))))
(define-syntax for/first (syntax-rules () ((_ clauses . body) (%collect first #f clauses body))))
(define-syntax for*/first (syntax-rules () ((_ clauses . body) (%collect first #t clauses body))))
(define-syntax for/last (syntax-rules () ((_ clauses . body) (%collect last #f clauses body))))
(define-syntax for*/last (syntax-rules () ((_ clauses . body) (%collect last #t clauses body))))
(define-syntax for/hash (syntax-rules () ((_ clauses . body) (%collect hash #f clauses body))))
(define-syntax for*/hash (syntax-rules () ((_ clauses . body) (%collect hash #t clauses body))))
(define-syntax for/fold (syntax-rules () ((_ initial clauses . body) (%fold #f initial clauses body))))
(define-syntax for*/fold (syntax-rules () ((_ initial clauses . body) (%fold #t initial clauses body))))

;; A procedure that yields the sequence's elements, and after them %generator, which no program holds.
(define (%generator sequence)
  (define-syntax-rule (stepping (state initial) ended? element next)
    (let ((state initial))
      (scheme:lambda () (if ended? %generator (let ((item element)) (set! state next) item)))))
  (cond ((list? sequence) (stepping (rest sequence) (null? rest) (car rest) (cdr rest)))
        ((exact-nonnegative-integer? sequence) (stepping (index 0) (= index sequence) index (+ index 1)))
        ((vector? sequence)
         (stepping (index 0) (= index (vector-length sequence)) (vector-ref sequence index) (+ index 1)))
        ((string? sequence) (%generator (string->list sequence)))
        ((stream? sequence) (stepping (rest sequence) (stream-empty? rest) (stream-first rest) (stream-rest rest)))
        ((hash? sequence)
         (stepping (rest (hash->list sequence)) (null? rest) (values (caar rest) (cdar rest)) (cdr rest)))
        ((set? sequence) (%generator (set->list sequence)))
        (else (raise-argument-error 'for "sequence?" sequence))))

;; The same for a range, without making its stream.
(define (%counter number end by)
  (scheme:lambda ()
    (if (if (< by 0) (<= number end) (>= number end))
        %generator
        (begin0 number (set! number (+ number by))))))

(define (sequence? object)
  (or (exact-nonnegative-integer? object) (vector? object) (string? object) (stream? object)
      (hash? object) (set? object)))

(define (sequence->list sequence) (for/list ((item sequence)) item))

(define in-range
  (case-lambda
    ((end) (in-range 0 end 1))
    ((start end) (in-range start end 1))
    ((start end step)
     (srfi-41:stream-unfold values (lambda (number) (if (< step 0) (> number end) (< number end)))
                            (lambda (number) (+ number step)) start))))

(define (in-inclusive-range start end [step 1]) (in-range start (+ end (/ step 2)) step))
(define (in-naturals [start 0]) (srfi-41:stream-from start))
(define (in-list items) (%check-contract 'in-list list? "list?" items))
(define (in-vector items) (%check-contract 'in-vector vector? "vector?" items))
(define (in-string text) (%check-contract 'in-string string? "string?" text))
(define (in-hash table) (%check-contract 'in-hash hash? "hash?" table))
(define (in-stream stream) (%as-stream stream))
(define (in-value item) (list item))
(define (in-cycle sequence) (apply srfi-41:stream-constant (sequence->list sequence)))
(define in-set set->list)
(define in-hash-keys hash-keys)
(define in-hash-values hash-values)

(define (in-lines [port (current-input-port)])
  (srfi-41:%lazy (let ((line (read-line port)))
                   (if (eof-object? line) empty-stream (stream-cons line (in-lines port))))))
