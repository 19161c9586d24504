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

(define (%enter name arguments depth)
  (printf "~a(~a)\n" (%indentation #\> depth) (apply ~a name #:separator " " (map ~v arguments))))

(define (%leave result depth)
  (printf "~a~a\n" (%indentation #\< depth) (~v result))
  result)

(define (%remember traced original)
  (%table-set! %originals traced original)
  (if (%table-ref %originals original #f) original traced))

;; A tail call replaces its caller, so it stands at the same depth and has no return of its own.
;; This is a macro because only the program's own procedures are sure to be in a backtrace.
(define-syntax %traced
  (syntax-rules ()
    ((_ name procedure)
     (let ((original procedure))
       (define (traced-call arguments depth) (%leave (apply original arguments) depth))
       (define (traced . arguments)
         (let ((depth (%depth)))
           (cond ((%called-from? 'traced-call) (%enter name arguments (- depth 1)) (apply original arguments))
                 (else (%enter name arguments depth)
                       (scheme:parameterize ((%depth (+ depth 1))) (traced-call arguments depth))))))
       (%remember traced original)))))
