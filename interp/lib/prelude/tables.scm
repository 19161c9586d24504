;; SRFI 69. With a built-in equivalence the `plain` field is a primitive table of the keys. With any
;; other it is #f, and `buckets` is a primitive table from each hash to an association list.

(define %hash-table (%make-record-type '%hash-table '(plain buckets count equivalence hash key-hash)))

(define (hash-table? object) (%record? object %hash-table))

(define (make-hash-table . options)
  (let* ((same? (if (pair? options) (car options) equal?))
         (by-identity (or (eq? same? eq?) (eq? same? eqv?)))
         (hasher (cond ((and (pair? options) (pair? (cdr options))) (cadr options))
                       (by-identity hash-by-identity)
                       ((eq? same? string=?) string-hash)
                       ((eq? same? string-ci=?) string-ci-hash)
                       ((eq? same? =) %number-hash)
                       (else hash))))
    (cond ((not (procedure? same?)) (%expected 'make-hash-table "a procedure" same?))
          ((not (procedure? hasher)) (%expected 'make-hash-table "a procedure" hasher))
          ((or by-identity (eq? same? equal?) (eq? same? string=?))
           (%record %hash-table (%make-table (not by-identity)) #f 0 same? hasher #f))
          (else (%record %hash-table #f (%make-table #f) 0 same? hasher #f)))))

;; A weak table has no use for buckets, so that field holds the procedure that makes its like.
(define (make-weak-key-hash-table)
  (%record %hash-table (%make-weak-table #t) make-weak-key-hash-table 0 eq? hash-by-identity #f))

(define (make-weak-value-hash-table)
  (%record %hash-table (%make-weak-table #f) make-weak-value-hash-table 0 eq? hash-by-identity #f))

(define (string-ci-hash string . bound) (apply string-hash (string-foldcase string) bound))

(define (%number-hash number . bound)
  (apply hash (if (finite? number) (exact number) number) bound))

(define (hash-table-equivalence-function table)
  (%record-ref table %hash-table 3 'hash-table-equivalence-function))

(define (hash-table-hash-function table)
  (%record-ref table %hash-table 4 'hash-table-hash-function))

;; Programs write hash procedures for a key alone, or for a key and a bound. The first call tells.
(define (%hash-key table key)
  (define (try key-hash)
    (let ((code (key-hash key)))
      (%record-set! table %hash-table 5 key-hash 'hash-table)
      code))
  (let ((key-hash (%record-ref table %hash-table 5 'hash-table))
        (hasher (hash-table-hash-function table)))
    (if key-hash
        (key-hash key)
        (guard (condition ((%arity-error? condition) (try (lambda (key) (hasher key 2147483647)))))
          (try hasher)))))

;; Calls (receiver buckets hash bucket entry), where `entry` is the key's association or #f.
(define (%with-bucket table key receiver)
  (let* ((buckets (%record-ref table %hash-table 1 'hash-table))
         (code (%hash-key table key))
         (bucket (%table-ref buckets code '())))
    (receiver buckets code bucket (assoc key bucket (hash-table-equivalence-function table)))))

(define (%add-to-count! table change)
  (%record-set! table %hash-table 2 (+ (hash-table-size table) change) 'hash-table))

(define (%bucket-ref table key default)
  (%with-bucket table key (lambda (buckets code bucket entry) (if entry (cdr entry) default))))

(define (%bucket-set! table key value)
  (%with-bucket table key
    (lambda (buckets code bucket entry)
      (cond (entry (set-cdr! entry value))
            (else (%table-set! buckets code (cons (cons key value) bucket))
                  (%add-to-count! table 1))))))

(define (%bucket-delete! table key)
  (%with-bucket table key
    (lambda (buckets code bucket entry)
      (when entry
        (if (null? (cdr bucket))
            (%table-delete! buckets code)
            (%table-set! buckets code (filter (lambda (other) (not (eq? other entry))) bucket)))
        (%add-to-count! table -1)))))

(define-syntax %lookup
  (syntax-rules ()
    ((_ who table key default)
     (let ((plain (%record-ref table %hash-table 0 'who)))
       (if plain (%table-ref plain key default) (%bucket-ref table key default))))))

(define (hash-table-ref/default table key default)
  (%lookup hash-table-ref/default table key default))

;; No program can hold the record type, so it stands for a missing value.
(define (hash-table-exists? table key)
  (not (eq? (%lookup hash-table-exists? table key %hash-table) %hash-table)))

;; `optional` is a rest list that may hold a thunk for a missing key.
(define-syntax %lookup-or-call
  (syntax-rules ()
    ((_ who table key optional)
     (let ((on-missing (and (pair? optional) (%optional 'who optional)))
           (value (%lookup who table key %hash-table)))
       (cond ((not (eq? value %hash-table)) value)
             (on-missing (on-missing))
             (else (error (string-append (symbol->string 'who) ": no value for the key") key)))))))

(define (hash-table-ref table key . on-missing)
  (%lookup-or-call hash-table-ref table key on-missing))

(define (hash-table-set! table key value)
  (let ((plain (%record-ref table %hash-table 0 'hash-table-set!)))
    (if plain (%table-set! plain key value) (%bucket-set! table key value))))

(define (hash-table-delete! table key)
  (let ((plain (%record-ref table %hash-table 0 'hash-table-delete!)))
    (if plain (%table-delete! plain key) (%bucket-delete! table key))))

(define (hash-table-update! table key update . on-missing)
  (hash-table-set! table key (update (%lookup-or-call hash-table-update! table key on-missing))))

(define (hash-table-update!/default table key update default)
  (hash-table-set! table key (update (%lookup hash-table-update!/default table key default))))

(define (hash-table-size table)
  (let ((plain (%record-ref table %hash-table 0 'hash-table-size)))
    (if plain (%table-count plain) (%record-ref table %hash-table 2 'hash-table-size))))

;; A fresh list, so that the table may change while its entries are visited.
(define (%entries who table)
  (let ((plain (%record-ref table %hash-table 0 who)))
    (if plain
        (%table->alist plain)
        (map (lambda (entry) (cons (car entry) (cdr entry)))
             (do ((buckets (reverse (%table->alist (%record-ref table %hash-table 1 who))) (cdr buckets))
                  (entries '() (append (cdar buckets) entries)))
                 ((null? buckets) entries))))))

(define (hash-table->alist table) (%entries 'hash-table->alist table))

(define (hash-table-keys table) (map car (%entries 'hash-table-keys table)))

(define (hash-table-values table) (map cdr (%entries 'hash-table-values table)))

(define (hash-table-walk table visit)
  (for-each (lambda (entry) (visit (car entry) (cdr entry))) (%entries 'hash-table-walk table)))

(define (hash-table-fold table combine initial)
  (do ((entries (%entries 'hash-table-fold table) (cdr entries))
       (result initial (combine (caar entries) (cdar entries) result)))
      ((null? entries) result)))

(define (hash-table-merge! table other)
  (unless (hash-table? table) (%expected 'hash-table-merge! "a hash-table" table))
  (hash-table-walk other (lambda (key value) (hash-table-set! table key value)))
  table)

(define (hash-table-copy table)
  (let ((same? (%record-ref table %hash-table 3 'hash-table-copy))
        (make-weak (%record-ref table %hash-table 1 'hash-table-copy)))
    (hash-table-merge! (if (procedure? make-weak)
                           (make-weak)
                           (make-hash-table same? (hash-table-hash-function table)))
                       table)))

;; The first association of a key wins.
(define (alist->hash-table entries . options)
  (unless (list? entries) (%expected 'alist->hash-table "a list" entries))
  (let ((table (apply make-hash-table options)))
    (for-each (lambda (entry) (hash-table-update!/default table (car entry) values (cdr entry))) entries)
    table))
