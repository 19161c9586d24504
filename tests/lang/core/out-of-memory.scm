;; flags: --heap=2M
;; stress: 49999
;; exit: 3
;; stderr: out of memory
(display "before") (newline)
(let grow ((l '())) (grow (cons l l)))
;=> before
