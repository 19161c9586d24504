;; Procedures that call other procedures on the elements of lists. None builds its result by
;; mutation, so a continuation may return into one twice.

(define (map procedure first . others)
  (cond ((null? others) (%map-1 procedure first 1000))
        ((null? (cdr others)) (%map-2 procedure first (car others) 1000))
        (else (%map-n procedure (cons first others)))))

;; Recursion, two elements to a call, is the fastest way to build a short list. After `depth` calls
;; a loop takes over, which needs no stack.
(define (%map-1 procedure items depth)
  (cond ((not (pair? items)) (if (null? items) '() (%expected 'map "a list" items)))
        ((eq? depth 0)
         (unless (list? items) (%expected 'map "a list" items))
         (let loop ((items items) (results '()))
           (if (pair? items)
               (let ((result (procedure (car items))))
                 (loop (cdr items) (cons result results)))
               (reverse results))))
        (else
         (let* ((first (procedure (car items)))
                (rest (cdr items)))
           (cond ((pair? rest)
                  (let ((second (procedure (car rest))))
                    (cons first (cons second (%map-1 procedure (cdr rest) (- depth 1))))))
                 ((null? rest) (list first))
                 (else (%expected 'map "a list" rest)))))))

(define (%map-2 procedure left right depth)
  (cond ((not (and (pair? left) (pair? right)))
         (if (or (null? left) (null? right)) '() (%expected 'map "a list" (if (pair? left) right left))))
        ((eq? depth 0) (%map-n procedure (list left right)))
        (else (let ((result (procedure (car left) (car right))))
                (cons result (%map-2 procedure (cdr left) (cdr right) (- depth 1)))))))

(define (%map-n procedure lists)
  (unless (let any ((rest lists)) (and (pair? rest) (or (list? (car rest)) (any (cdr rest)))))
    (%expected 'map "a list that ends" (car lists)))
  (let loop ((lists lists) (results '()))
    (if (%all-pairs? 'map lists)
        (let ((result (apply procedure (%cars lists))))
          (loop (%cdrs lists) (cons result results)))
        (reverse results))))

(define (%all-pairs? who lists)
  (cond ((null? lists) #t)
        ((pair? (car lists)) (%all-pairs? who (cdr lists)))
        ((null? (car lists)) #f)
        (else (%expected who "a list" (car lists)))))

(define (%cars lists)
  (if (null? lists) '() (cons (car (car lists)) (%cars (cdr lists)))))

(define (%cdrs lists)
  (if (null? lists) '() (cons (cdr (car lists)) (%cdrs (cdr lists)))))

(define (for-each procedure first . others)
  (cond ((null? others)
         (let loop ((items first))
           (cond ((pair? items) (procedure (car items)) (loop (cdr items)))
                 ((not (null? items)) (%expected 'for-each "a list" items)))))
        ((null? (cdr others))
         (let loop ((left first) (right (car others)))
           (cond ((and (pair? left) (pair? right))
                  (procedure (car left) (car right))
                  (loop (cdr left) (cdr right)))
                 ((not (or (null? left) (null? right)))
                  (%expected 'for-each "a list" (if (pair? left) right left))))))
        (else
         (let loop ((lists (cons first others)))
           (when (%all-pairs? 'for-each lists)
             (apply procedure (%cars lists))
             (loop (%cdrs lists)))))))

(define (member item items . compare)
  (if (null? compare)
      (%member item items)
      (let ((same? (%optional 'member compare)))
        (%find-tail 'member (lambda (element) (same? item element)) items))))

(define (assoc key entries . compare)
  (if (null? compare)
      (%assoc key entries)
      (let* ((same? (%optional 'assoc compare))
             (tail (%find-tail 'assoc (lambda (entry) (same? key (car entry))) entries)))
        (and tail (car tail)))))

;; `mark` jumps ahead after 1, 2, 4... steps, so a circular list comes back to it.
(define (%find-tail who wanted? items)
  (let loop ((rest items) (mark items) (steps 1) (next-jump 1))
    (cond ((not (pair? rest)) (if (null? rest) #f (%expected who "a list" items)))
          ((wanted? (car rest)) rest)
          ((eq? (cdr rest) mark) (%expected who "a list" items))
          ((eq? steps next-jump) (loop (cdr rest) (cdr rest) (+ steps 1) (+ steps steps)))
          (else (loop (cdr rest) mark (+ steps 1) next-jump)))))

;; The one optional argument in a rest list that is not empty.
(define (%optional who arguments)
  (if (null? (cdr arguments))
      (car arguments)
      (error (string-append (symbol->string who) ": too many arguments:") (cdr arguments))))

(define (filter keep? items)
  (unless (list? items) (%expected 'filter "a list" items))
  (let loop ((items items) (kept '()))
    (cond ((not (pair? items)) (reverse kept))
          ((keep? (car items)) (loop (cdr items) (cons (car items) kept)))
          (else (loop (cdr items) kept)))))
