;; SRFI 95: stable sorting of lists, vectors and strings.

(define (%elements who sequence)
  (cond ((list? sequence) sequence)
        ((vector? sequence) (vector->list sequence))
        ((string? sequence) (string->list sequence))
        (else (%expected who "a list or a vector" sequence))))

;; Calls `order` on the lists so that a key is taken only once from each element.
(define (%by-key who order less? optional . lists)
  (%check-procedures who less?)
  (if (null? optional)
      (apply order less? lists)
      (let ((key (%optional who optional)))
        (map cdr (apply order
                        (lambda (left right) (less? (car left) (car right)))
                        (map (lambda (items) (map (lambda (item) (cons (key item) item)) items))
                             lists))))))

(define (%merge less? left right)
  (let loop ((left left) (right right) (merged '()))
    (cond ((null? left) (srfi-1:append-reverse merged right))
          ((null? right) (srfi-1:append-reverse merged left))
          ((less? (car right) (car left)) (loop left (cdr right) (cons (car right) merged)))
          (else (loop (cdr left) right (cons (car left) merged))))))

(define (%sort less? items)
  (let first-of ((count (length items)) (items items))
    (case count
      ((0) '())
      ((1) (list (car items)))
      (else (let ((half (quotient count 2)))
              (%merge less? (first-of half items) (first-of (- count half) (list-tail items half))))))))

(define (sorted? sequence less? . key)
  (let* ((items (%elements 'sorted? sequence))
         (keys (if (null? key) items (map (%optional 'sorted? key) items))))
    (or (null? keys) (not (srfi-1:any less? (cdr keys) keys)))))

(define (merge left right less? . key)
  (%by-key 'merge %merge less? key (%elements 'merge left) (%elements 'merge right)))

(define merge! merge)

(define (sort sequence less? . key)
  (let ((items (%by-key 'sort %sort less? key (%elements 'sort sequence))))
    (cond ((vector? sequence) (list->vector items))
          ((string? sequence) (list->string items))
          (else items))))

(define (sort! sequence less? . key)
  (let ((sorted (apply sort sequence less? key)))
    (cond ((vector? sequence) (vector-copy! sequence 0 sorted))
          ((string? sequence) (string-copy! sequence 0 sorted))
          (else (do ((place sequence (cdr place)) (rest sorted (cdr rest))) ((null? rest))
                  (set-car! place (car rest)))))
    sequence))
