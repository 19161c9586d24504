;; define-type and type-case. A variant is a transparent structure. The type's name becomes a macro
;; that knows its variants, so that a type-case is checked before it runs.

(define-syntax define-type
  (syntax-rules ()
    ((_ type #:immutable . variants) (define-type type . variants))
    ((_ (%name type) ((%name variant) ((%name field) contract) ...) ...)
     (begin
       (scheme:define-syntax type
         (syntax-rules ()
           ((_ #:cases . operands) (%type-case ((variant field ...) ...) . operands))))
       (%library (%variant variant (0 1 2 3 4 5 6 7) ((field contract) ...) ())) ...
       (%library
        (scheme:define ((%join type "?") value) (or (%record? value (%join "<" variant ">")) ...)))))
    ((_ . other) (syntax-error "bad define-type: expected (define-type Name [variant (field contract) ...] ...)"))))

(define-syntax %variant
  (syntax-rules ()
    ((_ variant (index) fields done) (%variant variant (index (+ index 1)) fields done))
    ((_ variant (index . indexes) ((field contract) . more) (done ...))
     (%variant variant indexes more (done ... (field contract index))))
    ((_ variant indexes () ((field contract index) ...))
     (begin
       (scheme:define (%join "<" variant ">") (%make-record-type 'variant '(field ...) #f #t))
       (scheme:define (variant field ...)
         (%check-contract 'variant contract 'contract field) ...
         (%record (%join "<" variant ">") field ...))
       (scheme:define ((%join "make-" variant) field ...) (variant field ...))
       (scheme:define ((%join variant "?") value) (%record? value (%join "<" variant ">")))
       (%field variant (%join "<" variant ">") field index #t) ...))))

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
    ((_ ((known . fields) ...) type subject handled clauses #f)
     (let ((value subject))
       (%if-among known handled #t (syntax-error "type-case: there is no else, and no case for the variant" known)) ...
       (%cases value ((known . fields) ...) clauses (%fail-case 'type value))))
    ((_ variants type subject handled clauses otherwise)
     (let ((value subject))
       (%cases value variants clauses
               (if ((%join type "?") value) (let () . otherwise) (%fail-case 'type value)))))))

(define (%fail-case type value)
  (racket:error 'type-case "expected a value from type ~a, got: ~e" type value))

(define-syntax %cases
  (syntax-rules ()
    ((_ value variants () otherwise) otherwise)
    ((_ value variants ((variant names . body) . more) otherwise)
     (if (%record? value (%join "<" variant ">"))
         (%case value variant variants names body)
         (%cases value variants more otherwise)))))

(define-syntax %case
  (syntax-rules ()
    ((_ value variant () names body) (syntax-error "type-case: this is not a variant of the type:" variant))
    ((_ value variant ((known . fields) . others) names body)
     (%if-among variant (known)
                (%bind-fields value variant (0 1 2 3 4 5 6 7) fields names () body)
                (%case value variant others names body)))))

(define-syntax %bind-fields
  (syntax-rules ()
    ((_ value variant (index) . more) (%bind-fields value variant (index (+ index 1)) . more))
    ((_ value variant indexes () () bindings body) (let bindings . body))
    ((_ value variant (index . indexes) (field . fields) (name . names) (binding ...) body)
     (%bind-fields value variant indexes fields names
                   (binding ... (name (%record-ref value (%join "<" variant ">") index 'type-case))) body))
    ((_ value variant . other)
     (syntax-error "type-case: the case names more or fewer fields than there are in the variant" variant))))
