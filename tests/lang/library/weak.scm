;; Weak boxes, ephemerons, guardians and ports that are dropped.
;; skip: nogc
;; stress-args: 20
(include "../support/check.scm")

(define kept (list 'kept))
(define strong (make-weak-box kept))
(define weak (make-weak-box (list 'dropped)))
(define cyclic (let ((ring (list 1))) (set-cdr! ring ring) (make-weak-box ring)))
(define immediate (make-weak-box 42))
(define unused-symbol (make-weak-box (string->symbol (string #\u #\n #\u #\s #\e #\d #\!))))
(collect-garbage)
(check (map weak-box-value (list strong weak cyclic immediate unused-symbol)) ((kept) #f #f 42 #f)
       (eq? (weak-box-value strong) kept) #t
       (weak-box-value weak 'gone) gone
       (map weak-box? (list weak kept (newbox 1))) (#t #f #f))

;; Each key is reachable only through the datum of the ephemeron before it.
(define (chain-from key length)
  (do ((count 0 (+ count 1))
       (links '() (cons (make-ephemeron (if (null? links) key (ephemeron-datum (car links))) (list count)) links)))
      ((= count length) links)))
(define head (list 'head))
(define chain (chain-from head (size-or 10000)))
(define selfish (let ((key (list 'key))) (make-ephemeron key (vector key))))
(collect-garbage)
(check (filter ephemeron-broken? chain) ()
       (ephemeron-key (car (reverse chain))) (head)
       (list (ephemeron-broken? selfish) (ephemeron-key selfish) (ephemeron-datum selfish 'gone)) (#t #f gone))
(set! head #f)
(collect-garbage)
(check (length (filter (lambda (link) (not (ephemeron-broken? link))) chain)) 0)

(define guardian (make-guardian))
(define (drain) (let ((object (guardian))) (if object (cons object (drain)) '())))
(guardian kept)
(guardian 7)
(guardian (list 1 (vector 2)))
(collect-garbage)
(define resurrected (drain))
(collect-garbage)
(check resurrected ((1 #(2)))
       (drain) ())
(guardian (car resurrected))
(set! resurrected #f)
(collect-garbage)
(check (drain) ((1 #(2))))

(write 'unflushed (open-output-file "dropped"))
(collect-garbage)
(check (call-with-input-file "dropped" read) unflushed)

(check-error (weak-box-value 1) "weak box"
             (ephemeron-key weak) "ephemeron")

(report) ;=> ok
