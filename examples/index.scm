;; A search index, as a program on which collectors differ: `make demo`.
;; The index is large, full of pointers and long-lived. Each query makes results that die at once, and
;; now and then a document is replaced. An argument sets the number of queries.

(define word-count 50000)
(define document-count 60000)
(define words-per-document 12)

(define seed 1)

(define (random-below bound)
  (set! seed (remainder (* seed 48271) 2147483647))
  (remainder seed bound))

(define-record-type posting (make-posting document weight) posting?
  (document posting-document)
  (weight posting-weight))

;; For each word its postings, and for each document its words.
(define postings (make-vector word-count '()))
(define documents (make-vector document-count '()))

(define (random-words count)
  (if (= count 0) '() (cons (random-below word-count) (random-words (- count 1)))))

(define (change-postings! word change)
  (vector-set! postings word (change (vector-ref postings word))))

(define (without document entries)
  (cond ((null? entries) '())
        ((= (posting-document (car entries)) document) (cdr entries))
        (else (cons (car entries) (without document (cdr entries))))))

(define (replace-document! document)
  (for-each (lambda (word) (change-postings! word (lambda (entries) (without document entries))))
            (vector-ref documents document))
  (vector-set! documents document (random-words words-per-document))
  (for-each (lambda (word)
              (change-postings! word (lambda (entries)
                                       (cons (make-posting document (random-below 100)) entries))))
            (vector-ref documents document)))

;; A hit is a score and a document. Lists of hits have the best first.
(define (merge-hits left right)
  (cond ((null? left) right)
        ((null? right) left)
        ((< (caar left) (caar right)) (cons (car right) (merge-hits left (cdr right))))
        (else (cons (car left) (merge-hits (cdr left) right)))))

(define (add-hits word hits)
  (do ((entries (vector-ref postings word) (cdr entries))
       (hits hits (merge-hits hits (list (cons (posting-weight (car entries))
                                               (posting-document (car entries)))))))
      ((null? entries) hits)))

(define (best-score words)
  (do ((words words (cdr words))
       (hits '() (add-hits (car words) hits)))
      ((null? words) (if (null? hits) 0 (caar hits)))))

(define (serve queries)
  (do ((query 0 (+ query 1))
       (total 0 (+ total (best-score (random-words 3)))))
      ((= query queries) total)
    (when (= (remainder query 8) 0)
      (replace-document! (random-below document-count)))))

(do ((document 0 (+ document 1))) ((= document document-count))
  (replace-document! document))

(define arguments (cdr (command-line)))

(display "total of the best scores: ")
(display (serve (if (pair? arguments) (string->number (car arguments)) 50000)))
(newline)
