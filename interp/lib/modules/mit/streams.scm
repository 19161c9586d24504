;; The book's streams: pairs whose cdr is a promise.

(define-syntax cons-stream
  (syntax-rules ()
    ((_ head tail) (cons head (delay tail)))))

(define the-empty-stream '())
(define stream-nil '())
(define (stream-null? object) (null? object))
(define empty-stream? stream-null?)
(define (stream-pair? object) (and (pair? object) (promise? (cdr object))))

(define (%cell who stream)
  (if (stream-pair? stream) stream (%expected who "a stream that is not empty" stream)))

(define (stream-car stream) (car (%cell 'stream-car stream)))
(define (stream-cdr stream) (force (cdr (%cell 'stream-cdr stream))))
(define stream-first stream-car)
(define stream-rest stream-cdr)

(define (stream . items) (list->stream items))

(define (list->stream items)
  (if (null? items) '() (cons-stream (car items) (list->stream (cdr items)))))

(define (stream->list stream . optional)
  (let loop ((stream stream)
             (left (if (null? optional) -1 (%need-count 'stream->list (%optional 'stream->list optional))))
             (items '()))
    (cond ((or (null? stream) (= left 0)) (reverse items))
          ((= left 1) (reverse (cons (stream-car stream) items)))
          (else (let ((item (stream-car stream)))
                  (loop (stream-cdr stream) (- left 1) (cons item items)))))))

(define (stream-head stream count)
  (let ((items (stream->list stream (%need-count 'stream-head count))))
    (unless (= (length items) count) (%expected 'stream-head "a longer stream" stream))
    (list->stream items)))

(define (stream-tail stream count)
  (do ((stream stream (force (cdr (%cell 'stream-tail stream))))
       (left (%need-count 'stream-tail count) (- left 1)))
      ((= left 0) stream)))

(define (stream-ref stream index) (car (%cell 'stream-ref (stream-tail stream index))))

(define (stream-length stream)
  (do ((stream stream (stream-cdr stream)) (count 0 (+ count 1))) ((null? stream) count)))

(define (stream-last-pair stream)
  (if (null? (stream-cdr stream)) stream (stream-last-pair (stream-cdr stream))))

(define (stream-map procedure first . others)
  (let next ((streams (cons first others)))
    (if (memq '() streams)
        '()
        (cons-stream (apply procedure (map stream-car streams)) (next (map stream-cdr streams))))))

(define (stream-for-each visit first . others)
  (do ((streams (cons first others) (map stream-cdr streams))) ((memq '() streams))
    (apply visit (map stream-car streams))))

(define (stream-filter wanted? stream)
  (cond ((null? stream) '())
        ((wanted? (stream-car stream))
         (cons-stream (car stream) (stream-filter wanted? (stream-cdr stream))))
        (else (stream-filter wanted? (stream-cdr stream)))))

(define (stream-append . streams)
  (let next ((stream '()) (others streams))
    (cond ((null? others) stream)
          ((null? stream) (next (car others) (cdr others)))
          (else (cons-stream (stream-car stream) (next (stream-cdr stream) others))))))
