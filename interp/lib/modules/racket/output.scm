;; Racket's procedures for output and formatting.

(define (display object [port (current-output-port)]) (%show object 'display port))
(define (write object [port (current-output-port)]) (%show object 'write port))
(define (print object [port (current-output-port)]) (%show object 'print port))
(define (displayln object [port (current-output-port)]) (display object port) (newline port))
(define (writeln object [port (current-output-port)]) (write object port) (newline port))
(define (println object [port (current-output-port)]) (print object port) (newline port))
(define pretty-print println)
(define pretty-write writeln)
(define pretty-display displayln)
(define flush-output flush-output-port)

(define (write-string text [port (current-output-port)])
  (scheme:write-string text port)
  (string-length text))

(define (read-line [port (current-input-port)] [mode 'any]) (scheme:read-line port))

(define (%format who template objects)
  (unless (string? template) (raise-argument-error who "string?" template))
  (let ((port (open-output-string)) (end (string-length template)))
    (let loop ((index 0) (rest objects) (wanted 0))
      (define (use show)
        (when (pair? rest) (show (car rest)))
        (loop (+ index 2) (if (pair? rest) (cdr rest) rest) (+ wanted 1)))
      (define (skip count) (loop (+ index count) rest wanted))
      (define (show-as mode) (use (lambda (object) (%show object mode port))))
      (define (show-in radix) (use (lambda (number) (scheme:display (number->string number radix) port))))
      (cond ((= index end)
             (unless (= wanted (length objects))
               (%throw <exn:fail:contract>
                       (apply ~a who ": format string requires " wanted " arguments, given " (length objects)
                              (if (null? objects) "" "; arguments were:")
                              (append-map (lambda (object) (list " " (~v object))) objects))))
             (get-output-string port))
            ((not (char=? (string-ref template index) #\~)) (write-char (string-ref template index) port) (skip 1))
            (else (scheme:case (and (< (+ index 1) end) (char-downcase (string-ref template (+ index 1))))
                    ((#\a #\c) (show-as 'display))
                    ((#\s) (show-as 'write))
                    ((#\v #\e) (show-as 'print))
                    ((#\b) (show-in 2))
                    ((#\o) (show-in 8))
                    ((#\x) (show-in 16))
                    ((#\n #\%) (newline port) (skip 2))
                    ((#\~) (write-char #\~ port) (skip 2))
                    (else (raise-arguments-error who "ill-formed pattern string" "pattern string" template))))))))

(define (format template . objects) (%format 'format template objects))
(define (fprintf port template . objects) (scheme:write-string (%format 'fprintf template objects) port))
(define (printf template . objects) (scheme:write-string (%format 'printf template objects)))
(define (eprintf template . objects) (apply fprintf (current-error-port) template objects))

(define (%pad text width align filler)
  (let* ((missing (max 0 (- width (string-length text))))
         (before (scheme:case align ((left) 0) ((right) missing) (else (quotient missing 2))))
         (char (string-ref filler 0)))
    (string-append (make-string before char) text (make-string (- missing before) char))))

(define (%formatter mode between)
  (lambda (#:separator [separator between] #:width [width #f] #:min-width [least (or width 0)]
           #:max-width [most width] #:align [align 'left] #:pad-string [filler " "] . objects)
    (let ((text (call-with-output-string
                 (lambda (port)
                   (do ((rest objects (cdr rest))) ((null? rest))
                     (unless (eq? rest objects) (scheme:write-string separator port))
                     (%show (car rest) mode port))))))
      (%pad (if (and most (> (string-length text) most)) (string-copy text 0 most) text) least align filler))))

(define (~a . arguments) (apply (%formatter 'display "") arguments))
(define (~s . arguments) (apply (%formatter 'write " ") arguments))
(define (~v . arguments) (apply (%formatter 'print " ") arguments))
(define ~e ~v)

(define (real->decimal-string number [places 2])
  (let* ((scale (expt 10 places))
         (scaled (round (* (abs (exact number)) scale))))
    (~a (if (< number 0) "-" "") (quotient scaled scale) "."
        (string-copy (number->string (+ scale (remainder scaled scale))) 1))))

(define (~r number #:precision [precision 6] #:min-width [width 1] #:pad-string [filler " "])
  (let ((text (real->decimal-string number (if (pair? precision) (cadr precision) precision))))
    (%pad (if (pair? precision)
              text
              (string-trim (list->string (reverse (dropf (reverse (string->list text)) (lambda (char) (char=? char #\0)))))
                           "." #:left? #f))
          width 'right filler)))

(define (port->list [read read] [port (current-input-port)])
  (srfi-1:unfold eof-object? values (lambda (item) (read port)) (read port)))

(define (port->string [port (current-input-port)]) (list->string (port->list read-char port)))
(define (port->lines [port (current-input-port)]) (port->list read-line port))
(define (file->string path) (call-with-input-file path port->string))
(define (file->lines path) (call-with-input-file path port->lines))

(define (with-input-from-string text thunk)
  (parameterize ((current-input-port (open-input-string text))) (thunk)))
