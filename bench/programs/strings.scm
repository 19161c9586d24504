;; Strings: splitting, capitalising, wrapping, searching and edit distance on a generated text.
(import (scheme base) (scheme write) (scheme process-context) (scheme char))
(include "common/benchmark.scm")

(define syllables '#("ka" "ro" "mi" "den" "sto" "re" "al" "lo" "ca" "te" "un" "ish"))

(define (join strings separator)
  (apply string-append
         (cdr (fold-list (lambda (string parts) (cons separator (cons string parts)))
                         '()
                         (reverse strings)))))

(define text
  (let ((random (make-random 13)))
    (define (syllable index) (vector-ref syllables (random (vector-length syllables))))
    (join (tabulate 4000 (lambda (index) (join (tabulate (+ 1 (random 4)) syllable) ""))) " ")))

(define (split text)
  (let loop ((start 0) (index 0) (words '()))
    (cond ((= index (string-length text)) (reverse (cons (substring text start index) words)))
          ((char-whitespace? (string-ref text index))
           (loop (+ index 1) (+ index 1) (cons (substring text start index) words)))
          (else (loop start (+ index 1) words)))))

(define (capitalise word)
  (let ((copy (string-copy word)))
    (string-set! copy 0 (char-upcase (string-ref word 0)))
    copy))

(define (wrap words width)
  (let loop ((words (cdr words)) (line (car words)) (lines '()))
    (cond ((null? words) (reverse (cons line lines)))
          ((< (+ (string-length line) (string-length (car words))) width)
           (loop (cdr words) (string-append line " " (car words)) lines))
          (else (loop (cdr words) (car words) (cons line lines))))))

(define (count-occurrences pattern text)
  (define (matches? start index)
    (or (= index (string-length pattern))
        (and (char=? (string-ref pattern index) (string-ref text (+ start index)))
             (matches? start (+ index 1)))))
  (do ((start (- (string-length text) (string-length pattern)) (- start 1))
       (count 0 (if (matches? start 0) (+ count 1) count)))
      ((< start 0) count)))

(define (edit-distance a b)
  (let ((row (list->vector (tabulate (+ (string-length b) 1) values))))
    (do ((i 0 (+ i 1))) ((= i (string-length a)) (vector-ref row (string-length b)))
      (vector-set! row 0 (+ i 1))
      (let loop ((j 0) (diagonal i))
        (when (< j (string-length b))
          (let ((above (vector-ref row (+ j 1)))
                (cost (if (char=? (string-ref a i) (string-ref b j)) 0 1)))
            (vector-set! row (+ j 1) (min (+ above 1) (+ (vector-ref row j) 1) (+ diagonal cost)))
            (loop (+ j 1) above)))))))

(define (run)
  (let* ((words (split text))
         (lines (wrap (map capitalise words) 72))
         (page (join lines "\n")))
    (list (string=? (string-downcase (join (split page) " ")) text)
          (length lines)
          (count-occurrences "Miden" page)
          (fold-list (lambda (word best) (if (string<? best word) word best)) "" words)
          (fold-list (lambda (word sum) (+ sum (edit-distance word "allocate"))) 0 words))))

(benchmark "strings" 10 '(#t 384 17 "unununlo" 27655) run)
