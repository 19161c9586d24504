;; Racket's hash tables and sets. A mutable table holds one of the core's. An immutable one holds a
;; digital search tree, whose nodes are #(key value hash left right): a key lies on the path that
;; the bits of its hash spell, so an update copies only that path.

(define %hash (%make-record-type '%hash '(kind table tree count)))
(define (hash? object) (%record? object %hash))
(define (%kind who table) (%record-ref table %hash 0 who))
(define (%table who table) (%record-ref table %hash 1 who))
(define (%tree table) (%record-ref table %hash 2 'hash))
(define (immutable? object) (and (hash? object) (not (%table 'immutable? object))))

(define (%mutable kind entries)
  (let ((table (%new-hash kind (%make-table (eq? kind 'hash)))))
    (for-each (lambda (entry) (hash-set! table (car entry) (cdr entry))) entries)
    table))

(define (%immutable kind entries)
  (foldl (lambda (entry table) (hash-set table (car entry) (cdr entry))) (%new-hash kind #f) entries))

(define (%pair-up items)
  (cond ((null? items) '())
        ((null? (cdr items)) (raise-arguments-error 'hash "key does not have a value" "key" (car items)))
        (else (cons (cons (car items) (cadr items)) (%pair-up (cddr items))))))

(define (make-hash [entries '()]) (%mutable 'hash entries))
(define (make-hasheq [entries '()]) (%mutable 'hasheq entries))
(define (make-hasheqv [entries '()]) (%mutable 'hasheqv entries))
(define (make-immutable-hash [entries '()]) (%immutable 'hash entries))
(define (make-immutable-hasheq [entries '()]) (%immutable 'hasheq entries))
(define (hash . items) (%immutable 'hash (%pair-up items)))
(define (hasheq . items) (%immutable 'hasheq (%pair-up items)))
(define (hasheqv . items) (%immutable 'hasheqv (%pair-up items)))
(define-syntax #%hash (syntax-rules () ((_ entries) (%immutable 'hash 'entries))))
(define-syntax #%hasheq (syntax-rules () ((_ entries) (%immutable 'hasheq 'entries))))
(define-syntax #%hasheqv (syntax-rules () ((_ entries) (%immutable 'hasheqv 'entries))))
(define equal-hash-code scheme:hash)

(define (%hash-of table key) (if (eq? (%kind 'hash table) 'hash) (scheme:hash key) (hash-by-identity key)))

(define (%holds-key? table node key code)
  (and (eq? (vector-ref node 2) code)
       (if (eq? (%kind 'hash table) 'hash) (scheme:equal? (vector-ref node 0) key) (eqv? (vector-ref node 0) key))))

(define (%with node slot part)
  (let ((copy (vector-copy node)))
    (vector-set! copy slot part)
    copy))

;; The tree with the key's node, or #f where it would be, replaced by what `change` makes of it.
(define (%rebuild table key change)
  (let ((code (%hash-of table key)))
    (let descend ((node (%tree table)) (bits code))
      (if (or (not node) (%holds-key? table node key code))
          (change node code)
          (let ((side (if (odd? bits) 4 3)))
            (%with node side (descend (vector-ref node side) (quotient bits 2))))))))

;; Any descendant may take a node's place, since its path passes through there.
(define (%without-root node)
  (let* ((side (if (vector-ref node 3) 3 4))
         (heir (vector-ref node side)))
    (and heir
         (%with (vector (vector-ref heir 0) (vector-ref heir 1) (vector-ref heir 2)
                        (vector-ref node 3) (vector-ref node 4))
                side (%without-root heir)))))

;; No program can hold the record type, so it stands for a missing value.
(define (%lookup who table key)
  (if (%table who table)
      (%table-ref (%table who table) key %hash)
      (let ((code (%hash-of table key)))
        (let descend ((node (%tree table)) (bits code))
          (cond ((not node) %hash)
                ((%holds-key? table node key code) (vector-ref node 1))
                (else (descend (vector-ref node (if (odd? bits) 4 3)) (quotient bits 2))))))))

(define (hash-has-key? table key) (not (eq? (%lookup 'hash-has-key? table key) %hash)))

(define (hash-ref table key [default %hash])
  (let ((value (%lookup 'hash-ref table key)))
    (cond ((not (eq? value %hash)) value)
          ((eq? default %hash) (raise-arguments-error 'hash-ref "no value found for key" "key" key))
          ((procedure? default) (default))
          (else default))))

(define (hash-count table)
  (if (%table 'hash-count table) (%table-count (%table 'hash-count table)) (%record-ref table %hash 3 'hash)))

(define (hash-empty? table) (= (hash-count table) 0))

(define (%need-mutable who table)
  (or (%table who table) (raise-argument-error who "(and/c hash? (not/c immutable?))" table)))

(define (%changed who table key change-in-count change)
  (when (%table who table) (raise-argument-error who "(and/c hash? immutable?)" table))
  (%record %hash (%kind who table) #f (%rebuild table key change) (+ (hash-count table) change-in-count)))

(define (hash-set table key value)
  (%changed 'hash-set table key (if (hash-has-key? table key) 0 1)
            (lambda (node code) (if node (%with node 1 value) (vector key value code #f #f)))))

(define (hash-remove table key)
  (%changed 'hash-remove table key (if (hash-has-key? table key) -1 0)
            (lambda (node code) (and node (%without-root node)))))

(define (hash-set! table key value) (%table-set! (%need-mutable 'hash-set! table) key value) (void))
(define (hash-remove! table key) (%table-delete! (%need-mutable 'hash-remove! table) key) (void))
(define (hash-clear! table) (for-each (lambda (key) (hash-remove! table key)) (hash-keys table)))
(define (hash-update table key change [default %hash]) (hash-set table key (change (hash-ref table key default))))
(define (hash-update! table key change [default %hash]) (hash-set! table key (change (hash-ref table key default))))
(define (hash-copy table) (%mutable (%kind 'hash-copy table) (hash->list table)))

(define (hash-set* table . items)
  (foldl (lambda (entry table) (hash-set table (car entry) (cdr entry))) table (%pair-up items)))

(define (hash-ref! table key default)
  (unless (hash-has-key? table key) (hash-set! table key (if (procedure? default) (default) default)))
  (hash-ref table key))

;; Racket promises no order, but prints keys sorted if they can be, and visits small integers so.
(define (hash->list table [try-order? #t])
  (let* ((entries (if (%table 'hash->list table)
                      (%table->alist (%table 'hash->list table))
                      (let gather ((node (%tree table)) (entries '()))
                        (if node
                            (cons (cons (vector-ref node 0) (vector-ref node 1))
                                  (gather (vector-ref node 3) (gather (vector-ref node 4) entries)))
                            entries))))
         (order (assf (lambda (kind?) (andmap (lambda (entry) (kind? (car entry))) entries))
                      (list (cons real? <) (cons symbol? symbol<?) (cons string? string<?) (cons char? char<?)))))
    (if order (srfi-95:sort entries (cdr order) car) entries)))

(define (hash-keys table [try-order? #t]) (map car (hash->list table)))
(define (hash-values table [try-order? #t]) (map cdr (hash->list table)))

(define (hash-map table procedure [try-order? #t])
  (map (lambda (entry) (procedure (car entry) (cdr entry))) (hash->list table)))

(define (hash-for-each table visit [try-order? #t]) (hash-map table visit) (void))

(define %set (%make-record-type '%set '(members)))
(define (set? object) (%record? object %set))
(define (%members who set) (%record-ref set %set 0 who))
(define (list->set items) (%record %set (%immutable 'hash (map (lambda (item) (cons item #t)) items))))
(define (set . items) (list->set items))
(define (set->list set) (hash-keys (%members 'set->list set)))
(define (set-count set) (hash-count (%members 'set-count set)))
(define (set-empty? set) (= (set-count set) 0))
(define (set-member? set item) (hash-has-key? (%members 'set-member? set) item))
(define (set-add set item) (%record %set (hash-set (%members 'set-add set) item #t)))
(define (set-remove set item) (%record %set (hash-remove (%members 'set-remove set) item)))
(define (mutable-set . items) (%record %set (hash-copy (%members 'mutable-set (list->set items)))))
(define (set-add! set item) (hash-set! (%members 'set-add! set) item #t))
(define (set-remove! set item) (hash-remove! (%members 'set-remove! set) item))
(define (set-map set procedure) (map procedure (set->list set)))
(define (subset? part whole) (andmap (lambda (item) (set-member? whole item)) (set->list part)))
(define (set=? left right) (and (subset? left right) (subset? right left)))

(define (set-union first . others)
  (foldl (lambda (item set) (set-add set item)) first (append-map set->list others)))

(define (set-subtract first . others)
  (foldl (lambda (item set) (set-remove set item)) first (append-map set->list others)))

(define (set-intersect first . others)
  (apply set-subtract first (map (lambda (other) (set-subtract first other)) others)))

;; The core's equal? knows transparent structures, but takes two tables or sets to differ. A second
;; look is needed only in a program that has made some.
(define %tables-exist (newbox #f))

(define (equal? left right)
  (or (scheme:equal? left right)
      (let ((compare (openbox %tables-exist)))
        (and compare (compare left right struct?)))))

;; The printer likewise learns about tables only when there are some.
(define %table-parts (newbox #f))

(define (%new-hash kind table)
  (setbox %table-parts
          (lambda (object)
            (if (set? object)
                (set->list object)
                (append-map (lambda (entry) (list (car entry) (cdr entry))) (hash->list object)))))
  (setbox %tables-exist %same-parts?)
  (%record %hash kind table #f 0))

;; Looks inside the records that `open?` accepts. Two objects that meet again are taken to be equal.
(define (%same-parts? left right open?)
  (define met #f)
  (define steps 0)
  (define (met-before? left right)
    (set! steps (+ steps 1))
    (when (= steps 1000) (set! met (%make-table #f)))
    (and met
         (or (memq right (%table-ref met left '()))
             (begin (%table-set! met left (cons right (%table-ref met left '()))) #f))))
  (let same? ((left left) (right right))
    (cond ((eq? left right) #t)
          ((pair? left)
           (and (pair? right)
                (or (and (met-before? left right) #t)
                    (and (same? (car left) (car right)) (same? (cdr left) (cdr right))))))
          ((not (or (vector? left) (box? left) (%record-type-of left))) (scheme:equal? left right))
          ((not (eq? (%record-type-of left) (%record-type-of right))) #f)
          ((met-before? left right) #t)
          ((vector? left) (and (vector? right) (same? (vector->list left) (vector->list right))))
          ((box? left) (and (box? right) (same? (unbox left) (unbox right))))
          ((set? left) (set=? left right))
          ((hash? left)
           (and (eq? (%kind 'equal? left) (%kind 'equal? right))
                (eq? (immutable? left) (immutable? right))
                (= (hash-count left) (hash-count right))
                (andmap (lambda (entry) (same? (cdr entry) (%lookup 'equal? right (car entry))))
                        (hash->list left))))
          (else (and (open? left) (same? (%fields-of left) (%fields-of right)))))))
