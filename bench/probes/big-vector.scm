;; The C workload of the same name: a vector of ten million slots written at random.
;; Argument: [SCALE].
(import (scheme base) (scheme write) (scheme time) (scheme process-context))
(include "common/probe.scm")
(include "common/table.scm")

(overwrite-table (scaled 10000000) 1 1)
