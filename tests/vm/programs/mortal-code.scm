;; Code from `eval` is freed once nothing can reach it, and not before.
;; skip: nogc
;; stress: 7
(include "../../lang/support/check.scm")

(define (run datum) (eval datum (interaction-environment)))

;; Frees what is dead, and puts other code where that was.
(define (churn)
  (collect-garbage)
  (do ((i 0 (+ i 1))) ((= i 5)) (run `((lambda (x) (list x ,i "filler" 'filler)) 0))))

(define (has-died? weak)
  (churn)
  (not (weak-box-value weak)))

;; The literal of a piece of code, which tells whether that code lives.
(define literal #f)
(define (watch! value) (set! literal (make-weak-box value)) value)
(define (run-watched make-code) (run (make-code (watch! (list 'alive)))))

;; A closure keeps its code, with free variables or without.
(define held (run-watched (lambda (mark) `(lambda () ',mark))))
(check (has-died? literal) #f (held) (alive))
(set! held (run-watched (lambda (mark) `(let ((n (list 1))) (lambda () (cons n ',mark))))))
(check (has-died? literal) #f (held) ((1) alive))
(set! held #f)
(check (has-died? literal) #t)

;; So does a frame: on the stack, far down it, in a continuation, and after an error.
(define (deep n) (if (= n 0) (begin (churn) 0) (+ 1 (deep (- n 1)))))
(define again #f)
(check (run '(list (begin (churn) 1) (deep 1500) "after")) (1 1500 "after")
       ((run '(lambda () (cons (deep 3) "after")))) (3 . "after")
       (call/cc (lambda (k) (with-exception-handler (lambda (e) (churn) (k (error-object-message e)))
                                                    (lambda () ((run '(lambda () (+ 1 (car 5)))))))))
       "car: expected a pair, got")
(let ((result (run '(cons (call/cc (lambda (k) (set! again k) 0)) "after"))))
  (churn)
  (if (= (car result) 0) (again 1) (check result (1 . "after"))))

;; Code keeps what it has inlined or calls directly, even once that has been redefined.
(run '(define (small x) (cons x (replace!))))
(define (replace!) (run '(define (small x) 'new)) (churn) "old")
(run '(define (caller x) (list (small x) (small x))))
(check (caller 1) ((1 . "old") new))

;; A caller may die before its callee, or with it.
(define (callee x) (if (< x 1) 0 (callee (- x 1))))
(check (run '((lambda () (list (callee 2))))) (0))
(churn)
(run '(define (callee x) 'other))
(check (callee 1) other)

;; A definition lasts until it is replaced, and a macro as long as code that used it.
(run-watched (lambda (mark) `(define (defined) ',mark)))
(check (has-died? literal) #f (defined) (alive))
(run-watched (lambda (mark) `(define (replaced) ',mark)))
(run '(define (replaced) 0))
(check (has-died? literal) #t)
(run `(define-syntax macro (syntax-rules () ((_) (quote ,(watch! (newbox 1)))))))
(set! held (run '(lambda () (macro))))
(run '(define-syntax macro (syntax-rules () ((_) 2))))
(check (has-died? literal) #f (openbox (held)) 1)
(set! held #f)
(check (has-died? literal) #t)

;; A variable that code has only mentioned is the one that a later definition fills.
(set! held (run `(lambda () (,(string->symbol "eval-only-name")))))
(churn)
(run `(define (,(string->symbol "eval-only-name")) 'filled))
(check (held) filled)

;; An environment lasts while it is held, or can be asked for again.
(eval '(define private 'kept) (environment '(only (scheme base) define quote)))
(set! held (environment '(prefix (scheme base) base:)))
(churn)
(check (eval 'private (environment '(only (scheme base) define quote))) kept
       (eval '(base:+ 1 2) held) 3)

;; A library's exports outlive its definition.
(run '(define-library (mortal) (export twice) (import (scheme base))
        (begin (define (hidden x) (list x x)) (define-syntax twice (syntax-rules () ((_ x) (hidden x)))))))
(set! held (environment '(mortal)))
(run '(define-library (mortal) (export)))
(churn)
(check (eval '(twice 1) held) (1 1))

;; What a guardian hands back still works.
(define guardian (make-guardian))
(guardian (run '(let ((n (list 1))) (lambda () (cons n "guarded")))))
(churn)
(churn)
(check ((guardian)) ((1) . "guarded"))

;; A symbol goes with the last code that quotes it.
(set! literal (make-weak-box (run `(quote ,(string->symbol "only-here")))))
(check (has-died? literal) #t)

(report) ;=> ok
