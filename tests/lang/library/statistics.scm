;; Boxes and (gc-stats).
(include "../support/check.scm")

(define (statistic name) (cdr (assq name (gc-stats))))
(define before (statistic 'allocated-bytes))
(define ballast (make-vector 10000 0))
(collect-garbage)

(check (<= 80000 (- (statistic 'allocated-bytes) before)) #t
       (<= 80000 (statistic 'heap-bytes) (statistic 'peak-heap-bytes) (statistic 'heap-limit)) #t
       (symbol? (statistic 'collector)) #t
       (or (eq? (statistic 'collector) 'nogc) (<= 1 (statistic 'full-collections) (statistic 'collections))) #t)

(check (let ((box (newbox 1))) (list (setbox box 2) (openbox box) (box? box) (box? 2))) (2 2 #t #f)
       (equal? (newbox '(1)) (newbox (list 1))) #t
       (let ((box (newbox 0))) (setbox box (list box)) (written box)) "#0=#<box (#0#)>")
(check-error (openbox 1) "openbox: expected a box")

(report) ;=> ok
