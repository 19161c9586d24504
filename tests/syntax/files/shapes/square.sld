(define-library (shapes square)
  (include-library-declarations "exports.scm")
  (import (scheme base))
  (include-ci "area.scm"))
