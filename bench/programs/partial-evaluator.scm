;; An online partial evaluator for first-order recursive equations. It specialises an interpreter
(import (scheme base) (scheme write) (scheme process-context) (scheme cxr))
(include "common/benchmark.scm")
;; of a register machine to one program, tidies the result, and checks it by running both.

;;; Programs: a list of (name (parameter ...) body)

(define (constant? form) (or (not (or (pair? form) (symbol? form))) (and (pair? form) (eq? (car form) 'quote))))
(define (constant-value form) (if (pair? form) (cadr form) form))
(define (quoted value) (if (or (number? value) (boolean? value)) value (list 'quote value)))
(define (call-of? name form) (and (pair? form) (eq? (car form) name)))

(define operators
  (list (cons '+ +) (cons '- -) (cons '* *) (cons '< <) (cons '= =) (cons 'rest remainder)
        (cons 'car car) (cons 'cdr cdr) (cons 'cons cons) (cons 'null? null?) (cons 'pair? pair?)
        (cons 'eq? eq?) (cons 'symbol? symbol?)))

(define (map-in-order f items)
  (if (null? items) '() (let ((first (f (car items)))) (cons first (map-in-order f (cdr items))))))

(define (every? wanted? items)
  (or (null? items) (and (wanted? (car items)) (every? wanted? (cdr items)))))

(define (execute program name arguments)
  (define (value form scope)
    (cond ((symbol? form) (cdr (assq form scope)))
          ((constant? form) (constant-value form))
          ((eq? (car form) 'if) (value (if (value (cadr form) scope) (caddr form) (cadddr form)) scope))
          (else (let ((arguments (map (lambda (part) (value part scope)) (cdr form))))
                  (cond ((assq (car form) operators) => (lambda (entry) (apply (cdr entry) arguments)))
                        (else (execute program (car form) arguments)))))))
  (let ((definition (assq name program)))
    (value (caddr definition) (map cons (cadr definition) arguments))))

;;; Simplifying one operation

;; What is known about a form that builds a pair, or about a neutral operand.
(define (simplify name operands)
  (let ((first (car operands)))
    (define (second-is? value) (eqv? (cadr operands) value))
    (or (case name
          ((car) (and (call-of? 'cons first) (list (cadr first))))
          ((cdr) (and (call-of? 'cons first) (list (caddr first))))
          ((pair?) (and (call-of? 'cons first) '(#t)))
          ((null? symbol?) (and (call-of? 'cons first) '(#f)))
          ((+) (cond ((eqv? first 0) (cdr operands))
                     ((second-is? 0) (list first))
                     ((and (number? (cadr operands)) (call-of? '+ first) (number? (caddr first)))
                      (simplify '+ (list (cadr first) (+ (caddr first) (cadr operands)))))
                     (else #f)))
          ((-) (and (number? (cadr operands)) (simplify '+ (list first (- (cadr operands))))))
          ((*) (cond ((or (eqv? first 0) (second-is? 0)) '(0))
                     ((eqv? first 1) (cdr operands))
                     ((second-is? 1) (list first))
                     (else #f)))
          ((= eq?) (and (equal? first (cadr operands)) '(#t)))
          (else #f))
        (list (cons name operands)))))

(define (reduce-operation entry operands)
  (if (every? constant? operands)
      (quoted (apply (cdr entry) (map constant-value operands)))
      (car (simplify (car entry) operands))))

;;; Specialising

;; The known part of a form, with `?` for each unknown; and those unknowns, in front of `rest`.
(define (skeleton form)
  (cond ((constant? form) form)
        ((call-of? 'cons form) (list 'cons (skeleton (cadr form)) (skeleton (caddr form))))
        (else '?)))

(define (unknowns form rest)
  (cond ((constant? form) rest)
        ((call-of? 'cons form) (unknowns (cadr form) (unknowns (caddr form) rest)))
        (else (cons form rest))))

(define (unknowns-of forms)
  (if (null? forms) '() (unknowns (car forms) (unknowns-of (cdr forms)))))

(define (numbered prefix number)
  (string->symbol (string-append prefix (number->string number))))

;; Skeletons with a new variable for each `?`.
(define (fill-in skeletons)
  (let ((count 0))
    (define (fill form)
      (cond ((eq? form '?) (set! count (+ count 1)) (numbered "x" count))
            ((call-of? 'cons form) (cons 'cons (map-in-order fill (cdr form))))
            (else form)))
    (map-in-order fill skeletons)))

;; Calls of the procedures in `points` stay calls, of one version for each skeleton of arguments.
(define (specialise program points name arguments)
  (define versions '())
  (define residual '())
  (define (unfold name arguments)
    (let ((definition (assq name program)))
      (reduce (caddr definition) (map cons (cadr definition) arguments))))
  (define (version-for key)
    (cond ((assoc key versions) => cdr)
          (else (let ((label (numbered "f" (length versions))) (forms (fill-in (cdr key))))
                  (set! versions (cons (cons key label) versions))
                  (let ((body (unfold (car key) forms)))
                    (set! residual (cons (list label (unknowns-of forms) body) residual)))
                  label))))
  (define (call-version name arguments)
    (cons (version-for (cons name (map skeleton arguments))) (unknowns-of arguments)))
  (define (reduce-choice test yes no scope)
    (if (constant? test)
        (reduce (if (constant-value test) yes no) scope)
        (let* ((yes (reduce yes scope)) (no (reduce no scope)))
          (if (equal? yes no) yes (list 'if test yes no)))))
  (define (reduce form scope)
    (cond ((symbol? form) (cdr (assq form scope)))
          ((constant? form) (quoted (constant-value form)))
          ((eq? (car form) 'if) (reduce-choice (reduce (cadr form) scope) (caddr form) (cadddr form) scope))
          (else (let ((operands (map-in-order (lambda (part) (reduce part scope)) (cdr form))))
                  (cond ((assq (car form) operators) => (lambda (entry) (reduce-operation entry operands)))
                        ((memq (car form) points) (call-version (car form) operands))
                        (else (unfold (car form) operands)))))))
  (call-version name arguments)
  residual)

;;; Tidying: a procedure that is called once, and not by itself, is put in the place of that call

(define (occurrences name form)
  (cond ((eq? form name) 1)
        ((or (symbol? form) (constant? form)) 0)
        (else (apply + (map (lambda (part) (occurrences name part)) form)))))

(define (rewrite form change)
  (change (if (or (symbol? form) (constant? form))
              form
              (cons (car form) (map (lambda (part) (rewrite part change)) (cdr form))))))

(define (substitute form bindings)
  (rewrite form (lambda (form)
                  (cond ((symbol? form) (cdr (assq form bindings)))
                        ((and (pair? form) (assq (car form) operators))
                         => (lambda (entry) (reduce-operation entry (cdr form))))
                        (else form)))))

(define (inline callee definition)
  (list (car definition) (cadr definition)
        (rewrite (caddr definition)
                 (lambda (form)
                   (if (call-of? (car callee) form)
                       (substitute (caddr callee) (map cons (cadr callee) (cdr form)))
                       form)))))

(define (tidy program)
  (let next ((done '()) (rest program))
    (if (null? rest)
        done
        (let* ((callee (car rest))
               (uses (lambda (definition) (occurrences (car callee) (caddr definition))))
               (put-in (lambda (definition) (inline callee definition))))
          (if (and (= (uses callee) 0) (= (apply + (map uses (append done (cdr rest)))) 1))
              (next (map put-in done) (map put-in (cdr rest)))
              (next (cons callee done) (cdr rest)))))))

;;; The subject

(define machine
  '((start (code names inputs) (jump (car (car code)) code names inputs))
    (jump (label code names store) (steps (block label code) code names store))
    (block (label code) (if (eq? label (car (car code))) (cdr (car code)) (block label (cdr code))))
    (steps (rest code names store) (step (car (car rest)) (cdr (car rest)) (cdr rest) code names store))
    (step (kind parts rest code names store)
          (if (eq? kind 'set)
              (steps rest code names (update (car parts) (value (second parts) names store) names store))
              (if (eq? kind 'goto)
                  (jump (car parts) code names store)
                  (if (eq? kind 'when)
                      (if (value (car parts) names store)
                          (jump (second parts) code names store)
                          (steps rest code names store))
                      (value (car parts) names store)))))
    (second (items) (car (cdr items)))
    (fetch (name names store) (if (eq? name (car names)) (car store) (fetch name (cdr names) (cdr store))))
    (update (name new names store)
            (if (eq? name (car names))
                (cons new (cdr store))
                (cons (car store) (update name new (cdr names) (cdr store)))))
    (value (form names store)
           (if (symbol? form)
               (fetch form names store)
               (if (pair? form)
                   (operate (car form) (value (second form) names store)
                            (value (second (cdr form)) names store))
                   form)))
    (operate (name a b)
             (if (eq? name '+) (+ a b)
                 (if (eq? name '-) (- a b)
                     (if (eq? name '*) (* a b)
                         (if (eq? name '<) (< a b) (if (eq? name '=) (= a b) (rest a b)))))))))

;; Adds up the primes below n.
(define primes
  '((outer (when (< n 3) done) (set n (- n 1)) (set d (+ (- n n) 2)) (goto inner))
    (inner (when (< n (* d d)) prime) (when (= (rest n d) 0) outer) (goto onwards))
    (onwards (set d (+ (* d 1) 1)) (goto inner))
    (prime (set sum (+ sum n)) (set count (+ (+ count 2) -1)) (goto outer))
    (done (return (+ (* sum 100) count)))))

(define (run)
  (let* ((names '(n d sum count))
         (arguments (list (quoted primes) (quoted names) '(cons n (cons d (cons sum (cons count '()))))))
         (compiled (car (tabulate 10 (lambda (round)
                                       (tidy (specialise machine '(jump) 'start arguments)))))))
    (list (length compiled)
          (execute compiled 'f0 '(30 0 0 0))
          (execute machine 'start (list primes names '(8 0 0 0))))))

(benchmark "partial-evaluator" 30 '(3 12910 1704) run)
