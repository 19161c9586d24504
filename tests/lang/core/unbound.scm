;; exit: 1
;; stderr: unbound.scm:5:12: .*\by\b
(if (= 1 1) (let ((y 0)) (display y)) (let ((y 1)) (display y)))
(newline)
(display   y)
;=> 0
