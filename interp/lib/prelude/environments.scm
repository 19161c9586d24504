;; The environments of the fifth report.

(define (scheme-report-environment version)
  (unless (eqv? version 5) (%expected 'scheme-report-environment "the version 5" version))
  (environment '(scheme r5rs)))

(define (null-environment version)
  (unless (eqv? version 5) (%expected 'null-environment "the version 5" version))
  (environment '(midden null)))
