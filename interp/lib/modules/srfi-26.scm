;; SRFI 26: procedures with some of their arguments filled in.

(define-syntax cut
  (syntax-rules ()
    ((_ part more ...) (%cut #f (part more ...) () () ()))))

(define-syntax cute
  (syntax-rules ()
    ((_ part more ...) (%cut #t (part more ...) () () ()))))

;; (%cut evaluate-now? parts bindings parameters call)
(define-syntax %cut
  (syntax-rules (<> <...>)
    ((_ now () bindings parameters (operator . operands))
     (let bindings (lambda parameters ((begin operator) . operands))))
    ((_ now (<...>) bindings (parameter ...) (part ...))
     (let bindings (lambda (parameter ... . rest) (apply part ... rest))))
    ((_ now (<> . more) bindings (parameter ...) (part ...))
     (%cut now more bindings (parameter ... slot) (part ... slot)))
    ((_ #t (next . more) (binding ...) parameters (part ...))
     (%cut #t more (binding ... (value next)) parameters (part ... value)))
    ((_ #f (next . more) bindings parameters (part ...))
     (%cut #f more bindings parameters (part ... next)))))
