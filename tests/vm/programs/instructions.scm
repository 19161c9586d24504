;; stress: 97
;; Each inlined primitive answers, or fails, exactly as a call of the primitive does: with operands
;; in registers and as constants, for its value and as a test.
(include "../../lang/support/check.scm")

(define numbers
  (list 0 1 -7 3 (- (expt 2 61) 1) (- (expt 2 61)) (expt 2 61) (+ (expt 2 53) 1) 1/2
        0.0 -0.0 2.5 -4.0 9007199254740992.0 1e-30 1e30 +inf.0 +nan.0 'a))
(define (others)
  (list 0 1 -1 256 1.0 #\a #\b 'a '() #f (list (list 1) 2 3) (cons 1 2) (vector 1 2) (string #\x #\y)
        (bytevector 1 2) (newbox 1)))

(define (same? left right)
  (string=? (written (outcome left)) (written (outcome right))))

;; `constants` says which operands are written into the code.
(define (compare name operands constants)
  (let* ((names (list-tail '(a b c) (- 3 (length operands))))
         (call (cons name (map (lambda (name operand constant) (if constant `',operand name))
                               names operands constants)))
         (primitive (eval name (interaction-environment)))
         (compiled (eval `(cons (lambda ,names ,call) (lambda ,names (if ,call 'yes 'no)))
                         (interaction-environment))))
    (lambda (operands)
      (record-check (and (same? (lambda () (apply (car compiled) operands))
                                (lambda () (apply primitive operands)))
                         (same? (lambda () (apply (cdr compiled) operands))
                                (lambda () (if (apply primitive operands) 'yes 'no))))
                    call operands))))

(define (unary names samples)
  (for-each (lambda (name)
              (let ((try (compare name '(#f) '(#f))))
                (for-each (lambda (a) (try (list a))) samples)))
            names))

(define (binary names samples)
  (for-each
   (lambda (name)
     (let ((plain (compare name '(#f #f) '(#f #f))))
       (for-each (lambda (a)
                   (let ((left (compare name (list a #f) '(#t #f)))
                         (right (compare name (list #f a) '(#f #t))))
                     (for-each (lambda (b) (plain (list a b)) (left (list a b)) (right (list b a)))
                               samples)))
                 samples)))
   names))

(unary '(zero? positive? negative? even? odd? sqrt number? - abs) numbers)
(unary '(car cdr caar cadr cdar cddr caddr cadddr pair? null? not vector? symbol? string? eof-object?
         char? openbox newbox list vector vector-length string-length char->integer)
       (others))
(binary '(+ - * / = < > <= >= quotient remainder modulo eqv? equal?) numbers)
(binary '(eq? eqv? equal? cons char=? char<? vector-ref string-ref bytevector-u8-ref) (others))

(for-each (lambda (name)
            (let ((try (compare name '(#f #f #f) '(#f #f #f))))
              (for-each (lambda (object)
                          (for-each (lambda (index)
                                      (for-each (lambda (item) (try (list object index item)))
                                                '(7 256 #\z)))
                                    '(0 1 2 -1 1.0)))
                        (others))))
          '(vector-set! string-set! bytevector-u8-set! + -))

(report) ;=> ok
