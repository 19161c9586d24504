#lang racket/base
;; Debian has no sicp package, so this stands in for #lang sicp: Racket's own R5RS, a few names
;; more, and top-level values that print in the style of `write`.
(module report racket/base
  (require r5rs)
  (provide (except-out (all-from-out r5rs) #%module-begin)))
(require (only-in racket/base [define-syntax-rule rule] [define-values several] [#%app call])
         'report)
(provide (all-from-out 'report) (rename-out [whole-file #%module-begin])
         error true false nil the-empty-stream stream-null? inc dec cons-stream)

(several (true false nil the-empty-stream stream-null? inc dec) (values #t #f '() '() null? add1 sub1))
(rule (cons-stream head tail) (cons head (delay tail)))
(rule (whole-file . forms)
      (#%module-begin (call print-as-expression #f) (call print-mpair-curly-braces #f) . forms))
