;; R7RS 6.13 and 6.14: input, output and the system.
(include "../support/check.scm")

(define (traits port)
  (map (lambda (test) (test port)) (list port? input-port? output-port? textual-port? binary-port?)))
(define (read-all read-one port)
  (let ((item (read-one port)))
    (if (eof-object? item) '() (cons item (read-all read-one port)))))
(define (text-of file) (call-with-input-file file (lambda (port) (list->string (read-all read-char port)))))

(check (traits (current-input-port)) (#t #t #f #t #f)
       (traits (current-error-port)) (#t #f #t #t #f)
       (traits (open-output-bytevector)) (#t #f #t #f #t)
       (traits "text") (#f #f #f #f #f)
       (let* ((p (open-input-string "")) (before (input-port-open? p))) (close-port p) (close-port p) (list before (input-port-open? p)))
       (#t #f)
       (let ((p (open-output-string))) (call-with-port p newline) (output-port-open? p)) #f
       (all-values (call-with-port (open-input-string "") (lambda (p) (values 1 2)))) (1 2)
       (eof-object? (eof-object)) #t)

(check (let ((p (open-input-string "λb"))) (list (peek-char p) (read-char p) (char-ready? p) (read-char p) (eof-object? (peek-char p))))
       (#\λ #\λ #t #\b #t)
       (read-all read-line (open-input-string "a\nb\r\n\nc\rd")) ("a" "b" "" "c" "d")
       (read-all (lambda (p) (read-string 2 p)) (open-input-string "aλcde")) ("aλ" "cd" "e")
       (read-string 0 (open-input-string "a")) ""
       (read-all read (open-input-string "a (b . c) ; note\n #;skipped #|x #|y|# |# \"s\" 'q #!fold-case UP"))
       (a (b . c) "s" (quote q) up)
       (read-all read (open-input-string "#!fold-case A B #!no-fold-case C")) (a b C)
       (let* ((p (open-input-string "(a)b c")) (first (read p)) (second (read p))) (list first second (read-char p))) ((a) b #\space)
       (let ((ring (parsed "#1=(a . #1#)"))) (eq? ring (cdr ring))) #t
       (let ((pair (parsed "(1 2)"))) (set-car! pair 0) pair) (0 2)
       (let ((p (open-input-bytevector #u8(1 2 3)))) (list (peek-u8 p) (read-u8 p) (u8-ready? p) (read-bytevector 5 p) (eof-object? (read-u8 p))))
       (1 1 #t #u8(2 3) #t)
       (let* ((b (make-bytevector 4 0)) (p (open-input-bytevector #u8(7 8))) (n (read-bytevector! b p 1)))
         (list n b (eof-object? (read-bytevector! b p))))
       (2 #u8(0 7 8 0) #t)
       (let ((p (open-output-bytevector))) (write-u8 1 p) (write-bytevector #u8(2 3 4) p 1) (get-output-bytevector p)) #u8(1 3 4)
       (let ((p (open-output-string))) (write-char #\λ p) (write-string "abcd" p 1 3) (newline p) (get-output-string p)) "λbc\n"
       (let ((p (open-output-string))) (parameterize ((current-output-port p)) (display 1) (write "2")) (get-output-string p)) "1\"2\"")

(define shared (let ((part (list 1))) (list part part)))
(check (written '(a "b\n\"\\" #\c #\space #\x0 #\x80 1.5 #t #f () #(1 #u8(2)) (x . y)))
       "(a \"b\\n\\\"\\\\\" #\\c #\\space #\\null #\\x80 1.5 #t #f () #(1 #u8(2)) (x . y))"
       (output-of display '("a b" #\c |d e|)) "(a b c d e)"
       (written (map string->symbol '("" "a b" "1" "+" "..." "." "+1" "a|b" "#a" "a#" "+inf.0" "λ" "1+" "+i")))
       "(|| |a b| |1| + ... |.| |+1| |a\\|b| |#a| a# |+inf.0| λ 1+ |+i|)"
       (written ''a) "(quote a)"
       (written shared) "((1) (1))"
       (output-of write-shared shared) "(#0=(1) #0#)"
       (output-of write-simple shared) "((1) (1))"
       (written '#0=(1 2 . #0#)) "#0=(1 2 . #0#)"
       (written '(0 . #1=(1 #2=#(#2#) . #1#))) "(0 . #0=(1 #1=#(#1#) . #0#))"
       (output-of display '#3=("a" . #3#)) "#0=(a . #0#)")

(check (begin (call-with-output-file "ü.txt" (lambda (p) (write '(λ "x") p))) (call-with-input-file "ü.txt" read)) (λ "x")
       (begin (with-output-to-file "ü.txt" (lambda () (display "new"))) (with-input-from-file "ü.txt" read-line)) "new"
       (call-with-port (open-binary-input-file "ü.txt") (lambda (p) (read-bytevector 9 p))) #u8(110 101 119)
       (let ((p (open-binary-output-file "ü.txt"))) (write-bytevector #u8(206 187) p) (flush-output-port p) (text-of "ü.txt")) "λ"
       (let ((before (file-exists? "ü.txt"))) (delete-file "ü.txt") (list before (file-exists? "ü.txt"))) (#t #f)
       (guard (c (#t (file-error? c))) (delete-file "ü.txt")) #t
       (begin (with-output-to-file "loaded.scm" (lambda () (write '(define loaded 42)))) (load "loaded.scm") (eval 'loaded (interaction-environment)))
       42)

(check (string? (car (command-line))) #t
       (equal? (get-environment-variable "PATH") (cdr (assoc "PATH" (get-environment-variables)))) #t
       (get-environment-variable "no such variable") #f
       (and (inexact? (current-second)) (> (current-second) 1.6e9)) #t
       (let ((start (current-jiffy))) (and (exact-integer? start) (<= start (current-jiffy)) (exact-integer? (jiffies-per-second)))) #t
       (and (memq 'r7rs (features)) (memq 'ratios (features)) (not (memq 'exact-complex (features)))) #t)

(check-error (read-char (open-output-string)) "input port"
             (read-u8 (open-input-string "a")) "binary"
             (display 1 (open-output-bytevector)) "textual"
             (let ((p (open-input-string "a"))) (close-input-port p) (read-char p)) "closed"
             (close-output-port (open-input-string "")) "output port"
             (get-output-string (current-output-port)) "open-output-string")

(report) ;=> ok
