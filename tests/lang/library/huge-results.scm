;; A result that cannot fit is an error that a program can catch, and it comes at once.
;; flags: --heap=2M
(include "../support/check.scm")

(check-error (expt 7 (expt 10 12)) "out of memory"
             (expt 7 (expt 10 30)) "out of memory"
             (expt 2/3 (- (expt 10 8))) "out of memory"
             (string->number "#e1e99999999999999999999") "out of memory"
             (make-vector (expt 2 60)) "out of memory"
             (make-vector (expt 10 30)) "out of memory"
             (make-string (expt 2 31)) "out of memory"
             (make-bytevector (expt 2 61)) "out of memory"
             (make-list (expt 10 12)) "out of memory"
             (output-of write-simple '#0=(1 . #0#)) "out of memory"
             (read-line (open-input-file "/dev/zero")) "out of memory"
             (read-bytevector (expt 10 12) (open-binary-input-file "/dev/zero")) "out of memory"
             (let grow ((number 3)) (grow (* number number))) "out of memory")

(check (map string->number '("1e99999999999999999999" "1e-99999999999999999999" "#e0e99999999999999")) (+inf.0 0.0 0)
       (read-string (expt 10 30) (open-input-string "short")) "short"
       (string-length (number->string (expt 7 100))) 85)

(report) ;=> ok
