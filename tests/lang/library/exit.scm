;; exit runs the outstanding dynamic-wind thunks and flushes what was written.
;; exit: 7
;; stderr: \Anote\Z
(display "note" (current-error-port))
(dynamic-wind (lambda () (display "in "))
              (lambda () (exit 7))
              (lambda () (display "out"))) ;=> in out
(display "not reached")
