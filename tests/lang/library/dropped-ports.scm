;; Dropped ports give back their descriptors, here more than the runner lets a process hold.
;; skip: nogc
;; stress-args: 50
(include "../support/check.scm")

(define (open-descriptors)
  (length (filter (lambda (n) (file-exists? (string-append "/proc/self/fd/" (number->string n))))
                  (do ((n 0 (+ n 1)) (all '() (cons n all))) ((= n 100) all)))))

(define before (open-descriptors))
(define kept (open-input-file "/dev/null"))
(do ((count 0 (+ count 1))) ((= count (size-or 1000)))
  (open-input-file "/dev/null"))
(collect-garbage)
(check (- (open-descriptors) before) 1
       (eof-object? (read-char kept)) #t)

(report) ;=> ok
