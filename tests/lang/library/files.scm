;; Files as people really save them, and files that fail.
(include "../support/check.scm")

(define (saved . parts)
  (call-with-port (open-binary-output-file "data")
    (lambda (port) (for-each (lambda (part) (write-bytevector part port)) parts)))
  "data")
(define mark #u8(239 187 191))

(check (call-with-input-file (saved mark (string->utf8 "(a\r\n b)")) read) (a b)
       (call-with-input-file (saved mark (string->utf8 "one\r\ntwo")) (lambda (p) (list (read-line p) (read-line p)))) ("one" "two")
       (eof-object? (call-with-input-file (saved mark) read-char)) #t
       (eof-object? (call-with-input-file (saved) read)) #t
       (call-with-input-file (saved #u8(239 189 129)) read-char) #\xff41
       (call-with-port (open-binary-input-file (saved mark)) read-u8) 239)

;; Three-byte characters straddle every refill of the buffer.
(define long-line (make-string 30000 #\€))
(check (string=? (call-with-input-file (saved (string->utf8 long-line)) read-line) long-line) #t
       (equal? (read-bytevector 100000 (open-binary-input-file "data")) (string->utf8 long-line)) #t)

(check-error (call-with-input-file (saved #u8(99 97 102 233 10)) read-line) "not UTF-8"
             (call-with-input-file (saved #u8(40 97 32 255 41)) read) "not UTF-8"
             (call-with-input-file (saved #u8(226 130)) read-char) "not UTF-8"
             (open-input-file ".") "directory"
             (open-output-file "missing/file") "No such file"
             (open-input-file "data\x0;more") "null character"
             (call-with-output-file "/dev/full" newline) "No space left"
             (write-string long-line (open-output-file "/dev/full")) "No space left"
             (call-with-output-file "data" 'no-procedure) "procedure")
(check (read-u8 (open-binary-input-file "data")) 226)

(report) ;=> ok
