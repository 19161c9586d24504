;; SRFI 1: making lists, testing them, and taking them apart. The procedures that may reuse their
;; argument's pairs do so only where programs rely on it: append!, take! and their kin.

(define (%need-list who items)
  (if (list? items) items (%expected who "a list" items)))

(define (%need-count who count)
  (if (and (exact-integer? count) (>= count 0)) count (%expected who "a count" count)))

(define (xcons tail head) (cons head tail))

(define (cons* first . others)
  (let join ((first first) (others others))
    (if (null? others) first (cons first (join (car others) (cdr others))))))

(define (list-tabulate count make)
  (do ((index (- (%need-count 'list-tabulate count) 1) (- index 1))
       (items '() (cons (make index) items)))
      ((< index 0) items)))

(define (circular-list . items)
  (if (null? items) items (append! items items)))

(define iota
  (case-lambda
    ((count) (iota count 0 1))
    ((count start) (iota count start 1))
    ((count start step)
     (list-tabulate (%need-count 'iota count) (lambda (index) (+ start (* index step)))))))

(define proper-list? list?)

(define (circular-list? object)
  (let race ((slow object) (fast object))
    (and (pair? fast) (pair? (cdr fast))
         (or (eq? (cdr slow) (cddr fast)) (race (cdr slow) (cddr fast))))))

(define (dotted-list? object) (not (or (list? object) (circular-list? object))))

(define (not-pair? object) (not (pair? object)))

(define (null-list? items) (not (%more? 'null-list? items)))

(define (%more? who items)
  (cond ((pair? items) #t)
        ((null? items) #f)
        (else (%expected who "a list" items))))

(define (list= same? . lists)
  (or (null? lists)
      (every (lambda (left right)
               (or (eq? left right) (and (= (length left) (length right)) (every same? left right) #t)))
             lists (cdr lists))))

(define (%element who items index)
  (let skip ((rest items) (left index))
    (cond ((not (pair? rest)) (%expected who (if (= index 0) "a pair" "a longer list") items))
          ((= left 0) (car rest))
          (else (skip (cdr rest) (- left 1))))))

(define (first items) (if (pair? items) (car items) (%element 'first items 0)))
(define (second items) (%element 'second items 1))
(define (third items) (%element 'third items 2))
(define (fourth items) (%element 'fourth items 3))
(define (fifth items) (%element 'fifth items 4))
(define (sixth items) (%element 'sixth items 5))
(define (seventh items) (%element 'seventh items 6))
(define (eighth items) (%element 'eighth items 7))
(define (ninth items) (%element 'ninth items 8))
(define (tenth items) (%element 'tenth items 9))

(define (car+cdr pair) (values (car pair) (cdr pair)))

(define (%split who items count receiver)
  (let loop ((rest items) (left (%need-count who count)) (taken '()))
    (cond ((= left 0) (receiver (reverse taken) rest))
          ((pair? rest) (loop (cdr rest) (- left 1) (cons (car rest) taken)))
          (else (%expected who "a longer list" items)))))

(define (take items count) (%split 'take items count (lambda (head tail) head)))

(define (drop items count)
  (do ((rest items (cdr rest)) (left (%need-count 'drop count) (- left 1)))
      ((= left 0) rest)
    (unless (pair? rest) (%expected 'drop "a longer list" items))))

(define (split-at items count) (%split 'split-at items count values))

(define (%pair-count who items)
  (when (circular-list? items) (%expected who "a list that ends" items))
  (do ((rest items (cdr rest)) (count 0 (+ count 1))) ((not (pair? rest)) count)))

(define (take-right items count) (drop items (%pair-count 'take-right (drop items count))))

(define (drop-right items count) (take items (%pair-count 'drop-right (drop items count))))

(define (take! items count)
  (cond ((eqv? count 0) '())
        (else (set-cdr! (drop items (- count 1)) '()) items)))

(define (drop-right! items count) (take! items (%pair-count 'drop-right! (drop items count))))

(define (split-at! items count)
  (let ((tail (drop items count)))
    (values (take! items count) tail)))

(define (last-pair items)
  (unless (pair? items) (%expected 'last-pair "a pair" items))
  (drop items (- (%pair-count 'last-pair items) 1)))

(define (last items)
  (if (pair? items) (car (last-pair items)) (%expected 'last "a pair" items)))

(define (length+ items) (and (not (circular-list? items)) (length items)))

(define (append! . lists)
  (fold-right (lambda (head tail)
                (cond ((null? head) tail)
                      (else (set-cdr! (last-pair head) tail) head)))
              (if (null? lists) '() (last lists))
              (if (null? lists) '() (drop-right lists 1))))

(define (concatenate lists) (reduce-right append '() lists))

(define (concatenate! lists) (reduce-right append! '() lists))

(define reverse! reverse)

(define (append-reverse head tail) (fold cons tail head))

(define append-reverse! append-reverse)

(define (zip first . others) (apply map list first others))

(define (unzip1 rows) (map first rows))
(define (unzip2 rows) (values (map first rows) (map second rows)))
(define (unzip3 rows) (values (map first rows) (map second rows) (map third rows)))
(define (unzip4 rows) (values (map first rows) (map second rows) (map third rows) (map fourth rows)))

(define (unzip5 rows)
  (values (map first rows) (map second rows) (map third rows) (map fourth rows) (map fifth rows)))
