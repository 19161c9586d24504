;; Every float is written so that it reads back, in the fewest digits.
;; stress-args: 40
(include "../support/check.scm")

(include "../support/random.scm")

(define (significant-digits text)
  (let* ((before-exponent (let take ((rest (string->list text)))
                            (if (or (null? rest) (char=? (car rest) #\e)) '() (cons (car rest) (take (cdr rest)))))))
    (let strip ((digits (string->number (list->string (filter char-numeric? before-exponent)))))
      (if (= (remainder digits 10) 0) (strip (quotient digits 10)) digits))))

;; Judged by exact arithmetic alone: neither neighbour with a digit less is the same float.
(define (shortest? number)
  (let* ((text (number->string number))
         (written-value (string->number (string-append "#e" text)))
         (unit (* 10 (/ written-value (significant-digits text))))
         (below (* unit (floor (/ (exact number) unit)))))
    (and (eqv? (string->number text) number)
         (eqv? (inexact written-value) number)
         (eqv? (string->number (number->string number 2) 2) number)
         (not (eqv? (inexact below) number))
         (not (eqv? (inexact (+ below unit)) number)))))

(define (failures make-number)
  (do ((count 0 (+ count 1))
       (failed '() (let ((number (inexact (make-number)))) (if (shortest? number) failed (cons number failed)))))
      ((= count (size-or 500)) failed)))

(check (failures (lambda () (* (+ 1 (random-below (expt 2 53))) (expt 2 (- (random-below 2044) 1074))))) ()
       (failures (lambda () (expt 2 (- (random-below 2098) 1074)))) ()
       (failures (lambda () (* (+ 1 (random-below 9999)) (expt 10 (- (random-below 60) 30))))) ())

;; Halfway between two floats, and the least bit beyond.
(check (map string->number '("9007199254740993.0" "9007199254740993.000000000000000000001" "2.4703282292062327e-324"
                             "2.4703282292062328e-324" "1.7976931348623158e308" "1.7976931348623159e308"))
       (9007199254740992.0 9007199254740994.0 0.0 5e-324 1.7976931348623157e308 +inf.0))

;; An exact operand beyond the range of floats may have a result within it.
(define huge (expt 10 400))
(define tiny (/ huge))
(check (list (* huge 1e-300) (/ huge 1e300) (/ 1e300 huge) (* tiny 1e300) (- (expt 2 1024) 1e308))
       (1e100 1e100 1e-100 1e-100 7.976931348623159e307)
       (list (+ huge -inf.0) (* huge 0.0) (* (- tiny) +inf.0) (/ huge +inf.0) (/ tiny 0.0) (+ huge 0.0))
       (-inf.0 0.0 -inf.0 0.0 +inf.0 +inf.0)
       (list (expt huge 0.5) (expt tiny 0.25) (expt huge 3.0) (expt 0.0 tiny) (expt -1.0 huge))
       (1e200 1e-100 +inf.0 0.0 1.0)
       (list (- (atan huge (* 2 huge)) (atan 1 2)) (atan huge +inf.0)) (0.0 0.0))

;; Numbers this long are worked on by another thread.
(let* ((long (expt 3 1400000)) (square (* long long)))
  (check (= (sqrt square) long (quotient square long)) #t
         (= (string->number (number->string long 16) 16) long) #t))

(report) ;=> ok
