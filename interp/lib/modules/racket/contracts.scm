;; Contracts, as far as they can be checked at once: on data, and on the arguments and result of a
;; procedure made by define/contract. For a procedure that is passed along, only that it is one.

(define %arrow (%make-record-type '%contract '(parts)))
(define (-> . parts) (%record %arrow parts))

(define (%satisfies? contract value)
  (cond ((procedure? contract) (contract value))
        ((%record? contract %arrow) (procedure? value))
        (else (equal? contract value))))

(define (%check-contract who contract description value)
  (if (%satisfies? contract value) value (raise-argument-error who description value)))

(define (any/c value) #t)
(define any any/c)
(define (none/c value) #f)
(define false/c #f)
(define (natural-number/c value) (exact-nonnegative-integer? value))
(define (or/c . contracts) (lambda (value) (ormap (lambda (part) (%satisfies? part value)) contracts)))
(define (and/c . contracts) (lambda (value) (andmap (lambda (part) (%satisfies? part value)) contracts)))
(define one-of/c or/c)
(define (not/c contract) (lambda (value) (not (%satisfies? contract value))))
(define (listof contract) (lambda (value) (and (list? value) (andmap (or/c contract) value))))
(define (non-empty-listof contract) (and/c pair? (listof contract)))
(define (vectorof contract) (lambda (value) (and (vector? value) ((listof contract) (vector->list value)))))

;; A box may be filled later, as interpreters do to tie a recursive environment.
(define (box/c contract) box?)

(define (cons/c head tail)
  (lambda (value) (and (pair? value) (%satisfies? head (car value)) (%satisfies? tail (cdr value)))))

(define (list/c . contracts)
  (lambda (value)
    (and (list? value) (= (length value) (length contracts)) (andmap %satisfies? contracts value))))

(define (hash/c key datum)
  (lambda (value) (and (hash? value) ((listof (cons/c key datum)) (hash->list value)))))

(define (between/c low high) (lambda (value) (and (real? value) (<= low value high))))
(define (integer-in low high) (and/c exact-integer? (between/c low high)))
(define (>/c limit) (lambda (value) (and (real? value) (> value limit))))
(define (</c limit) (lambda (value) (and (real? value) (< value limit))))
(define (>=/c limit) (between/c limit +inf.0))
(define (<=/c limit) (between/c -inf.0 limit))

(define-syntax define/contract
  (syntax-rules ()
    ((_ ((%name name) . formals) contract . body)
     (scheme:define name (%protect 'name contract 'contract (let () (define (name . formals) . body) name))))
    ((_ (%name name) contract value) (scheme:define name (%protect 'name contract 'contract value)))))

(define (%protect who contract written value)
  (%check-contract who contract written value)
  (if (%record? contract %arrow)
      (let* ((parts (%record-ref contract %arrow 0 who))
             (names (if (and (list? written) (= (length written) (+ (length parts) 1))) (cdr written) parts)))
        (lambda arguments
          (unless (= (length arguments) (- (length parts) 1))
            (%fail-arity who 'expected (- (length parts) 1) 'arguments 'got (length arguments)))
          (for-each (lambda (part name argument) (%check-contract who part name argument)) parts names arguments)
          (if (eq? (last parts) any)
              (apply value arguments)
              (let ((result (apply value arguments)))
                (if (%satisfies? (last parts) result)
                    result
                    (%throw <exn:fail:contract>
                            (format "~a: broke its own contract\n  promised: ~a\n  produced: ~e"
                                    who (last names) result)))))))
      value))
