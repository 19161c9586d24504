;; How values without a written form are shown.
;; flags: --print
(define-record-type <point> (make-point x y) point? (x point-x) (y point-y))
(define (named) 1)
(make-point 1 "two")                      ;=> #<point x: 1 y: "two">
(list car named map (lambda () 1))        ;=> (#<procedure car> #<procedure named> #<procedure map> #<procedure>)
(list (delay 1) (if #f #f) (eof-object))  ;=> (#<promise> #<unspecified> #<eof>)
(list (current-output-port) (newbox 'a))  ;=> (#<port> #<box a>)
(guard (e (#t e)) (error "bad" 1 "two"))  ;=> #<error "bad" (1 "two")>
(values 1 2)                              ;=> 1
                                          ;=> 2
