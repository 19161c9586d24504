;; SRFI 41: streams. A stream holds a promise of either () or a pair of a promised element and a
;; stream. Streams are chained by delay-force, so skipping any number of elements takes no space.

(define %stream (%make-record-type '%stream '(promise)))

(define (stream? object) (%record? object %stream))

(define (%promise-of who stream) (%record-ref stream %stream 0 who))

(define-syntax %lazy
  (syntax-rules ()
    ((_ body ...) (%record %stream (delay-force (%promise-of 'stream-lambda (let () body ...)))))))

(define stream-null (%record %stream (make-promise '())))

(define-syntax stream-cons
  (syntax-rules ()
    ((_ element rest) (%record %stream (make-promise (cons (delay element) (%lazy rest)))))))

(define (stream-null? object) (and (stream? object) (null? (force (%promise-of 'stream-null? object)))))

(define (stream-pair? object) (and (stream? object) (pair? (force (%promise-of 'stream-pair? object)))))

(define (%ended? who stream) (null? (force (%promise-of who stream))))

(define (%cell who stream)
  (if (%ended? who stream)
      (%expected who "a stream that is not empty" stream)
      (force (%promise-of who stream))))

(define (stream-car stream) (force (car (%cell 'stream-car stream))))

(define (stream-cdr stream) (cdr (%cell 'stream-cdr stream)))

(define-syntax stream-lambda
  (syntax-rules ()
    ((_ formals body more ...) (lambda formals (%lazy body more ...)))))

(define-syntax define-stream
  (syntax-rules ()
    ((_ (name . formals) body more ...) (define name (stream-lambda formals body more ...)))))

(define-syntax stream-let
  (syntax-rules ()
    ((_ name bindings body more ...) (let name bindings (%lazy body more ...)))))

(define-syntax stream
  (syntax-rules ()
    ((_) stream-null)
    ((_ element more ...) (stream-cons element (stream more ...)))))

(define (list->stream items)
  (stream-unfold car pair? cdr (srfi-1:%need-list 'list->stream items)))

(define (port->stream . optional)
  (let ((port (if (null? optional) (current-input-port) (%optional 'port->stream optional))))
    (stream-let next ()
      (let ((char (read-char port)))
        (if (eof-object? char) stream-null (stream-cons char (next)))))))

(define stream->list
  (case-lambda
    ((stream) (reverse (stream-fold srfi-1:xcons '() stream)))
    ((count stream) (stream->list (stream-take count stream)))))

(define (stream-append . streams) (stream-concat (list->stream streams)))

(define (stream-concat streams)
  (stream-let next ((current stream-null) (streams streams))
    (cond ((not (%ended? 'stream-concat current))
           (stream-cons (stream-car current) (next (stream-cdr current) streams)))
          ((%ended? 'stream-concat streams) stream-null)
          (else (next (stream-car streams) (stream-cdr streams))))))

(define (stream-constant . items)
  (if (null? items) stream-null (stream-unfold car pair? cdr (apply srfi-1:circular-list items))))

(define (stream-drop count stream)
  (stream-let next ((count (srfi-1:%need-count 'stream-drop count)) (stream stream))
    (if (or (= count 0) (%ended? 'stream-drop stream)) stream (next (- count 1) (stream-cdr stream)))))

(define (stream-drop-while unwanted? stream)
  (stream-let next ((stream stream))
    (if (or (%ended? 'stream-drop-while stream) (not (unwanted? (stream-car stream))))
        stream
        (next (stream-cdr stream)))))

(define (stream-filter wanted? stream)
  (%lazy (cond ((%ended? 'stream-filter stream) stream-null)
               ((wanted? (stream-car stream))
                (stream-cons (stream-car stream) (stream-filter wanted? (stream-cdr stream))))
               (else (stream-filter wanted? (stream-cdr stream))))))

(define (stream-fold combine result stream)
  (if (%ended? 'stream-fold stream)
      result
      (stream-fold combine (combine result (stream-car stream)) (stream-cdr stream))))

(define (%any-ended? who streams) (srfi-1:any (lambda (stream) (%ended? who stream)) streams))

(define (stream-for-each visit first . others)
  (do ((streams (cons first others) (map stream-cdr streams)))
      ((%any-ended? 'stream-for-each streams))
    (apply visit (map stream-car streams))))

(define (stream-from first . optional)
  (let ((step (if (null? optional) 1 (%optional 'stream-from optional))))
    (stream-iterate (lambda (number) (+ number step)) first)))

(define (stream-iterate next first) (stream-cons first (stream-iterate next (next first))))

(define (stream-length stream)
  (do ((stream stream (stream-cdr stream)) (count 0 (+ count 1))) ((%ended? 'stream-length stream) count)))

(define (stream-map procedure first . others)
  (stream-let next ((streams (cons first others)))
    (if (%any-ended? 'stream-map streams)
        stream-null
        (stream-cons (apply procedure (map stream-car streams)) (next (map stream-cdr streams))))))

(define-syntax stream-match
  (syntax-rules ()
    ((_ expression clause ...)
     (let ((subject expression))
       (%promise-of 'stream-match subject)
       (%try-clauses subject clause ...)))))

(define-syntax %try-clauses
  (syntax-rules ()
    ((_ subject) (error "stream-match: no pattern fits"))
    ((_ subject (pattern result) . more) (%try-clauses subject (pattern #t result) . more))
    ((_ subject (pattern fender result) . more)
     (let ((fail (lambda () (%try-clauses subject . more))))
       (%try-pattern subject pattern (if fender result (fail)) (fail))))))

(define-syntax %try-pattern
  (syntax-rules (_)
    ((keyword subject () yes no) (if (stream-null? subject) yes no))
    ((keyword subject _ yes no) yes)
    ((keyword subject (head . tail) yes no)
     (if (stream-pair? subject)
         (let ((rest (stream-cdr subject)))
           (%try-pattern (stream-car subject) head (%try-pattern rest tail yes no) no))
         no))
    ((keyword subject name yes no) (let ((name subject)) yes))))

(define-syntax stream-of
  (syntax-rules ()
    ((_ element clause ...) (%comprehend element stream-null clause ...))))

(define-syntax %comprehend
  (syntax-rules (in is)
    ((_ element rest) (stream-cons element rest))
    ((_ element rest (name in source) . more)
     (stream-let next ((stream source))
       (if (%ended? 'stream-of stream)
           rest
           (let ((name (stream-car stream))) (%comprehend element (next (stream-cdr stream)) . more)))))
    ((_ element rest (name is value) . more) (let ((name value)) (%comprehend element rest . more)))
    ((_ element rest test . more) (if test (%comprehend element rest . more) rest))))

(define (stream-range first past . optional)
  (let ((step (cond ((pair? optional) (%optional 'stream-range optional)) ((< first past) 1) (else -1))))
    (stream-take-while (lambda (number) (if (> step 0) (< number past) (> number past)))
                       (stream-from first step))))

(define (stream-ref stream index) (force (car (%cell 'stream-ref (stream-drop index stream)))))

(define (stream-reverse stream)
  (stream-let next ((stream stream) (reversed stream-null))
    (if (%ended? 'stream-reverse stream)
        reversed
        (next (stream-cdr stream) (stream-cons (stream-car stream) reversed)))))

(define (stream-scan combine result stream)
  (stream-cons result
               (if (%ended? 'stream-scan stream)
                   stream-null
                   (stream-scan combine (combine result (stream-car stream)) (stream-cdr stream)))))

(define (stream-take count stream)
  (stream-let next ((count (srfi-1:%need-count 'stream-take count)) (stream stream))
    (if (or (= count 0) (%ended? 'stream-take stream))
        stream-null
        (stream-cons (stream-car stream) (next (- count 1) (stream-cdr stream))))))

(define (stream-take-while wanted? stream)
  (%lazy (if (or (%ended? 'stream-take-while stream) (not (wanted? (stream-car stream))))
             stream-null
             (stream-cons (stream-car stream) (stream-take-while wanted? (stream-cdr stream))))))

(define (stream-unfold element more? next seed)
  (%lazy (if (more? seed)
             (stream-cons (element seed) (stream-unfold element more? next (next seed)))
             stream-null)))

;; Each round yields for each stream a list of elements, #f for none this time, or () for its end.
(define (stream-unfolds generate seed)
  (define (rounds seed)
    (%lazy (let-values (((next . results) (generate seed))) (stream-cons results (rounds next)))))
  (define (column rounds index)
    (%lazy (let ((result (list-ref (stream-car rounds) index)))
             (cond ((null? result) stream-null)
                   (result (stream-append (list->stream result) (column (stream-cdr rounds) index)))
                   (else (column (stream-cdr rounds) index))))))
  (let ((all (rounds seed)))
    (apply values (srfi-1:list-tabulate (length (stream-car all)) (lambda (index) (column all index))))))

(define (stream-zip first . others) (apply stream-map list first others))
