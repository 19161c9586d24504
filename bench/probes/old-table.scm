;; The C workload of the same name: an old table that keeps receiving young lists.
;; Argument: [SCALE].
(import (scheme base) (scheme write) (scheme time) (scheme process-context))
(include "common/probe.scm")
(include "common/table.scm")

(overwrite-table (scaled 500000) 32 3)
