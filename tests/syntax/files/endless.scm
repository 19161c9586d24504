(include "endless.scm")
