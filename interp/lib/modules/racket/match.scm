;; Pattern matching. The steps pass along the same four operands: the (value pattern) pairs still to
;; be matched, the variables bound so far, what to do on success, and a small expression for failure.

(define-syntax match
  (syntax-rules ()
    ((_ subject (pattern . body) ...)
     (let ((value subject)) (%match-clauses value (pattern . body) ...)))))

(define-syntax match*
  (syntax-rules ()
    ((_ (subject ...) ((pattern ...) . body) ...) (match (list subject ...) ((list pattern ...) . body) ...))))

(define-syntax match-lambda
  (syntax-rules ()
    ((_ clause ...) (scheme:lambda (value) (match value clause ...)))))

(define-syntax match-lambda*
  (syntax-rules ()
    ((_ clause ...) (scheme:lambda arguments (match arguments clause ...)))))

(define-syntax define/match
  (syntax-rules ()
    ((_ (name (%name parameter) ...) clause ...)
     (scheme:define (name parameter ...) (match* (parameter ...) clause ...)))))

(define-syntax match-let
  (syntax-rules ()
    ((_ ((pattern value) ...) . body) (match* (value ...) ((pattern ...) . body)))))

(define-syntax match-let*
  (syntax-rules ()
    ((_ () . body) (let () . body))
    ((_ ((pattern value) . more) . body) (match value (pattern (match-let* more . body))))))

(define-syntax match-define
  (syntax-rules ()
    ((_ pattern value) (%variables (pattern) () (%match-define pattern value)))))

(define-syntax %match-define
  (syntax-rules ()
    ((_ pattern value (name ...)) (define-values (name ...) (match value (pattern (values name ...)))))))

(define (%no-match value) (%throw <exn:misc:match> (format "match: no matching clause for ~e" value)))

