;; R7RS 5.2 and 5.6: libraries and imports.
(define-library (example counter)
  (export (rename next! tick!) twice)
  (import (scheme base))
  (cond-expand (r7rs (begin (define count 0))) (else))
  (begin
    (define (next!) (set! count (+ count 1)) count)
    (define-syntax twice (syntax-rules () ((_) (begin (next!) (next!)))))))

(define-library (example user)
  (export use)
  (import (only (scheme base) define) (example counter))
  (begin (define (use) (tick!))))

(import (except (scheme base) map)
        (rename (only (scheme base) map) (map each))
        (prefix (scheme write) io:)
        (example counter)
        (example user))

(define count 'mine)
(define (map . arguments) 'redefined)
(define (reverse list) 'redefined)
(io:write (list (tick!) (twice) (use) count)) ;=> (1 3 4 mine)
(newline)
(io:write (list (map) (each + '(1 2) '(3 4) '(5 6)) (vector-map - #(1)))) ;=> (redefined (9 12) #(-1))
(newline)
