;; Keeps about 240 MiB of pairs, drops nine lists in ten, and goes on allocating. Prints, as JSON,
;; the resident size before the drop and after each of the next three full collections.
(import (scheme base) (scheme write) (scheme file) (scheme read))

(cond-expand
  (guile (import (rename (only (guile) gc) (gc collect-garbage))))
  (else (import (only (midden) collect-garbage))))

(define (resident-kib)
  (call-with-input-file "/proc/self/status"
    (lambda (port)
      (let loop ((line (read-line port)))
        (if (string=? (substring line 0 (min 6 (string-length line))) "VmRSS:")
            (read (open-input-string (substring line 6 (string-length line))))
            (loop (read-line port)))))))

(define lists (vector-map (lambda (length) (make-list length 0)) (make-vector 1000 10000)))

(define scratch #f)

(define (resident-after-collection)
  (collect-garbage)
  (do ((left 2000 (- left 1))) ((= left 0) (resident-kib))
    (set! scratch (make-list 1000 0))))

(display "{\"before_kib\": ")
(display (resident-after-collection))

(do ((index 0 (+ index 1))) ((= index (vector-length lists)))
  (unless (= (remainder index 10) 0)
    (vector-set! lists index #f)))

(do ((collection 1 (+ collection 1))) ((> collection 3))
  (for-each display (list ", \"after_" collection "_kib\": " (resident-after-collection))))
(display "}")
(newline)

(unless (= (length (vector-ref lists 990)) 10000)
  (error "a list that was kept is damaged"))
