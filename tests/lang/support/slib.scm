;; Starts Debian's SLIB through its own template of an initialisation file. The catalogue is made in
;; the current directory.
(define (getenv name)
  (cond ((string=? name "SCHEME_LIBRARY_PATH") "/usr/share/slib/")
        ((string=? name "{TEMPLATE}_IMPLEMENTATION_PATH") "./")
        (else #f)))

;; The template has placeholders for these.
(define real-procedures (list file-exists? delete-file))
(with-output-to-file "banner" (lambda () (load "/usr/share/slib/Template.scm")))
(set! file-exists? (car real-procedures))
(set! delete-file (cadr real-procedures))

;; And it leaves these to the implementation.
(define (macro:eval form) (eval form (interaction-environment)))
(define macro:load slib:load-source)
