;; r4rstest.scm from Debian's scm package, with its three optional parts. Each failure is printed
;; as (SECTION (GOT EXPECTED CALL)), beside what R7RS says about it.
;; stress: 500
(define original "/usr/share/doc/scm/examples/r4rstest.scm")

;; The suite reads itself from the current directory.
(call-with-port (open-binary-output-file "r4rstest.scm")
  (lambda (port) (write-bytevector (read-bytevector 1000000 (open-binary-input-file original)) port)))

(with-output-to-file "log"
  (lambda ()
    (load original)
    (eval '(begin (test-cont) (test-sc4) (test-delay)) (interaction-environment))))

(for-each (lambda (failure) (write failure) (newline)) (reverse (eval 'errs (interaction-environment))))

;; Sections 2.1 and 6.5: identifiers and symbols are case-sensitive, so there is no standard case.
;=> ((6 4) (#f #t (standard-case #f)))
;=> ((6 4) (#f #t (standard-case #f)))
;=> ((6 4) ("flying-fish" "FLYING-FISH" (#<procedure symbol->string> flying-fish)))
;=> ((6 4) ("Martin" "MARTIN" (#<procedure symbol->string> Martin)))
;=> ((6 4) (#f #t (standard-case #f)))
;=> ((6 4) (#f #t (#<procedure eq?> mISSISSIppi mississippi)))
;=> ((6 4) (#t #f (string->symbol #t)))

;; Section 6.1: where negative zero is distinguished, (eqv? 0.0 -0.0) is #f, and equal? follows it.
;=> ((6 2) (#f #t (#<procedure eqv?> 0.0 -0.0)))
;=> ((6 2) (#f #t (#<procedure equal?> 0.0 -0.0)))
;=> ((6 2) (#f #t (#<procedure eqv?> 0.0 -0.0)))
;=> ((6 2) (#f #t (#<procedure equal?> 0.0 -0.0)))

;; The suite wants every power of ten in under ten characters, and 1e7 is written 10000000.0.
;; Section 6.2.7 asks for the fewest digits, but does not count trailing zeros.
;=> ((6 5 6) (#f #t (#<procedure float-rw-range-test>)))
