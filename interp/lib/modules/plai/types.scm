;; define-type and type-case. A variant is a transparent structure. The type's name becomes a macro
;; that knows its variants, so that a type-case is checked before it runs.

(define-syntax define-type
  (syntax-rules ()
    ((_ type #:immutable . variants) (define-type type . variants))
    ((_ (%name type) ((%name variant) ((%name field) contract) ...) ...)
     (%define-type type ((variant (field contract) ...) ...) ()))
    ((_ . other) (syntax-error "bad define-type: expected (define-type Name [variant (field contract) ...] ...)"))))

;; Gives each variant a hidden variable for its record type, as `struct` does.
(define-syntax %define-type
  (syntax-rules ()
    ((_ type (variant . more) (done ...)) (%define-type type more (done ... (record . variant))))
    ((_ type () ((record variant (field contract) ...) ...))
     (begin
       (scheme:define-syntax type
         (syntax-rules ()
           ((_ #:cases . operands) (%type-case ((variant record field ...) ...) . operands))))
       (%library (%variant variant record (0 1 2 3 4 5 6 7) ((field contract) ...) ())) ...
       (%library (scheme:define ((%join type "?") value) (or (%record? value record) ...)))))))

(define-syntax %variant
  (syntax-rules ()
    ((_ variant record (index) . more) (%variant variant record (index (+ index 1)) . more))
    ((_ variant record (index . indexes) ((field contract) . more) (done ...))
     (%variant variant record indexes more (done ... (field contract index))))
    ((_ variant record indexes () ((field contract index) ...))
     (begin
       (scheme:define record (%make-record-type 'variant '(field ...) #f #t))
       (scheme:define (%join "<" variant ">") record)
       (scheme:define (variant field ...)
         (%check-contract 'variant contract 'contract field) ...
         (%record record field ...))
       (scheme:define ((%join "make-" variant) field ...) (variant field ...))
       (scheme:define ((%join variant "?") value) (%record? value record))
       (%field variant record field index #t) ...))))

(define-syntax type-case
  (syntax-rules (else)
    ((_ (%name type) subject ((%name variant) ((%name field) ...) first . body) ... (else . otherwise))
     (%ask-type type subject (variant ...) ((variant (field ...) first . body) ...) otherwise))
    ((_ (%name type) subject ((%name variant) ((%name field) ...) first . body) ...)
     (%ask-type type subject (variant ...) ((variant (field ...) first . body) ...) #f))
    ((_ . other)
     (syntax-error "bad type-case: expected (type-case Name value [variant (field ...) result] ... [else result])"))))

(define-syntax %ask-type
  (syntax-rules ()
    ((_ type . operands)
     (%if-defined type
                  (type #:cases type . operands)
                  (syntax-error "type-case: define-type has made no type" type)))))

(define-syntax %type-case
  (syntax-rules ()
    ((_ ((known . description) ...) type subject handled clauses #f)
     (let ((value subject))
       (%if-among known handled #t (syntax-error "type-case: there is no else, and no case for the variant" known)) ...
       (%cases value ((known . description) ...) clauses (%fail-case 'type value))))
    ((_ ((known record . fields) ...) type subject handled clauses otherwise)
     (let ((value subject))
       (%cases value ((known record . fields) ...) clauses
               (if (or (%record? value record) ...) (let () . otherwise) (%fail-case 'type value)))))))

(define (%fail-case type value)
  (racket:error 'type-case "expected a value from type ~a, got: ~e" type value))

(define-syntax %cases
  (syntax-rules ()
    ((_ value variants () otherwise) otherwise)
    ((_ value variants (clause . more) otherwise)
     (%case value clause variants (%cases value variants more otherwise)))))

(define-syntax %case
  (syntax-rules ()
    ((_ value (variant . rest) () next) (syntax-error "type-case: this is not a variant of the type:" variant))
    ((_ value (variant names . body) ((known record . fields) . others) next)
     (%if-among variant (known)
                (if (%record? value record)
                    (%bind-fields value variant record (0 1 2 3 4 5 6 7) fields names () body)
                    next)
                (%case value (variant names . body) others next)))))

(define-syntax %bind-fields
  (syntax-rules ()
    ((_ value variant record (index) . more) (%bind-fields value variant record (index (+ index 1)) . more))
    ((_ value variant record indexes () () bindings body) (let bindings . body))
    ((_ value variant record (index . indexes) (field . fields) (name . names) (binding ...) body)
     (%bind-fields value variant record indexes fields names
                   (binding ... (name (%record-ref value record index 'type-case))) body))
    ((_ value variant . other)
     (syntax-error "type-case: the case names more or fewer fields than there are in the variant" variant))))
