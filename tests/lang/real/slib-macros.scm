;; SLIB's macro systems, which are sizeable programs, and libraries that use the native macros.
;; stress: 50000
(include "../support/check.scm" "../support/slib.scm")

(for-each require '(yasos fluid-let srfi-1 srfi-2 macros-that-work syntax-case))

(define swap
  '(let-syntax ((swap! (syntax-rules () ((swap! a b) (let ((t a)) (set! a b) (set! b t))))))
     (let ((t 1) (u 2)) (swap! t u) (list t u))))

(check (macwork:eval swap) (2 1)
       (syncase:eval swap) (2 1)
       (fold + 0 (iota 5)) 10
       (macro:eval '(begin (define-operation (area shape)) (area (object ((area self) 12))))) 12)

(report) ;=> ok
