;; A port that a guardian hands back, by itself or inside something else, is still open.
;; skip: nogc
(include "../support/check.scm")

(define guardian (make-guardian))
(define (revived)
  (collect-garbage)
  (collect-garbage)
  (guardian))

(guardian (open-output-file "direct"))
(check (output-port-open? (revived)) #t)

(guardian (list (open-output-file "inner")))
(write 'last-words (car (revived)))
(collect-garbage)
(check (call-with-input-file "inner" read) last-words)

(report) ;=> ok
