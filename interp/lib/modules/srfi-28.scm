;; SRFI 28: format strings with ~a, ~s, ~% and ~~.

(define (format template . objects)
  (unless (string? template) (%expected 'format "a string" template))
  (call-with-output-string
   (lambda (port)
     (let loop ((text (string->list template)) (objects objects))
       (define (show print)
         (when (null? objects) (error "format: too few arguments for" template))
         (print (car objects) port)
         (loop (cddr text) (cdr objects)))
       (cond ((null? text))
             ((not (char=? (car text) #\~)) (write-char (car text) port) (loop (cdr text) objects))
             (else (case (and (pair? (cdr text)) (char-downcase (cadr text)))
                     ((#\a) (show display))
                     ((#\s) (show write))
                     ((#\%) (newline port) (loop (cddr text) objects))
                     ((#\~) (write-char #\~ port) (loop (cddr text) objects))
                     (else (error "format: expected a, s, % or ~ after each ~ in" template)))))))))
