;; R7RS 6.2: numbers.
(include "../support/check.scm")

(define (near? x y) (< (abs (- x y)) (* 1e-14 (max 1 (abs y)))))
(define (kinds x) (map (lambda (test) (test x)) (list number? complex? real? rational? integer? exact-integer?)))

(check (kinds 3) (#t #t #t #t #t #t)
       (kinds 3.0) (#t #t #t #t #t #f)
       (kinds 6/10) (#t #t #t #t #f #f)
       (kinds -inf.0) (#t #t #t #f #f #f)
       (kinds 'a) (#f #f #f #f #f #f)
       (map exact? '(1 1/2 1.0 #e1.5 #i1)) (#t #t #f #t #f)
       (map finite? '(1 1.0 +inf.0 +nan.0)) (#t #t #f #f)
       (map infinite? '(1 -inf.0 +nan.0)) (#f #t #f)
       (map nan? '(1/2 +inf.0 +nan.0)) (#f #f #t)
       (list (= 1 1.0 1) (< 1 3/2 2.0) (< 1 1) (<= 1 1 2) (> 3 2 2) (>= 3 2 2)) (#t #t #f #t #f #t)
       (map (lambda (test) (test +nan.0 +nan.0)) (list = < > <= >=)) (#f #f #f #f #f)
       (= 9007199254740993 9007199254740992.0) #f
       (< 9007199254740992.0 9007199254740993) #t
       (= 1/3 (/ 1.0 3)) #f
       (< -inf.0 (- (expt 10 400)) (expt 10 400) +inf.0) #t
       (map zero? '(0 -0.0 1/2 +nan.0)) (#t #t #f #f)
       (map positive? '(1 0 -1/2 +nan.0 1e-320)) (#t #f #f #f #t)
       (map negative? '(-1 -0.0 -1/2)) (#t #f #t)
       (map odd? '(1 -3 4.0 100000000000000000001)) (#t #t #f #t)
       (list (max 3 4) (max 3.9 4) (min 1/2 1/3) (min 1 2.0) (max 1 +nan.0 2)) (4 4.0 1/3 1.0 +nan.0))

(check (list (+) (+ 3) (+ 1 2 3) (*) (* 2 3 4) (- 3) (- 3 4 5) (/ 3) (/ 3 4 5)) (0 3 6 1 24 -3 -6 1/3 3/20)
       (list (+ 1/2 1/2) (+ 1/2 0.25) (* 2/3 3/4) (- 1/2 1/3) (/ 6 -4) (/ -1/2)) (1 0.75 1/2 1/6 -3/2 -2)
       (list (- 0.0) (+ -0.0) (abs -0.0) (/ 1 0.0) (/ -1.0 0.0) (/ 0.0 0.0)) (-0.0 -0.0 0.0 +inf.0 -inf.0 +nan.0)
       (map abs '(-7 -1/2 -2.5 -100000000000000000000)) (7 1/2 2.5 100000000000000000000)
       (map (lambda (n d) (all-values (floor/ n d))) '(5 -5 5 -5) '(2 2 -2 -2)) ((2 1) (-3 1) (-3 -1) (2 -1))
       (map (lambda (n d) (all-values (truncate/ n d))) '(5 -5 5 -5.0) '(2 2 -2 -2)) ((2 1) (-2 -1) (-2 1) (2.0 -1.0))
       (list (quotient -7 2) (remainder -7 2) (modulo -7 2) (floor-quotient -7 2) (modulo 7.0 -2)) (-3 -1 1 -4 -1.0)
       (list (gcd) (gcd 32 -36) (gcd 0 5) (lcm) (lcm 32 -36) (lcm 32.0 -36) (lcm 0 0)) (0 4 5 1 288 288.0 0)
       (list (numerator 6/4) (denominator 6/4) (denominator 0) (numerator 1.5) (denominator 1.5)) (3 2 1 3.0 2.0)
       (map floor '(-4.3 3.5 -7/2 7)) (-5.0 3.0 -4 7)
       (map ceiling '(-4.3 3.5 -7/2)) (-4.0 4.0 -3)
       (map truncate '(-4.3 3.5 -7/2)) (-4.0 3.0 -3)
       (map round '(-4.3 3.5 2.5 7/2 5/2 -5/2 -7/2 5/3 -0.4)) (-4.0 4.0 2.0 4 2 -2 -4 2 -0.0)
       (list (rationalize 3/10 1/10) (rationalize -3/10 1/10) (rationalize 1/4 1) (rationalize .3 1/10))
       (1/3 -1/3 0 #i1/3)
       (list (rationalize +inf.0 3) (rationalize 3 +inf.0) (rationalize +inf.0 +inf.0)) (+inf.0 0.0 +nan.0))

(check (map square '(42 -1/2 1.5)) (1764 1/4 2.25)
       (map sqrt '(9 1/4 2.25 0 -0.0)) (3 1/2 1.5 0 -0.0)
       (near? (sqrt 2) 1.4142135623730951) #t
       (sqrt (expt 10 400)) #e1e200
       (near? (sqrt (+ (expt 10 400) 1)) 1e200) #t
       (all-values (exact-integer-sqrt 17)) (4 1)
       (all-values (exact-integer-sqrt (+ (expt 10 40) 3))) (#e1e20 3)
       (list (expt 2 10) (expt 2 -2) (expt -2/3 3) (expt 0 0) (expt 0.0 0) (expt 0 2.0) (expt 2.0 3) (expt 4 .5))
       (1024 1/4 -8/27 1 1.0 0.0 8.0 2.0)
       (list (expt 1 (expt 10 30)) (expt -1 (+ (expt 10 30) 1)) (expt 0 (expt 10 30))) (1 -1 0)
       (map near?
            (list (exp 1) (log 8 2) (log (expt 10 400)) (sin 1) (cos 1) (tan 1) (asin 1) (acos 0) (atan 1) (atan -1 -1))
            '(2.718281828459045 3 921.0340371976182 .8414709848078965 .5403023058681398 1.5574077246549023
              1.5707963267948966 1.5707963267948966 .7853981633974483 -2.356194490192345))
       (#t #t #t #t #t #t #t #t #t #t)
       (map exact '(2.0 -0.125 1e20 1/2)) (2 -1/8 100000000000000000000 1/2)
       (map inexact '(1 1/3 9007199254740993 9007199254740995)) (1.0 .3333333333333333 9007199254740992. 9007199254740996.)
       (inexact (+ (expt 2 100) (expt 2 47) 1)) 1.2676506002282297e30
       (inexact (/ (+ (expt 10 400) 1) (expt 10 399))) 10.0
       (map inexact (list (expt 2 1024) (expt 2 -1074) (expt 2 -1075) (* 3 (expt 2 -1076)))) (+inf.0 5e-324 0.0 5e-324))

;; Every way across the edge between small and big integers.
(define edge (expt 2 62))
(check (map (lambda (bits) (- (+ (- (expt 2 bits) 1) 1) (expt 2 bits))) '(59 60 61 62 63 64)) (0 0 0 0 0 0)
       (map (lambda (bits) (eqv? (quotient (- (expt 2 bits)) -1) (expt 2 bits))) '(60 61 62 63)) (#t #t #t #t)
       (map (lambda (bits) (eqv? (abs (- (expt 2 bits))) (/ (- (expt 2 bits)) -1))) '(60 61 62 63)) (#t #t #t #t)
       (list (expt -2 61) (expt -2 63) (expt 3 39) (expt 3 40) (apply + (make-list 3 (- (expt 2 61) 1))))
       (-2305843009213693952 -9223372036854775808 4052555153018976267 12157665459056928801 6917529027641081853)
       (map (lambda (n) (exact? (sqrt n))) '(4503599493152769 4503599493152768 4503599627370496 4503599627370497))
       (#t #f #t #f)
       (* 4294967296 4294967296) 18446744073709551616
       (* -3037000500 3037000500) -9223372037000250000
       (eq? (- (+ edge 5) edge) 5) #t
       (- 5 (* edge edge)) -21267647932558653966460912964485513211
       (all-values (floor/ (- (expt 10 30)) 7)) (-142857142857142857142857142858 6)
       (all-values (truncate/ (- (expt 10 30)) 7)) (-142857142857142857142857142857 -1)
       (all-values (floor/ -5 (expt 10 30))) (-1 999999999999999999999999999995)
       (gcd (expt 6 50) (expt 10 40)) 1099511627776)

(check (map number->string '(0 -12 1/3 1.0 -0.0 .1 123.456 1e21 1e20 1.5e-7 1e-6 5e-324 1.7976931348623157e308 +inf.0 +nan.0))
       ("0" "-12" "1/3" "1.0" "-0.0" "0.1" "123.456" "1.0e21" "100000000000000000000.0" "1.5e-7" "0.000001" "5.0e-324"
        "1.7976931348623157e308" "+inf.0" "+nan.0")
       (map number->string (list (+ .1 .2) 1e23 (expt 2.0 -44) 9007199254740992.0))
       ("0.30000000000000004" "1.0e23" "5.684341886080802e-14" "9007199254740992.0")
       (list (number->string -255 16) (number->string 5/8 2) (number->string (expt 2 64) 16) (number->string 2.5 2))
       ("-ff" "101/1000" "10000000000000000" "10.1")
       (map string->number '("100" "+5" "-.5" "5." "1e2" "1E-2" "#xFF" "#b-101" "#o17" "#d10" "#e1.25" "#i1/4" "#x#e10" "#e#x10"
                             "#e1e3" "-INF.0" "1e400" "1e-400" "00012" "4/2" "1d2"))
       (100 5 -0.5 5.0 100.0 0.01 255 -5 15 10 5/4 0.25 16 16 1000 -inf.0 +inf.0 0.0 12 2 100.0)
       (list (string->number "100" 16) (string->number "1e2" 16) (string->number "#d10" 2) (string->number "10.1" 2))
       (256 482 10 2.5)
       (filter string->number '("" "+" "-" "." "1/" "/2" "1/0" "1/-2" "1e" "e1" "1.2.3" "#x" "#b2" "#e#e1" "#x#x1" " 1" "1 "
                                "inf.0" "#e+inf.0" "1/2.0" "1/2e3" "١" "1\x0;"))
       ())

(check-error (/ 1 0) "division by zero"
             (/ 1.0 0) "division by zero"
             (modulo 1 0) "division by zero"
             (quotient 1.0 0.0) "division by zero"
             (expt 0 -1) "division by zero"
             (+ 1 'a) "number"
             (+ 'a) "number"
             (< 2 1 'a) "number"
             (odd? 1.5) "integer"
             (quotient 1/2 1) "integer"
             (exact +nan.0) "exact"
             (number->string 1 1) "radix"
             (sqrt -4) "complex"
             (log -1) "complex"
             (asin 2) "complex"
             (expt -8 1/3) "complex"
             (make-rectangular 1 2) "complex"
             (parsed "1+2i") "complex")

(report) ;=> ok
