;; SRFI 1: deleting, association lists, and lists as sets.

(define (%equivalence who optional) (if (null? optional) equal? (%optional who optional)))

(define (delete item items . compare)
  (let ((same? (%equivalence 'delete compare)))
    (remove (lambda (other) (same? item other)) (%need-list 'delete items))))

;; A table makes this linear for the equivalences that have one.
(define (delete-duplicates items . compare)
  (let ((same? (%equivalence 'delete-duplicates compare)))
    (%need-list 'delete-duplicates items)
    (if (memq same? (list eq? eqv? equal?))
        (let ((seen (%make-table (eq? same? equal?))))
          (filter (lambda (item) (and (not (%table-ref seen item #f)) (%table-set! seen item #t))) items))
        (reverse (apply lset-adjoin same? '() items)))))

(define delete! delete)
(define delete-duplicates! delete-duplicates)

(define (alist-cons key value entries) (cons (cons key value) entries))

(define (alist-copy entries)
  (map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry)) entries))

(define (alist-delete key entries . compare)
  (let ((same? (%equivalence 'alist-delete compare)))
    (remove (lambda (entry) (same? key (car entry))) entries)))

(define alist-delete! alist-delete)

(define (%subset? same? left right) (every (lambda (item) (and (member item right same?) #t)) left))

(define (lset<= same? . sets)
  (or (null? sets) (every (lambda (left right) (%subset? same? left right)) sets (cdr sets))))

(define (lset= same? . sets)
  (and (apply lset<= same? sets)
       (apply lset<= (lambda (right left) (same? left right)) (reverse sets))))

(define (lset-adjoin same? set . items)
  (fold (lambda (item set) (if (any (lambda (old) (same? old item)) set) set (cons item set)))
        set items))

(define (lset-union same? . sets)
  (reduce (lambda (set union) (if (null? union) set (apply lset-adjoin same? union set))) '() sets))

(define (lset-intersection same? set . others)
  (filter (lambda (item) (every (lambda (other) (member item other same?)) others)) set))

(define (lset-diff+intersection same? set . others)
  (partition (lambda (item) (not (any (lambda (other) (member item other same?)) others))) set))

(define (lset-difference same? set . others)
  (let-values (((difference shared) (apply lset-diff+intersection same? set others))) difference))

(define (lset-xor same? . sets)
  (reduce (lambda (right left)
            (append-reverse (lset-difference same? left right) (lset-difference same? right left)))
          '() sets))

(define lset-union! lset-union)
(define lset-intersection! lset-intersection)
(define lset-difference! lset-difference)
(define lset-xor! lset-xor)
(define lset-diff+intersection! lset-diff+intersection)
