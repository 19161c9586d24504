;; Racket's procedures on booleans, numbers, symbols and strings.

(define true #t)
(define false #f)
(define (false? object) (not object))
(define (xor left right) (if left (and (not right) left) right))
(define-syntax nand (syntax-rules () ((_ test ...) (not (and test ...)))))
(define-syntax nor (syntax-rules () ((_ test ...) (not (or test ...)))))
(define-syntax implies (syntax-rules () ((_ test then) (if test then #t))))
(define eof (eof-object))

(define pi 3.141592653589793)
(define (%need-number who object) (if (number? object) object (%expected who "a number" object)))
(define (add1 number) (+ (%need-number 'add1 number) 1))
(define (sub1 number) (- (%need-number 'sub1 number) 1))
(define (sqr number) (* number number))
(define (sgn number) (if (zero? number) number (/ number (abs number))))
(define (exact-round number) (exact (round number)))
(define (exact-floor number) (exact (floor number)))
(define (exact-ceiling number) (exact (ceiling number)))
(define (exact-truncate number) (exact (truncate number)))
(define (exact-nonnegative-integer? object) (and (exact-integer? object) (>= object 0)))
(define (exact-positive-integer? object) (and (exact-integer? object) (> object 0)))
(define natural? exact-nonnegative-integer?)
(define (positive-integer? object) (and (integer? object) (> object 0)))
(define (nonnegative-integer? object) (and (integer? object) (>= object 0)))
(define (fixnum? object) (and (exact-integer? object) (< (integer-length object) 61)))
(define (flonum? object) (and (number? object) (inexact? object)))
(define (integer-sqrt number) (%exact-integer-sqrt number))
(define quotient/remainder truncate/)
(define (degrees->radians angle) (* angle (/ pi 180)))
(define (radians->degrees angle) (* angle (/ 180 pi)))
(define (sinh number) (/ (- (exp number) (exp (- number))) 2))
(define (cosh number) (/ (+ (exp number) (exp (- number))) 2))
(define bitwise-and srfi-151:bitwise-and)
(define bitwise-ior srfi-151:bitwise-ior)
(define bitwise-xor srfi-151:bitwise-xor)
(define bitwise-not srfi-151:bitwise-not)
(define arithmetic-shift srfi-151:arithmetic-shift)
(define integer-length srfi-151:integer-length)

;; Where the result is exact for an exact argument, Racket says so.
(define (exp number) (if (eqv? number 0) 1 (scheme:exp number)))
(define (sin number) (if (eqv? number 0) 0 (scheme:sin number)))
(define (cos number) (if (eqv? number 0) 1 (scheme:cos number)))
(define (tan number) (if (eqv? number 0) 0 (scheme:tan number)))
(define (asin number) (if (eqv? number 0) 0 (scheme:asin number)))
(define (acos number) (if (eqv? number 1) 0 (scheme:acos number)))

(define log
  (case-lambda
    ((number) (if (eqv? number 1) 0 (scheme:log number)))
    ((number base) (/ (log number) (log base)))))

(define atan
  (case-lambda
    ((number) (if (eqv? number 0) 0 (scheme:atan number)))
    ((rise run) (if (and (eqv? rise 0) (> run 0)) 0 (scheme:atan rise run)))))

(define (expt base power)
  (cond ((or (eqv? power 0) (eqv? base 1)) (%need-number 'expt base) (%need-number 'expt power) 1)
        ((eqv? power 1/2) (sqrt base))
        ((and (eqv? base 0) (> power 0)) 0)
        (else (scheme:expt base power))))

(define random
  (case-lambda
    (() (srfi-27:random-real))
    ((limit) (if (exact-positive-integer? limit)
                 (srfi-27:random-integer limit)
                 (raise-argument-error 'random "exact-positive-integer?" limit)))
    ((low high) (+ low (random (- high low))))))

(define (random-seed seed) (srfi-27:random-source-pseudo-randomize! srfi-27:default-random-source seed 0))

(define (symbol<? . symbols) (apply string<? (map symbol->string symbols)))

;; The language has no uninterned symbols, so a name that a program is unlikely to hold must do.
(define %symbols-made (newbox 1000))

(define (gensym [base "g"])
  (string->symbol (~a base (setbox %symbols-made (+ (openbox %symbols-made) 1)))))

(define (substring text start [end (string-length text)]) (scheme:substring text start end))
(define (build-string count make) (list->string (build-list count make)))
(define (non-empty-string? object) (and (string? object) (> (string-length object) 0)))
(define (string-append* . texts) (apply string-append (apply list* texts)))
(define string->immutable-string string-copy)

(define (%holds-at? text part start)
  (and (<= 0 start (- (string-length text) (string-length part)))
       (let compare ((index 0))
         (or (= index (string-length part))
             (and (char=? (string-ref text (+ start index)) (string-ref part index)) (compare (+ index 1)))))))

(define (%search text part start)
  (and (<= start (string-length text))
       (if (%holds-at? text part start) start (%search text part (+ start 1)))))

(define (string-prefix? text part) (%holds-at? text part 0))
(define (string-suffix? text part) (%holds-at? text part (- (string-length text) (string-length part))))
(define (string-contains? text part) (and (%search text part 0) #t))

(define (string-join texts [separator " "] #:before-first [before ""] #:after-last [after ""]
                     #:before-last [before-last separator])
  (let ((parts (add-between texts separator)))
    (string-append before
                   (string-append* (if (> (length texts) 1) (list-set parts (- (length parts) 2) before-last) parts))
                   after)))

(define (%pieces text separator)
  (let loop ((start 0) (pieces '()))
    (let ((end (%search text separator (if (string=? separator "") (+ start 1) start))))
      (if (and end (< end (string-length text)))
          (loop (+ end (string-length separator)) (cons (string-copy text start end) pieces))
          (reverse (cons (string-copy text start) pieces))))))

(define (string-replace text from to #:all? [all? #t])
  (let ((pieces (%pieces text from)))
    (if (or all? (null? (cdr pieces)))
        (string-join pieces to)
        (string-append (car pieces) to (string-join (cdr pieces) from)))))

(define (string-trim text [separator #f] #:left? [left? #t] #:right? [right? #t])
  (define (blanks chars) (length (takef chars char-whitespace?)))
  (define (margin wanted? starts? chars)
    (cond ((not wanted?) 0)
          ((not separator) (blanks chars))
          (else (if (starts? text separator) (string-length separator) 0))))
  (let ((start (margin left? string-prefix? (string->list text))))
    (string-copy text start
                 (max start (- (string-length text) (margin right? string-suffix? (reverse (string->list text))))))))

(define (string-split text [separator #f] #:trim? [trim? #t])
  (if separator
      (let ((trimmed (if trim? (string-trim text separator) text)))
        (if (string=? trimmed "") '() (%pieces trimmed separator)))
      (filter non-empty-string?
              (%pieces (string-map (lambda (char) (if (char-whitespace? char) #\space char)) text) " "))))

(define (string-normalize-spaces text) (string-join (string-split text)))
