;; SRFI 1: folding, mapping, filtering and searching.

;; The elements of several lists as one list of rows, which ends with the shortest.
(define (%rows first others) (apply map list first others))

(define (fold combine result first . others)
  (if (null? others)
      (do ((rest (%need-list 'fold first) (cdr rest)) (result result (combine (car rest) result)))
          ((null? rest) result))
      (fold (lambda (row result) (apply combine (append row (list result))))
            result (%rows first others))))

(define (fold-right combine result first . others)
  (if (null? others)
      (fold combine result (reverse (%need-list 'fold-right first)))
      (fold-right (lambda (row result) (apply combine (append row (list result))))
                  result (%rows first others))))

;; A circular list has endless tails, so the rows decide how many are taken.
(define (%tail-lists lists)
  (let ((count (length (%rows (car lists) (cdr lists)))))
    (map (lambda (items)
           (do ((rest items (cdr rest)) (left count (- left 1)) (tails '() (cons rest tails)))
               ((= left 0) (reverse tails))))
         lists)))

(define (pair-fold combine result first . others)
  (apply fold combine result (%tail-lists (cons first others))))

(define (pair-fold-right combine result first . others)
  (apply fold-right combine result (%tail-lists (cons first others))))

(define (pair-for-each visit first . others) (apply for-each visit (%tail-lists (cons first others))))

(define (reduce combine identity items)
  (if (null? (%need-list 'reduce items)) identity (fold combine (car items) (cdr items))))

(define (reduce-right combine identity items)
  (reduce combine identity (reverse (%need-list 'reduce-right items))))

(define (unfold stop? element next seed . make-tail)
  (let loop ((seed seed) (items '()))
    (if (stop? seed)
        (append-reverse items (if (null? make-tail) '() ((%optional 'unfold make-tail) seed)))
        (let ((item (element seed)))
          (loop (next seed) (cons item items))))))

(define (unfold-right stop? element next seed . tail)
  (let loop ((seed seed) (items (if (null? tail) '() (%optional 'unfold-right tail))))
    (if (stop? seed)
        items
        (let ((item (element seed)))
          (loop (next seed) (cons item items))))))

(define (append-map procedure first . others) (concatenate (apply map procedure first others)))
(define append-map! append-map)
(define map! map)
(define map-in-order map)

(define (filter-map procedure first . others) (filter values (apply map procedure first others)))

(define (count wanted? first . others) (length (apply filter-map wanted? first others)))

(define (partition wanted? items)
  (let loop ((rest (%need-list 'partition items)) (in '()) (out '()))
    (cond ((null? rest) (values (reverse in) (reverse out)))
          ((wanted? (car rest)) (loop (cdr rest) (cons (car rest) in) out))
          (else (loop (cdr rest) in (cons (car rest) out))))))

(define (remove unwanted? items)
  (filter (lambda (item) (not (unwanted? item))) (%need-list 'remove items)))

(define filter! filter)
(define partition! partition)
(define remove! remove)

(define (find wanted? items)
  (let ((tail (%find-tail 'find wanted? items)))
    (and tail (car tail))))

(define (find-tail wanted? items) (%find-tail 'find-tail wanted? items))

(define (span wanted? items)
  (let loop ((rest items) (taken '()))
    (if (and (%more? 'span rest) (wanted? (car rest)))
        (loop (cdr rest) (cons (car rest) taken))
        (values (reverse taken) rest))))

(define (break unwanted? items) (span (lambda (item) (not (unwanted? item))) items))

(define (take-while wanted? items)
  (let-values (((head tail) (span wanted? items))) head))

(define (drop-while unwanted? items)
  (or (%find-tail 'drop-while (lambda (item) (not (unwanted? item))) items) '()))

(define span! span)
(define break! break)
(define take-while! take-while)

(define (any test first . others)
  (if (null? others)
      (let loop ((rest first))
        (and (%more? 'any rest)
             (if (null? (cdr rest)) (test (car rest)) (or (test (car rest)) (loop (cdr rest))))))
      (let loop ((lists (cons first others)))
        (and (%all-pairs? 'any lists) (or (apply test (%cars lists)) (loop (%cdrs lists)))))))

(define (every test first . others)
  (if (null? others)
      (let loop ((rest first))
        (or (not (%more? 'every rest))
            (if (null? (cdr rest)) (test (car rest)) (and (test (car rest)) (loop (cdr rest))))))
      (let loop ((lists (cons first others)) (result #t))
        (if (and result (%all-pairs? 'every lists))
            (loop (%cdrs lists) (apply test (%cars lists)))
            result))))

(define (list-index test first . others)
  (let loop ((lists (cons first others)) (index 0))
    (and (%all-pairs? 'list-index lists)
         (if (apply test (%cars lists)) index (loop (%cdrs lists) (+ index 1))))))
