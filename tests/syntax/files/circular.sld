(define-library (circular) (import (circular)))
