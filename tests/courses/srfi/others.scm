;; SRFIs 2, 8, 26, 27, 28, 41, 98, 111 and 151.
(import (scheme base) (scheme write) (scheme read) (only (scheme process-context) command-line)
        (srfi 2) (srfi 8) (srfi 26) (srfi 27) (srfi 28) (srfi 41) (srfi 98) (srfi 111) (srfi 151))
(include "../../lang/support/check.scm")

(check (list (and-let* ()) (and-let* ((x 1) ((> x 0)) x) (+ x 1)) (and-let* ((x #f) (y (car x))) y) (and-let* ((x 2)))) (#t 2 #f 2)
       (receive (a . b) (values 1 2) (list a b)) (1 (2))
       (list ((cut list 1 <> 3 <...>) 2 4) ((cut <> 1) -) ((cut list))) ((1 2 3 4) -1 ())
       (let* ((n 0) (late (cut list n)) (early (cute list n))) (set! n 1) (list (late) (early))) ((1) (0))
       (format "~a~s~~~%" "a" "a") "a\"a\"~\n"
       (let ((b (box 1))) (set-box! b 2) (list (unbox b) (box? b))) (2 #t)
       (get-environment-variable "surely no such variable") #f
       (cond-expand ((and srfi-1 (library (srfi 151))) 'both) (else 'no)) both)

(define (draws source) (let ((next (random-source-make-integers source))) (list (next 1000) (next (expt 10 30)))))
(define source (make-random-source))
(define state (random-source-state-ref source))
(define counts (make-vector 3 0))
(do ((i 0 (+ i 1))) ((= i 900)) (let ((n (random-integer 3))) (vector-set! counts n (+ (vector-ref counts n) 1))))
(check (vector-map (cut < 250 <> 350) counts) #(#t #t #t)
       (let ((first (draws source))) (random-source-state-set! source state) (equal? first (draws source))) #t
       (< (expt 10 20) (cadr (draws source)) (expt 10 30)) #t
       (begin (random-source-pseudo-randomize! source 1 2) (equal? (draws source) (draws (make-random-source)))) #f
       (list (< 0 (random-real) 1) (exact? ((random-source-make-reals source 1/100)))) (#t #t))

(define-stream (evens s) (stream-match s (() stream-null) ((a) (stream a)) ((a _ . rest) (stream-cons a (evens rest)))))
(check (stream->list (evens (stream-range 0 5))) (0 2 4)
       (stream-length (stream 1 (car '()))) 2
       (stream->list 3 (stream-zip (stream-from 1 2) (stream-constant 'a 'b))) ((1 a) (3 b) (5 a))
       (stream->list (stream-of (cons x y) (x in (stream-range 3 0)) (odd? x) (y is (- x)))) ((3 . -3) (1 . -1))
       (stream->list (stream-scan + 0 (stream-append (stream 1) stream-null (stream-reverse (stream 3 2))))) (0 1 3 6)
       (stream->list (stream-drop-while char? (stream-concat (stream (port->stream (open-input-string "ab")) (stream 1))))) (1)
       (map (cut stream->list 2 <>)
            (all-values (stream-unfolds (lambda (n) (values (+ n 1) (and (odd? n) (list n)) (if (< n 1) '(a) '()))) 0)))
       ((1 3) (a)))

(check (list (bitwise-and) (bitwise-ior 3 -8) (bitwise-xor 1 2 7) (bitwise-eqv 5 3) (bitwise-nand 6 3) (bitwise-if 3 1 8)) (-1 -5 4 -7 -3 9)
       (list (bitwise-and (- (expt 2 70)) (- (expt 2 72) 1)) (bitwise-not (expt 2 64))) (3541774862152233910272 -18446744073709551617)
       (map arithmetic-shift (list 1 1 -1 -9 5 (- (expt 2 70)) 0) (list 61 64 -100 -1 (- (expt 2 70)) -69 (expt 2 70)))
       (2305843009213693952 18446744073709551616 -1 -5 0 -2 0)
       (map bit-count (list 0 13 -1 -13 -16 (- (expt 2 100)))) (0 3 0 2 4 100)
       (map integer-length (list 0 -1 255 256 -256 -257 (- (expt 2 100)))) (0 0 8 9 8 9 100)
       (list (bit-set? 1 2) (copy-bit 0 6 #t) (bit-swap 0 2 4) (first-set-bit -40) (first-set-bit 0) (every-bit-set? 5 7)) (#t 7 1 3 -1 #t)
       (list (bit-field 54 1 4) (bit-field-replace 42 1 1 4) (bit-field-rotate 6 -1 0 4) (bit-field-reverse 6 0 32)) (3 34 3 1610612736)
       (list (bits->list 6) (bits->vector -1 2) (bits #t #f #t) (bitwise-fold cons '() 1)) ((#f #t #t) #(#t #t) 5 (#t)))

(check-error (bitwise-and 1 1.0) "bitwise-and: expected an exact integer" (arithmetic-shift 1 (expt 2 40)) "out of memory"
             (random-integer 0) "positive exact integer" (format "~a") "too few" (unbox 1) "unbox: expected a box"
             (stream-car stream-null) "stream-car: expected a stream that is not empty")
(report) ;=> ok
;; stress: 3
