;; struct and define-struct. Others find the record type of `point` in the variable <point>. Its own
;; procedures use a hidden one, since the engines trust an index to fit the type that comes with it.

(define-syntax struct
  (syntax-rules ()
    ((_ (%name name) (%name parent) (field ...) option ...)
     (%if-defined (%join "<" parent ">")
                  (%struct name (%join "<" parent ">") (field ...) (option ...) #f #f name ())
                  (syntax-error "struct: there is no structure for a parent called" parent)))
    ((_ (%name name) (field ...) option ...) (%struct name #f (field ...) (option ...) #f #f name ()))))

(define-syntax define-struct
  (syntax-rules ()
    ((_ ((%name name) parent) fields option ...)
     (struct name parent fields option ... #:extra-constructor-name (%join "make-" name)))
    ((_ (%name name) fields option ...)
     (struct name fields option ... #:extra-constructor-name (%join "make-" name)))))

;; (%struct name parent fields options transparent mutable constructor other-constructors)
(define-syntax %struct
  (syntax-rules ()
    ((_ name parent fields (#:transparent . more) transparent mutable maker others)
     (%struct name parent fields more #t mutable maker others))
    ((_ name parent fields (#:inspector #f . more) transparent mutable maker others)
     (%struct name parent fields more #t mutable maker others))
    ((_ name parent fields (#:mutable . more) transparent mutable maker others)
     (%struct name parent fields more transparent #t maker others))
    ((_ name parent fields (#:constructor-name new . more) transparent mutable maker others)
     (%struct name parent fields more transparent mutable new others))
    ((_ name parent fields (#:extra-constructor-name new . more) transparent mutable maker others)
     (%struct name parent fields more transparent mutable maker (new . others)))
    ((_ name parent fields (option . more) . rest)
     (syntax-error "Midden lacks this option of struct: run this in Racket, or do without" option))
    ((_ name parent (field ...) () transparent mutable maker (other ...))
     (%struct-fields name parent mutable (0 1 2 3 4 5 6 7) (field ...) () (transparent maker other ...)))))

;; Gives each field its index, and says whether it is mutable.
(define-syntax %struct-fields
  (syntax-rules ()
    ((_ name parent mutable (index) fields done rest)
     (%struct-fields name parent mutable (index (+ index 1)) fields done rest))
    ((_ name parent mutable (index . indexes) (((%name field) #:mutable) . more) (done ...) rest)
     (%struct-fields name parent mutable indexes more (done ... (field index #t)) rest))
    ((_ name parent mutable (index . indexes) ((%name field) . more) (done ...) rest)
     (%struct-fields name parent mutable indexes more (done ... (field index mutable)) rest))
    ((_ name parent ignored indexes () ((field index mutable) ...) (transparent maker other ...))
     (%library
      (begin
        (scheme:define type (%structure-type 'name parent '(field ...) transparent))
        (scheme:define (%join "<" name ">") type)
        (%constructor maker type parent field ...)
        (scheme:define other maker) ...
        (scheme:define ((%join name "?") value) (or (%record? value type) (%instance? value type)))
        (%field name type field (%after parent type index) mutable) ...)))))

(define-syntax %constructor
  (syntax-rules ()
    ((_ maker type #f field ...) (scheme:define (maker field ...) (%record type field ...)))
    ((_ maker type . ignored) (scheme:define (maker . fields) (%construct type fields)))))

(define-syntax %after
  (syntax-rules ()
    ((_ #f type index) index)
    ((_ parent type index) (+ (length (%type-fields (%record-type-slot type 2))) index))))

(define-syntax %field
  (syntax-rules ()
    ((_ name type field index #f)
     (scheme:define ((%join name "-" field) structure)
       (%record-ref structure type index '(%join name "-" field))))
    ((_ name type field index #t)
     (begin (%field name type field index #f)
            (scheme:define ((%join "set-" name "-" field "!") structure value)
              (%record-set! structure type index value '(%join "set-" name "-" field "!")))))))

(define (%type-name type) (%record-type-slot type 0))
(define (%type-fields type) (%record-type-slot type 1))

(define (%structure-type name parent fields transparent)
  (%make-record-type name (if parent (append (%type-fields parent) fields) fields) parent transparent))

(define (%construct type fields)
  (unless (= (length fields) (length (%type-fields type)))
    (%fail-arity (%type-name type) 'expected (length (%type-fields type)) 'arguments 'got (length fields)))
  (apply %record type fields))

(define (%fields-of structure)
  (srfi-1:list-tabulate (length (%type-fields (%record-type-of structure)))
                        (lambda (index) (%record-field structure index))))

(define (struct? object)
  (let ((type (%record-type-of object)))
    (and type (%record-type-slot type 3))))

(define-syntax struct-copy
  (syntax-rules ()
    ((_ (%name name) original ((%name field) value) ...)
     (%copy (%join "<" name ">") original (list (cons 'field value) ...)))))

(define (%copy type original changes)
  (unless (%instance? original type) (raise-argument-error 'struct-copy (~a (%type-name type) "?") original))
  (for-each (lambda (change)
              (unless (memq (car change) (%type-fields type))
                (error 'struct-copy "~a has no field ~a" (%type-name type) (car change))))
            changes)
  (%construct type (scheme:map (lambda (field old) (cond ((assq field changes) => cdr) (else old)))
                               (%type-fields type) (%fields-of original))))

(define %mpair (%structure-type 'mpair #f '(mcar mcdr) #t))
(define (mcons head tail) (%record %mpair head tail))
(define (mpair? object) (%record? object %mpair))
(define (mcar pair) (%record-ref pair %mpair 0 'mcar))
(define (mcdr pair) (%record-ref pair %mpair 1 'mcdr))
(define (set-mcar! pair value) (%record-set! pair %mpair 0 value 'set-mcar!))
(define (set-mcdr! pair value) (%record-set! pair %mpair 1 value 'set-mcdr!))

(define box srfi-111:box)
(define box-immutable box)
(define unbox srfi-111:unbox)
(define set-box! srfi-111:set-box!)
