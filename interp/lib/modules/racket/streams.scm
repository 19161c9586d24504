;; Racket's streams are those of SRFI 41, except that a list is one too.

(define empty-stream srfi-41:stream-null)
(define (stream? object) (or (srfi-41:stream? object) (list? object)))

(define (%as-stream object)
  (cond ((srfi-41:stream? object) object)
        ((list? object) (srfi-41:list->stream object))
        (else (raise-argument-error 'stream "stream?" object))))

(define-syntax stream-cons
  (syntax-rules ()
    ((_ first rest) (srfi-41:stream-cons first (%as-stream rest)))))

(define-syntax stream srfi-41:stream)

(define-syntax stream*
  (syntax-rules ()
    ((_ rest) (srfi-41:%lazy (%as-stream rest)))
    ((_ first more ...) (stream-cons first (stream* more ...)))))

(define (stream-empty? stream) (and (not (pair? stream)) (srfi-41:stream-null? (%as-stream stream))))

(define (stream-first stream)
  (if (pair? stream) (car stream) (force (car (srfi-41:%cell 'stream-first (%as-stream stream))))))

(define (stream-rest stream)
  (if (pair? stream) (cdr stream) (cdr (srfi-41:%cell 'stream-rest (%as-stream stream)))))

(define (stream->list stream) (srfi-41:stream->list (%as-stream stream)))
(define (stream-length stream) (srfi-41:stream-length (%as-stream stream)))
(define (stream-ref stream index) (srfi-41:stream-ref (%as-stream stream) index))
(define (stream-tail stream count) (srfi-41:stream-drop count (%as-stream stream)))
(define (stream-take stream count) (srfi-41:stream-take count (%as-stream stream)))
(define (stream-append . streams) (apply srfi-41:stream-append (map %as-stream streams)))
(define (stream-map procedure stream) (srfi-41:stream-map procedure (%as-stream stream)))
(define (stream-filter wanted? stream) (srfi-41:stream-filter wanted? (%as-stream stream)))
(define (stream-for-each visit stream) (srfi-41:stream-for-each visit (%as-stream stream)))
(define (stream-fold combine result stream) (srfi-41:stream-fold combine result (%as-stream stream)))
