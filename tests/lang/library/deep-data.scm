;; Data too deep, too long or too tangled for recursion.
;; stress: 20
;; stress-args: 300
(include "../support/check.scm")

(define depth (size-or 50000))
(define-record-type node (make-node next) node? (next next set-next!))
(define (nest wrap core) (do ((level 0 (+ level 1)) (data core (wrap data))) ((= level depth) data)))
(define (count-up) (do ((n depth (- n 1)) (items '() (cons n items))) ((= n 0) items)))
(define (ring-of items) (set-cdr! (list-tail items (- (length items) 1)) items) items)
(define (doubled times) (if (= times 0) '() (let ((half (doubled (- times 1)))) (cons half half))))

(check (map (lambda (wrap) (list (equal? (nest wrap 1) (nest wrap 1)) (equal? (nest wrap 1) (nest wrap 2))))
            (list list vector newbox (lambda (data) (cons data "tail"))))
       ((#t #f) (#t #f) (#t #f) (#t #f))
       (equal? (ring-of (count-up)) (ring-of (append (count-up) (count-up)))) #t
       (equal? (ring-of (count-up)) (ring-of (append (count-up) '(1)))) #f
       (equal? (doubled 200) (doubled 200)) #t
       (let ((left (make-vector depth)) (right (make-vector depth)))
         (vector-fill! left left)
         (vector-fill! right right)
         (and (equal? left right) (= (hash left) (hash right))))
       #t
       (= (hash (nest list 1)) (hash (nest list 1))) #t)

(check (let ((data (nest (lambda (inner) (vector (list inner))) 'core))) (equal? (parsed (written data)) data)) #t
       (let ((ring (ring-of (count-up)))) (equal? (parsed (written ring)) ring)) #t
       (equal? (parsed (output-of write-shared (doubled 200))) (doubled 200)) #t
       (- (string-length (written (nest make-node 1))) (* depth (string-length "#<node next: >"))) 1
       (let ((node (make-node 1))) (set-next! node node) (written node)) "#0=#<node next: #0#>")

(check (= (apply + (map - (count-up))) (- (apply + (count-up)))) #t
       (equal? (map - (count-up) (count-up)) (make-list depth 0)) #t
       (equal? (vector->list (vector-map values (list->vector (count-up)))) (list-copy (count-up))) #t)
(check-error (map - (ring-of (count-up))) "list"
             (map + (ring-of (list 1)) (ring-of (list 2))) "list"
             (apply + (ring-of (count-up))) "list")

(report) ;=> ok
