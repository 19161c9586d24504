;; Earley's chart parser on an ambiguous grammar of English: it prepares the grammar, builds a
(import (scheme base) (scheme write) (scheme process-context) (scheme cxr))
(include "common/benchmark.scm")
;; shared forest, counts the parses and picks the one of least cost.

;;; Grammars

(define-record-type rule (make-rule head body cost first-state) rule?
  (head rule-head) (body rule-body) (cost rule-cost) (first-state rule-first-state))

(define-record-type grammar (make-grammar by-head starters nullable states lexicon) grammar?
  (by-head grammar-by-head) (starters grammar-starters) (nullable grammar-nullable)
  (states grammar-states) (lexicon grammar-lexicon))

(define (keep wanted? items)
  (cond ((null? items) '())
        ((wanted? (car items)) (cons (car items) (keep wanted? (cdr items))))
        (else (keep wanted? (cdr items)))))

(define (all? wanted? items)
  (or (null? items) (and (wanted? (car items)) (all? wanted? (cdr items)))))

(define (any? wanted? items)
  (and (pair? items) (or (wanted? (car items)) (any? wanted? (cdr items)))))

(define (include-in item set) (if (memq item set) set (cons item set)))
(define (union left right) (fold-list include-in right left))

;; Each place of the dot in each rule has a number.
(define (number-rules text)
  (let next-head ((text text) (state 0) (rules '()))
    (if (null? text)
        (values (reverse rules) state)
        (let next-body ((bodies (cdar text)) (cost 1) (state state) (rules rules))
          (if (null? bodies)
              (next-head (cdr text) state rules)
              (next-body (cdr bodies) (+ cost 1) (+ state 1 (length (car bodies)))
                         (cons (make-rule (caar text) (car bodies) cost state) rules)))))))

(define (find-nullable rules)
  (let grow ((known '()))
    (let ((more (fold-list (lambda (rule set)
                             (if (all? (lambda (name) (memq name set)) (rule-body rule))
                                 (include-in (rule-head rule) set)
                                 set))
                           known rules)))
      (if (eq? more known) known (grow more)))))

;; The kinds of word that a sequence of symbols can begin with.
(define (starters-of body table nullable)
  (cond ((null? body) '())
        ((assq (car body) table)
         => (lambda (entry)
              (if (memq (car body) nullable)
                  (union (cdr entry) (starters-of (cdr body) table nullable))
                  (cdr entry))))
        (else (list (car body)))))

(define (find-starters heads rules nullable)
  (let ((table (map list heads)))
    (let repeat ()
      (when (fold-list (lambda (rule changed?)
                         (let* ((entry (assq (rule-head rule) table))
                                (before (cdr entry)))
                           (set-cdr! entry (union (starters-of (rule-body rule) table nullable) before))
                           (or changed? (not (eq? before (cdr entry))))))
                       #f rules)
        (repeat)))
    table))

(define (prepare text lexicon)
  (let-values (((rules states) (number-rules text)))
    (let ((heads (map car text)) (nullable (find-nullable rules)))
      (make-grammar (map (lambda (head) (cons head (keep (lambda (rule) (eq? (rule-head rule) head)) rules)))
                         heads)
                    (find-starters heads rules nullable) nullable states lexicon))))

(define (kinds-of word grammar)
  (map car (keep (lambda (entry) (memq word (cdr entry))) (grammar-lexicon grammar))))

;;; The chart

;; A link is a pair of the item before the dot moved and what it moved over: an item, a word or #f.
;; The notes hold the links, the number of parses, and the cheapest one.
(define-record-type item (make-item rule rest state origin notes) item?
  (rule item-rule) (rest item-rest) (state item-state) (origin item-origin) (notes item-notes))

(define (item-links item) (vector-ref (item-notes item) 0))

(define-record-type column (make-column by-state agenda waiting kinds) column?
  (by-state column-by-state) (agenda column-agenda) (waiting column-waiting) (kinds column-kinds))

(define (new-column grammar kinds)
  (make-column (make-vector (grammar-states grammar) '()) (list 'agenda) (list 'waiting) kinds))

(define (push! value holder) (set-cdr! holder (cons value (cdr holder))))

(define (find-item column state origin)
  (let search ((items (vector-ref (column-by-state column) state)))
    (cond ((null? items) #f)
          ((= (item-origin (car items)) origin) (car items))
          (else (search (cdr items))))))

(define (add-item! column rule rest state origin)
  (or (find-item column state origin)
      (let ((item (make-item rule rest state origin (vector '() #f #f)))
            (table (column-by-state column)))
        (vector-set! table state (cons item (vector-ref table state)))
        (push! item (column-agenda column))
        item)))

(define (advance! column item over)
  (let ((next (add-item! column (item-rule item) (cdr (item-rest item)) (+ (item-state item) 1)
                         (item-origin item))))
    (vector-set! (item-notes next) 0 (cons (cons item over) (item-links next)))))

(define (predict! grammar column place name)
  (for-each (lambda (rule)
              (when (any? (lambda (kind) (memq kind (column-kinds column)))
                          (starters-of (rule-body rule) (grammar-starters grammar)
                                       (grammar-nullable grammar)))
                (add-item! column rule (rule-body rule) (rule-first-state rule) place)))
            (cdr (assq name (grammar-by-head grammar)))))

(define (wait! grammar column place item)
  (let* ((name (car (item-rest item)))
         (entry (assq name (cdr (column-waiting column)))))
    (cond (entry (push! item entry))
          (else (push! (list name item) (column-waiting column))
                (when (assq name (grammar-by-head grammar))
                  (predict! grammar column place name))))
    (when (memq name (grammar-nullable grammar))
      (advance! column item #f))))

(define (resume! from name column over)
  (let ((entry (assq name (cdr (column-waiting from)))))
    (when entry
      (for-each (lambda (item) (advance! column item over)) (cdr entry)))))

(define (close-column! grammar chart place)
  (let* ((column (vector-ref chart place)) (agenda (column-agenda column)))
    (do () ((null? (cdr agenda)))
      (let ((item (cadr agenda)))
        (set-cdr! agenda (cddr agenda))
        (cond ((pair? (item-rest item)) (wait! grammar column place item))
              ((< (item-origin item) place)
               (resume! (vector-ref chart (item-origin item)) (rule-head (item-rule item))
                        column item)))))))

;; The finished item of the first rule, or #f.
(define (parse grammar words)
  (let* ((kinds (append (map (lambda (word) (kinds-of word grammar)) words) '(())))
         (chart (list->vector (map (lambda (kinds) (new-column grammar kinds)) kinds))))
    (predict! grammar (vector-ref chart 0) 0 (caar (grammar-by-head grammar)))
    (let scan ((place 0) (words words))
      (let ((column (vector-ref chart place)))
        (close-column! grammar chart place)
        (cond ((null? words) (find-item column 1 0))
              (else (for-each (lambda (kind)
                                (resume! column kind (vector-ref chart (+ place 1)) (car words)))
                              (column-kinds column))
                    (scan (+ place 1) (cdr words))))))))

;;; The forest

(define (remembered item slot compute)
  (or (vector-ref (item-notes item) slot)
      (let ((value (compute)))
        (vector-set! (item-notes item) slot value)
        value)))

(define (count-parses item)
  (cond ((or (not (item? item)) (null? (item-links item))) 1)
        (else (remembered item 1
                          (lambda ()
                            (fold-list (lambda (link total)
                                         (+ total (* (count-parses (car link)) (count-parses (cdr link)))))
                                       0 (item-links item)))))))

;; The least cost, and the children that have it, last first.
(define (cheapest item)
  (define (by-link link)
    (let ((before (cheapest (car link))) (over (cdr link)))
      (if (item? over)
          (let ((child (cheapest over)))
            (cons (+ (car before) (car child))
                  (cons (cons (rule-head (item-rule over)) (reverse (cdr child))) (cdr before))))
          (cons (car before) (if over (cons over (cdr before)) (cdr before))))))
  (if (null? (item-links item))
      (list (rule-cost (item-rule item)))
      (remembered item 2
                  (lambda ()
                    (fold-list (lambda (link best)
                                 (let ((other (by-link link)))
                                   (if (< (car other) (car best)) other best)))
                               (by-link (car (item-links item))) (cdr (item-links item)))))))

(define english
  '((text (sentence))
    (sentence (thing action) (sentence conjunction sentence) (place sentence))
    (thing (article qualities nouns) (pronoun) (thing place) (thing conjunction thing)
           (thing relative action))
    (article (determiner) ())
    (qualities () (manner adjective qualities))
    (manner () (adverb manner))
    (nouns (noun) (noun nouns))
    (action (manner verb thing) (manner verb) (action place) (verb relative sentence)
            (action conjunction action))
    (place (preposition thing))))

(define lexicon
  '((determiner the a every that) (pronoun she they it) (conjunction and or) (relative that who)
    (noun man dog park telescope hill saw time flies arrow fruit watch duck garden)
    (verb saw likes flies like watch duck walks time said)
    (adjective old green small) (adverb very often) (preposition in with on like near)))

(define sentences
  '((time flies like a very old arrow and fruit flies like the green garden)
    (she saw the old man with a telescope on the hill near the park in the garden with a dog)
    (they said that the man who often walks in the park likes every small duck that flies near it
          and the dog saw a watch on the hill or the garden with the fruit near a telescope)
    (the the dog)))

(define (run)
  (let ((grammar (prepare english lexicon)))
    (map (lambda (words)
           (let ((root (parse grammar words)))
             (and root (list (count-parses root) (car (cheapest root))))))
         sentences)))

(benchmark "chart-parser" 200 '((14 27) (132 45) (598 85) #f) run)
