;; (guardian object) watches an object; (guardian) hands back one that has died, or #f.

(define (make-guardian)
  (let ((queue (list '())))
    (define (guardian . objects)
      (if (null? objects)
          (%take-guarded! queue)
          (%guard-object! queue (%optional 'guardian objects))))
    guardian))
