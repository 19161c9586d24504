;; racket/trace: prints each call and return of some procedures, indented by its depth.

(define %depth (scheme:make-parameter 0))

;; The untraced procedure of each traced one.
(define %originals (%make-table #f))

(define-syntax trace
  (syntax-rules ()
    ((_ (%name name) ...) (begin (set! name (%traced 'name name)) ... (void)))))

(define-syntax untrace
  (syntax-rules ()
    ((_ (%name name) ...) (begin (set! name (%table-ref %originals name name)) ... (void)))))

(define-syntax trace-define
  (syntax-rules ()
    ((_ ((%name name) . formals) . body) (scheme:define name (%traced 'name (lambda formals . body))))))

(define (%indentation mark depth)
  (define (marks count) (build-string count (lambda (index) (if (even? index) mark #\space))))
  (if (< depth 10) (marks (+ depth 1)) (~a (marks 7) "[" depth "] ")))

;; A tail call replaces its caller, so it stands at the same depth and has no return of its own.
(define (%traced name procedure)
  (define (traced . arguments)
    (let* ((is-tail (%called-from? '%await))
           (depth (if is-tail (- (%depth) 1) (%depth))))
      (printf "~a(~a)\n" (%indentation #\> depth) (apply ~a name #:separator " " (map ~v arguments)))
      (if is-tail (apply procedure arguments) (%call depth procedure arguments))))
  (%table-set! %originals traced procedure)
  (if (%table-ref %originals procedure #f) procedure traced))

(define (%call depth procedure arguments)
  (define (%await)
    (let ((result (apply procedure arguments)))
      (printf "~a~a\n" (%indentation #\< depth) (~v result))
      result))
  (scheme:parameterize ((%depth (+ depth 1))) (%await)))
