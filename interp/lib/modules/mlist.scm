;; Racket's lists of mutable pairs.

(define (list->mlist items) (foldr mcons '() items))
(define (mlist . items) (list->mlist items))
(define (mlist->list items) (srfi-1:unfold null? mcar mcdr items))
(define (mlist? object) (or (null? object) (and (mpair? object) (mlist? (mcdr object)))))
(define (mlength items) (length (mlist->list items)))
(define (mlist-ref items index) (list-ref (mlist->list items) index))
(define (mreverse items) (foldl mcons '() (mlist->list items)))
(define (mappend head tail) (foldr mcons tail (mlist->list head)))
(define (mmap procedure . lists) (list->mlist (apply map procedure (map mlist->list lists))))
(define (mfor-each visit . lists) (apply for-each visit (map mlist->list lists)))
(define (massoc key entries) (findf (lambda (entry) (equal? (mcar entry) key)) (mlist->list entries)))
(define (massq key entries) (findf (lambda (entry) (eq? (mcar entry) key)) (mlist->list entries)))
