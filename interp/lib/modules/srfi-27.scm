;; SRFI 27: sources of random numbers. The generator is MRG32k3a, whose products fit in small
;; integers. Every source starts in the same state, so runs repeat until one is randomized.

(define %random-source (%make-record-type '%random-source '(state)))

(define (make-random-source) (%record %random-source (make-vector 6 12345)))

(define default-random-source (make-random-source))

(define (random-source? object) (%record? object %random-source))

(define (%state who source) (%record-ref source %random-source 0 who))

(define %range 4294967087)

;; The next number below %range.
(define (%step! state)
  (define (shift! start new)
    (vector-set! state start (vector-ref state (+ start 1)))
    (vector-set! state (+ start 1) (vector-ref state (+ start 2)))
    (vector-set! state (+ start 2) new)
    new)
  (modulo (- (shift! 0 (modulo (- (* 1403580 (vector-ref state 1)) (* 810728 (vector-ref state 0)))
                               %range))
             (shift! 3 (modulo (- (* 527612 (vector-ref state 5)) (* 1370589 (vector-ref state 3)))
                               4294944443)))
          %range))

;; A draw from the incomplete last stretch of `limit` numbers is rejected, since it would bias.
(define (%integer-below state limit)
  (unless (and (exact-integer? limit) (> limit 0))
    (%expected 'random-integer "a positive exact integer" limit))
  (let draw ((number (%step! state)) (range %range))
    (cond ((< range limit) (draw (+ (* number %range) (%step! state)) (* range %range)))
          ((< number (- range (remainder range limit))) (remainder number limit))
          (else (%integer-below state limit)))))

(define (%real state) (/ (+ (%step! state) 1.0) (+ %range 1.0)))

(define (random-integer limit) (%integer-below (%state 'random-integer default-random-source) limit))

(define (random-real) (%real (%state 'random-real default-random-source)))

(define (random-source-make-integers source)
  (let ((state (%state 'random-source-make-integers source)))
    (lambda (limit) (%integer-below state limit))))

(define (random-source-make-reals source . optional)
  (let ((state (%state 'random-source-make-reals source))
        (unit (and (pair? optional) (%optional 'random-source-make-reals optional))))
    (cond ((not unit) (lambda () (%real state)))
          ((and (real? unit) (< 0 unit 1))
           (let ((steps (ceiling (/ (exact (if (exact? unit) unit (max unit 1e-15)))))))
             (lambda ()
               (let ((real (/ (+ (%integer-below state (- steps 1)) 1) steps)))
                 (if (exact? unit) real (inexact real))))))
          (else (%expected 'random-source-make-reals "a unit between 0 and 1" unit)))))

(define (random-source-state-ref source) (vector->list (%state 'random-source-state-ref source)))

(define (random-source-state-set! source state)
  (unless (and (list? state) (= (length state) 6) (srfi-1:every exact-integer? state))
    (%expected 'random-source-state-set! "a state of a random source" state))
  (vector-copy! (%state 'random-source-state-set! source) 0 (list->vector state)))

(define (random-source-pseudo-randomize! source first second)
  (unless (and (exact-integer? first) (exact-integer? second))
    (%expected 'random-source-pseudo-randomize! "two exact integers" (list first second)))
  (random-source-state-set!
   source (map (lambda (place) (+ (hash (list place first second) 4000000000) 1)) '(0 1 2 3 4 5))))

(define (random-source-randomize! source)
  (random-source-pseudo-randomize! source (exact (round (current-second))) (current-jiffy)))
