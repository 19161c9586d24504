;; Procedures that call other procedures on the elements of vectors and strings.

;; Results gather in a list, so that a second return from `procedure` cannot change the first.
(define (vector-map procedure vector . others)
  (unless (vector? vector) (%expected 'vector-map "a vector" vector))
  (if (null? others)
      (let loop ((index 0) (results '()))
        (if (< index (vector-length vector))
            (let ((result (procedure (vector-ref vector index))))
              (loop (+ index 1) (cons result results)))
            (%reverse->vector results)))
      (list->vector (apply map procedure (vector->list vector) (map vector->list others)))))

(define (vector-for-each procedure vector . others)
  (unless (vector? vector) (%expected 'vector-for-each "a vector" vector))
  (if (null? others)
      (do ((index 0 (+ index 1))) ((= index (vector-length vector)))
        (procedure (vector-ref vector index)))
      (%for-each-index procedure (cons vector others) vector-length vector-ref)))

(define (string-map procedure string . others)
  (unless (string? string) (%expected 'string-map "a string" string))
  (list->string (apply map procedure (string->list string) (map string->list others))))

(define (string-for-each procedure string . others)
  (unless (string? string) (%expected 'string-for-each "a string" string))
  (if (null? others)
      (do ((index 0 (+ index 1))) ((= index (string-length string)))
        (procedure (string-ref string index)))
      (%for-each-index procedure (cons string others) string-length string-ref)))

(define (%for-each-index procedure sequences length-of element-of)
  (let ((end (apply min (map length-of sequences))))
    (do ((index 0 (+ index 1))) ((= index end))
      (apply procedure (map (lambda (sequence) (element-of sequence index)) sequences)))))
