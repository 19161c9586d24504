;; The ways of reading share one buffer, and the arguments reach the program.
;; stdin: (1 2) rest of line
;; stdin: λx
;; args: --flag ü
(define (show value) (write value) (newline))
(show (read))               ;=> (1 2)
(show (read-line))          ;=> " rest of line"
(show (peek-char))          ;=> #\λ
(show (read-string 10))     ;=> "λx\n"
(show (read))               ;=> #<eof>
(show (read-char))          ;=> #<eof>
(show (cdr (command-line))) ;=> ("--flag" "ü")
