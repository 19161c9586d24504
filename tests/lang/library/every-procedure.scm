;; Calls every built-in procedure with good arguments, with too few and too many, and with awkward
;; values in each place. A value of the wrong type must raise an error; the others must not crash.
;; flags: --heap=256M
;; stress: 1009
(include "../support/check.scm" "../support/signatures.scm")

(define (ring) (let ((items (list (cons 1 2)))) (set-cdr! items items) items))
(define (tree depth) (if (= depth 0) 'leaf (cons (tree (- depth 1)) (tree (- depth 1)))))
(define (count? value) (and (exact-integer? value) (>= value 0)))
(define (both first? second?) (lambda (value) (and (first? value) (second? value))))
(define (anything? value) #t)
(define (table) (alist->hash-table '((key . 1))))
(define (file) (with-output-to-file "data" (lambda () (write 1))) "data")
(define (environment? value) (equal? (outcome (lambda () (eval 1 value))) 1))
(define (closed port) (close-port port) port)

;; It gives up in the end, since some procedures rightly go round a circular list for ever.
(define (procedure)
  (let ((calls 0))
    (lambda arguments
      (set! calls (+ calls 1))
      (if (> calls 100) (error "called too often") #\a))))

(define-syntax type-table
  (syntax-rules () ((_ (name test example) ...) (list (list 'name test (lambda () example)) ...))))

;; Each type's name, the values that it may accept, and one that it must.
(define types
  (type-table
   (any anything? '(quote (1)))
   (finite anything? 1)
   (key anything? 'key)
   (boolean boolean? #t)
   (symbol symbol? 'a)
   (box box? (newbox 1))
   (pair pair? (tree 4))
   (list list? (list 1 2))
   (entries (lambda (value) (or (pair? value) (null? value))) (list (cons 1 2)))
   (characters list? (list #\a))
   (procedure procedure? (procedure))
   (vector vector? (vector #\a #\b))
   (bytevector bytevector? (bytevector 65 66))
   (string string? (string #\a #\b))
   (file string? (file))
   (char char? #\a)
   (count count? 2)
   (index (both count? (lambda (index) (< index (expt 2 61)))) 0)
   (end (both count? (lambda (end) (<= end 2))) 2)
   (byte (both count? (lambda (byte) (< byte 256))) 7)
   (five (lambda (value) (eqv? value 5)) 5)
   (number number? 1/2)
   (zero (both number? zero?) 0)
   (integer integer? 3)
   (port port? (open-input-string "a"))
   (input input-port? (open-input-string "a"))
   (output output-port? (open-output-string))
   (text-input (both input-port? textual-port?) (open-input-string "a"))
   (text-output (both output-port? textual-port?) (open-output-string))
   (binary-input (both input-port? binary-port?) (open-input-bytevector #u8(1)))
   (binary-output (both output-port? binary-port?) (open-output-bytevector))
   (error error-object? (guard (condition (#t condition)) (error "example")))
   (environment environment? (interaction-environment))
   (import pair? '(scheme base))
   (table hash-table? (table))
   (weak-box weak-box? (make-weak-box 1))
   (ephemeron ephemeron? (make-ephemeron 1 2))))

(define (awkward-values)
  (list #f '() (if #f #f) (eof-object) 'symbol #\x10ffff
        0 -1 3 256 (- (expt 2 61) 1) (- (expt 2 61)) (expt 2 64) (- (expt 2 64)) -7/2
        0.0 -2.0 1e300 +inf.0 +nan.0
        (string) (string #\λ #\null) (vector) (bytevector) (bytevector 255) (cons 1 2) (list 1) (ring)
        (let ((self (vector 0))) (vector-set! self 0 self) self)
        (procedure) (newbox 1) (delay 1) (table) (make-weak-box 1)
        (open-input-string "(") (open-output-bytevector) (closed (open-output-string))))

(define (example-of type) ((caddr (assq type types))))
(define (may-accept? type value) ((cadr (assq type types)) value))
(define (raises? procedure arguments)
  (guard (condition (#t (error-object? condition))) (apply procedure arguments) #f))

;; A repeated type stands once among all the types, and not among the required ones.
(define (all-types signature) (filter (lambda (type) (not (memq type '(/ *)))) signature))
(define (required-types signature)
  (if (or (null? signature) (eq? (car signature) '/) (equal? (cdr signature) '(*)))
      '()
      (cons (car signature) (required-types (cdr signature)))))

(define (try-place name procedure types place)
  (for-each
   (lambda (value)
     (let ((arguments (map example-of types))
           (type (list-ref types place)))
       (list-set! arguments place value)
       (unless (and (eq? type 'finite) (or (pair? value) (vector? value)))
         (let ((raised (raises? procedure arguments)))
           (unless (may-accept? type value)
             (record-check raised (list name place value) 'no-error))))))
   (awkward-values)))

(define (try-procedure name signature)
  (let* ((procedure (eval name (interaction-environment)))
         (types (all-types signature))
         (required (required-types signature))
         (good (map example-of types)))
    (record-check (not (raises? procedure good)) (cons name good) 'an-error)
    (unless (null? required)
      (record-check (raises? procedure (map example-of (reverse (cdr (reverse required))))) name 'no-error-for-too-few))
    (unless (memq '* signature)
      (record-check (raises? procedure (append (map example-of types) '(0))) name 'no-error-for-too-many))
    (do ((place 0 (+ place 1))) ((= place (length types)))
      (try-place name procedure types place))))

(for-each (lambda (row) (for-each (lambda (name) (try-procedure name (cdr row))) (car row))) signatures)

(report) ;=> ok