(define-syntax %match-clauses
  (syntax-rules (=>)
    ((_ value) (%no-match value))
    ((_ value (pattern #:when test first . body) . more)
     (let ((match (scheme:lambda () (%match-clauses value . more))))
       (%match ((value pattern)) () (if test (let () first . body) (match)) (match))))
    ((_ value (pattern (=> name) first . body) . more)
     (let ((match (scheme:lambda () (%match-clauses value . more))))
       (%match ((value pattern)) () (let ((name match)) first . body) (match))))
    ((_ value (pattern first . body) . more)
     (let ((match (scheme:lambda () (%match-clauses value . more))))
       (%match ((value pattern)) () (let () first . body) (match))))))

(define-syntax %match
  (syntax-rules ()
    ((_ () bound yes no) yes)
    ((_ (((%name value) pattern) . more) bound yes no) (%match-one value pattern more bound yes no))
    ((_ ((expression pattern) . more) bound yes no)
     (let ((value expression)) (%match-one value pattern more bound yes no)))))

;; An interpreter's variants are often called app, var or not, and then those are no longer keywords.
(define-syntax %match-one
  (syntax-rules ()
    ((_ value ((%name name) pattern ...) . rest)
     (%if-defined (%join "<" name ">")
                  (%match-fields value name (0 1 2 3 4 5 6 7) (pattern ...) () rest)
                  (%match-form value (name pattern ...) . rest)))
    ((_ . operands) (%match-form . operands))))

(define-syntax %match-form
  (syntax-rules ::: (_ ... ___ ..1 quote quasiquote list list-rest list* cons mcons vector box ? and or not app == var struct)
    ((m value _ more bound yes no) (%match more bound yes no))
    ((m value (%name name) more bound yes no)
     (%if-among name bound
                (if (equal? value name) (%match more bound yes no) no)
                (let ((name value)) (%match more (name . bound) yes no))))
    ((m value (var name) . rest) (%match-one value name . rest))
    ((m value (quote datum) . rest) (%match-if (equal? value 'datum) () . rest))
    ((m value (quasiquote quoted) . rest) (%match-quoted value quoted . rest))
    ((m value (list pattern :::) . rest) (%match-form value (list-rest pattern ::: '()) . rest))
    ((m value (list* . patterns) . rest) (%match-form value (list-rest . patterns) . rest))
    ((m value (list-rest pattern) . rest) (%match-one value pattern . rest))
    ((m value (list-rest pattern ... . tail) . rest) (%match-many value pattern 0 (list-rest . tail) . rest))
    ((m value (list-rest pattern ___ . tail) . rest) (%match-many value pattern 0 (list-rest . tail) . rest))
    ((m value (list-rest pattern ..1 . tail) . rest) (%match-many value pattern 1 (list-rest . tail) . rest))
    ((m value (list-rest head . tail) . rest) (%match-form value (cons head (list-rest . tail)) . rest))
    ((m value (cons head tail) . rest) (%match-if (pair? value) (((car value) head) ((cdr value) tail)) . rest))
    ((m value (mcons head tail) . rest)
     (%match-if (mpair? value) (((mcar value) head) ((mcdr value) tail)) . rest))
    ((m value (vector . patterns) . rest)
     (%match-if (vector? value) (((vector->list value) (list . patterns))) . rest))
    ((m value (box pattern) . rest) (%match-if (box? value) (((unbox value) pattern)) . rest))
    ((m value (? test pattern :::) . rest) (%match-if (test value) ((value pattern) :::) . rest))
    ((m value (and pattern :::) (more :::) . rest) (%match ((value pattern) ::: more :::) . rest))
    ((m value (app procedure pattern) more . rest) (%match (((procedure value) pattern) . more) . rest))
    ((m value (== other) . rest) (%match-if (equal? value other) () . rest))
    ((m value (not pattern :::) more bound yes no)
     (%match-if (not (or (%match ((value pattern)) bound #t #f) :::)) () more bound yes no))
    ((m value (or first . others) . rest) (%variables (first) () (%match-or value (first . others) rest)))
    ((m value (struct name (pattern :::)) . rest) (%match-one value (name pattern :::) . rest))
    ((m value ((%name name) pattern :::) . rest)
     (%if-among name (list-no-order hash-table regexp pregexp struct* pred #%rx #%px)
                (syntax-error "Midden lacks this kind of pattern: run this in Racket, or do without" name)
                (%match-fields value name (0 1 2 3 4 5 6 7) (pattern :::) () rest)))
    ((m value (head . tail) . rest) (syntax-error "bad pattern:" (head . tail)))
    ((m value () . rest) (syntax-error "bad pattern: the empty list is written '()"))
    ((m value #(pattern :::) . rest) (%match-form value (vector pattern :::) . rest))
    ((m value datum . rest) (%match-if (equal? value 'datum) () . rest))))

(define-syntax %match-if
  (syntax-rules ()
    ((_ test (part ...) more bound yes no) (if test (%match (part ... . more) bound yes no) no))))

(define-syntax %match-fields
  (syntax-rules ()
    ((_ value name (index) . more) (%match-fields value name (index (+ index 1)) . more))
    ((_ value name indexes () parts rest) (%match-if ((%join name "?") value) parts . rest))
    ((_ value name (index . indexes) (pattern . patterns) (part ...) rest)
     (%match-fields value name indexes patterns (part ... ((%record-field value index) pattern)) rest))))

(define-syntax %match-quoted
  (syntax-rules ::: (... ___ ..1 unquote unquote-splicing)
    ((_ value (unquote pattern) . rest) (%match-one value pattern . rest))
    ((_ value ((unquote-splicing pattern)) . rest) (%match-one value (? list? pattern) . rest))
    ((_ value ((unquote-splicing pattern) . tail) more . rest)
     (%match ((value (list-rest item ... `tail)) (item pattern) . more) . rest))
    ((_ value (head ... . tail) . rest) (%match-many value `head 0 `tail . rest))
    ((_ value (head ___ . tail) . rest) (%match-many value `head 0 `tail . rest))
    ((_ value (head ..1 . tail) . rest) (%match-many value `head 1 `tail . rest))
    ((_ value (head . tail) . rest) (%match-form value (cons `head `tail) . rest))
    ((_ value #(item :::) . rest) (%match-if (vector? value) (((vector->list value) `(item :::))) . rest))
    ((_ value datum . rest) (%match-one value 'datum . rest))))

;; Each alternative hands its variables, as a list, to the one copy of what follows.
(define-syntax %match-or
  (syntax-rules ()
    ((_ value (pattern ...) (more bound yes no) names)
     (let ((row (or (%match ((value pattern)) () (list . names) #f) ...)))
       (%match ((row (list . names)) . more) bound yes no)))))

(define-syntax %match-many
  (syntax-rules ()
    ((_ value pattern least tail . rest)
     (%variables (pattern) () (%match-rows value pattern least tail rest)))))

;; Takes as many elements as match, and gives them back one by one until the tail matches too.
(define-syntax %match-rows
  (syntax-rules ()
    ((_ value pattern least tail (more bound yes no) names)
     (let take ((items value) (rows '()) (count 0) (back (scheme:lambda () no)))
       (let ((stop (scheme:lambda ()
                     (%match-if (>= count least) ((items tail) ((%columns rows 'names) (list . names)))
                                more bound yes (back)))))
         (%match-if (pair? items) (((car items) pattern))
                    () () (take (cdr items) (cons (list . names) rows) (+ count 1) stop) (stop)))))))

(define (%columns rows names)
  (foldl (lambda (row columns) (map cons row columns)) (map (lambda (name) '()) names) rows))

;; (%variables patterns found (next operand ...)) becomes (next operand ... all-found).
(define-syntax %variables
  (syntax-rules ()
    ((_ () found (next ...)) (next ... found))
    ((_ ((%name name) . more) (found ...) next)
     (%variables more (%if-among name (found ... _ (... ...) ___ ..1) (found ...) (found ... name)) next))
    ((_ (((%name name) pattern ...) . more) . rest)
     (%if-defined (%join "<" name ">")
                  (%variables (pattern ... . more) . rest)
                  (%form-variables ((name pattern ...) . more) . rest)))
    ((_ . operands) (%form-variables . operands))))

(define-syntax %form-variables
  (syntax-rules (quote quasiquote unquote unquote-splicing ? app == not struct)
    ((_ ((quote datum) . more) . rest) (%variables more . rest))
    ((_ ((== other) . more) . rest) (%variables more . rest))
    ((_ ((not . patterns) . more) . rest) (%variables more . rest))
    ((_ ((quasiquote (unquote pattern)) . more) . rest) (%variables (pattern . more) . rest))
    ((_ ((quasiquote (unquote-splicing pattern)) . more) . rest) (%variables (pattern . more) . rest))
    ((_ ((quasiquote (head . tail)) . more) . rest) (%variables (`head `tail . more) . rest))
    ((_ ((quasiquote #(item ...)) . more) . rest) (%variables (`(item ...) . more) . rest))
    ((_ ((quasiquote datum) . more) . rest) (%variables more . rest))
    ((_ ((? test pattern ...) . more) . rest) (%variables (pattern ... . more) . rest))
    ((_ ((app procedure pattern ...) . more) . rest) (%variables (pattern ... . more) . rest))
    ((_ ((struct name (pattern ...)) . more) . rest) (%variables (pattern ... . more) . rest))
    ((_ ((kind pattern ...) . more) . rest) (%variables (pattern ... . more) . rest))
    ((_ (#(pattern ...) . more) . rest) (%variables (pattern ... . more) . rest))
    ((_ (datum . more) . rest) (%variables more . rest))))
