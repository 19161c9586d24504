;; R7RS 6.8 and 6.9: vectors and bytevectors.
(include "../support/check.scm")

(define-syntax after
  (syntax-rules ()
    ((_ (name initial) change) (let ((name initial)) change name))))

(check (map vector? (list #() '() "" #u8())) (#t #f #f #f)
       (make-vector 2 'a) #(a a)
       (vector-length (make-vector 70000)) 70000
       (vector-ref (vector 1 2 3) 2) 3
       (after (v (vector 0 1)) (vector-set! v 1 '(a))) #(0 (a))
       (vector->list #(a b c)) (a b c)
       (vector->list #(a b c) 1) (b c)
       (vector->list #(a b c) 1 2) (b)
       (list->vector '(a (b))) #(a (b))
       (vector->string #(#\1 #\λ #\3) 1) "λ3"
       (string->vector "AλC" 0 2) #(#\A #\λ)
       (vector-copy #(1 2 3)) #(1 2 3)
       (vector-copy #(1 2 3) 3) #()
       (vector-copy #((1) (2) (3)) 1 2) #((2))
       (after (v (vector 1 2 3 4 5)) (vector-copy! v 1 #(a b c) 0 2)) #(1 a b 4 5)
       (after (v (vector 1 2 3 4 5)) (vector-copy! v 1 v 0 4)) #(1 1 2 3 4)
       (after (v (vector 1 2 3 4 5)) (vector-copy! v 0 v 1)) #(2 3 4 5 5)
       (vector-append #(a) #() (vector (list 'b) 'c)) #(a (b) c)
       (vector-append) #()
       (after (v (vector 1 2 3 4)) (vector-fill! v 'x 1 3)) #(1 x x 4))

(check (map bytevector? (list #u8() #() "")) (#t #f #f)
       (make-bytevector 2 12) #u8(12 12)
       (bytevector-length (make-bytevector 70000)) 70000
       (bytevector-u8-ref (bytevector 1 255) 1) 255
       (after (b (bytevector 1 2)) (bytevector-u8-set! b 1 9)) #u8(1 9)
       (bytevector-copy #u8(1 2 3 4) 1 3) #u8(2 3)
       (after (b (bytevector 1 2 3 4)) (bytevector-copy! b 1 b 0 3)) #u8(1 1 2 3)
       (bytevector-append #u8(0) #u8() #u8(1 2)) #u8(0 1 2)
       (utf8->string #u8(65 206 187 240 159 152 128)) "Aλ😀"
       (utf8->string #u8(65 206 187 66) 1 3) "λ"
       (string->utf8 "Aλ😀" 1) #u8(206 187 240 159 152 128))

(check-error (vector-ref #(1) 1) "vector-ref"
             (vector-ref #(1) -1) "vector-ref"
             (vector-ref #(1) 0.0) "vector-ref"
             (vector-copy #(1 2) 2 1) "vector-copy"
             (vector-copy! (vector 1) 0 #(1 2)) "vector-copy!"
             (vector->string #(1)) "character"
             (list->vector '(1 . 2)) "list"
             (make-vector -1) "make-vector"
             (bytevector 256) "byte"
             (make-bytevector 1 -1) "byte"
             (bytevector-u8-ref #u8() 0) "bytevector-u8-ref"
             (utf8->string #u8(206)) "UTF-8"
             (utf8->string #u8(237 160 128)) "UTF-8")

(report) ;=> ok
