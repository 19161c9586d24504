;; What the book and MIT Scheme take for granted, beyond streams and SRFIs 1, 95 and 151.

(define true #t)
(define false #f)
(define nil '())
(define (false? object) (not object))
(define (identity-procedure object) object)

(define (1+ number) (+ number 1))
(define (-1+ number) (- number 1))
(define (inc number) (+ number 1))
(define (dec number) (- number 1))
(define (cube number) (* number number number))
(define (exact-rational? object) (and (rational? object) (exact? object)))
(define (exact-nonnegative-integer? object) (and (exact-integer? object) (>= object 0)))
(define (floor->exact number) (exact (floor number)))
(define (ceiling->exact number) (exact (ceiling number)))
(define (round->exact number) (exact (round number)))
(define (truncate->exact number) (exact (truncate number)))
(define integer-floor floor-quotient)
(define bitwise-or bitwise-ior)
(define bit-and bitwise-and)
(define bit-or bitwise-ior)
(define bit-xor bitwise-xor)
(define (shift-left bits count) (arithmetic-shift bits count))
(define (shift-right bits count) (arithmetic-shift bits (- count)))

(define (random limit)
  (cond ((not (and (real? limit) (> limit 0))) (%expected 'random "a positive number" limit))
        ((exact-integer? limit) (srfi-27:random-integer limit))
        (else (* limit (srfi-27:random-real)))))

(define %start (current-jiffy))
(define (runtime) (/ (- (current-jiffy) %start) (inexact (jiffies-per-second))))
(define (real-time) (* (runtime) 1000))
(define (current-time) (exact (floor (current-second))))

(define (assert holds . irritants)
  (if holds #t (apply error "assertion failed" irritants)))

(define (fold-left combine result first . others)
  (if (null? others)
      (fold (lambda (item result) (combine result item)) result (%need-list 'fold-left first))
      (fold (lambda (row result) (apply combine result row)) result (%rows first others))))

(define (reduce-left combine identity items)
  (reduce (lambda (item result) (combine result item)) identity items))

(define (list-head items count) (%split 'list-head items count (lambda (head tail) head)))
(define (sublist items start end) (drop (list-head items end) start))
(define (except-last-pair items) (drop-right items 1))
(define (except-last-pair! items) (drop-right! items 1))
(define (make-initialized-list count make) (list-tabulate count make))
(define (make-initialized-vector count make) (list->vector (list-tabulate count make)))
(define (list-search-positive items wanted?) (find wanted? items))
(define (list-transform-positive items wanted?) (filter wanted? items))
(define (delq item items) (delete item items eq?))
(define (del-assq key entries) (alist-delete key entries eq?))
(define (del-assv key entries) (alist-delete key entries eqv?))
(define (del-assoc key entries) (alist-delete key entries))
(define (list-sort less? items) (sort items less?))
(define merge-sort sort)
(define (subvector vector start end) (vector-copy vector start end))
(define (vector-head vector end) (vector-copy vector 0 end))
(define (vector-tail vector start) (vector-copy vector start))

(define (vector-grow vector size)
  (let ((grown (make-vector size)))
    (vector-copy! grown 0 vector)
    grown))

(define (symbol<? left right) (string<? (symbol->string left) (symbol->string right)))
(define (symbol-append . symbols) (string->symbol (apply string-append (map symbol->string symbols))))
(define (generate-uninterned-symbol . prefix) (apply racket:gensym prefix))
(define gensym generate-uninterned-symbol)
(define (string-null? text) (= (string-length text) 0))
(define (string-head text end) (substring text 0 end))
(define (string-tail text start) (string-copy text start))

(define (%padding text width optional)
  (make-string (max 0 (- width (string-length text))) (if (null? optional) #\space (car optional))))

(define (string-pad-left text width . char)
  (let ((padded (string-append (%padding text width char) text)))
    (string-copy padded (- (string-length padded) width))))

(define (string-pad-right text width . char)
  (substring (string-append text (%padding text width char)) 0 width))

(define (write-line object . port) (apply write object port) (apply newline port))
(define pp write-line)
(define (write-to-string object) (call-with-output-string (lambda (port) (write object port))))

(define (make-equal-hash-table . size) (make-hash-table equal?))
(define (make-strong-eqv-hash-table . size) (make-hash-table eqv?))
(define make-eqv-hash-table make-strong-eqv-hash-table)
(define make-eq-hash-table make-strong-eqv-hash-table)
(define hash-table/put! hash-table-set!)
(define hash-table/get hash-table-ref/default)
(define hash-table/remove! hash-table-delete!)
(define hash-table/count hash-table-size)
(define hash-table-count hash-table-size)
(define hash-table/key-list hash-table-keys)
(define hash-table-contains? hash-table-exists?)

(define %associations (make-hash-table))
(define (2d-put! row column value) (hash-table-set! %associations (cons row column) value))
(define (2d-get row column) (hash-table-ref/default %associations (cons row column) #f))

(define user-initial-environment (interaction-environment))
(define system-global-environment user-initial-environment)
(define call-with-escape-continuation call-with-current-continuation)

(define-syntax named-lambda
  (syntax-rules ()
    ((_ (name . formals) body more ...) (let ((name (lambda formals body more ...))) name))))

(define-syntax fluid-let
  (syntax-rules ()
    ((_ ((name value) ...) body more ...)
     (let ((others (list value ...)))
       (define (swap!)
         (let ((present (list name ...)))
           (begin (set! name (car others)) (set! others (cdr others))) ...
           (set! others present)))
       (dynamic-wind swap! (lambda () body more ...) swap!)))))

;; DrRacket's R5RS language needs no first line either.
(define-syntax #%require %require)
